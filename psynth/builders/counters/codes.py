"""Drums that show a code: one that steps on every cycle, and one that steps only when the code changes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from math import gcd

import numpy as np

from psynth.builders.counters.demands import Demand
from psynth.builders.counters.drums import PARTICLE_MARK, Drum
from psynth.builders.counters.mechanisms import Mechanism, Slot
from psynth.builders.counters.plans import MAX_AREA, MAX_PIECE_COUNTS, Plan
from psynth.builders.counters.schedules import STEP, changes_of, folded, steps_in, trains
from psynth.builders.counters.tracks import packed_tracks
from psynth.builders.counters.turning import ClockTurn
from psynth.model.specs import CounterSpec
from psynth.model.workspace import Workspace


def drum_for(demand: Demand, spec: CounterSpec, rival: int = MAX_AREA) -> Plan | None:
    """The smaller kind. None if the clock does not go round in four moves, or neither is small enough to verify.

    Packing tracks takes time, which is spared where they cannot beat the `rival` area.
    """
    # At these starts no item is between the shafts.
    turns = {turn.is_transposed: turn for turn in ClockTurn.all_to(spec.clock) if turn.lead in (0, 3)}
    if not turns or demand.period == 1:
        return None
    most_pieces = MAX_PIECE_COUNTS // (spec.period * spec.cycles)
    plans = list(_geared(demand, turns[False])) if spec.cycles == 1 and demand.columns else []
    plans = [plan for plan in plans if plan.pieces <= most_pieces]
    most_cells = min([most_pieces, rival, *(plan.box.area for plan in plans)])
    plans += _plain(demand, turns[True], spec.cycles, most_cells)
    return min((plan for plan in plans if plan.pieces <= most_pieces), key=lambda plan: plan.box.area, default=None)


def _plain(demand: Demand, turn: ClockTurn, cycles: int, most_cells: int) -> Iterator[Plan]:
    """One drum for the whole demand.

    It stands upright, so that its items are rows, in which neighbouring tracks can share sliders.
    """
    items = demand.period
    while items // gcd(items, cycles) < demand.period:
        items += demand.period
    tracks, places = _tracks(demand.columns or ("1".ljust(demand.period, "0"),))
    if len(tracks) * items >= most_cells:
        return
    # With several cycles to a count, the items that come round at the counts' ends have the marks.
    counts = {count * cycles % items: count for count in range(demand.period)}
    tracks = ["".join(track[counts[i]] if i in counts else PARTICLE_MARK for i in range(items)) for track in tracks]
    columns = packed_tracks(tracks)
    mechanism = Mechanism(Drum(items, 1, len(columns)), turn)
    laid = {column.track: (across, column.shift) for across, column in enumerate(columns) if column}

    def build() -> Workspace | None:
        marks = {
            Slot((item - shift) % items, 0, across): mark
            for track, (across, shift) in laid.items()
            for item, mark in enumerate(tracks[track])
        }
        readout = [Slot((start * cycles - laid[track][1]) % items, 0, laid[track][0]) for track, start in places]
        return mechanism.workspace(marks, readout[: len(demand.columns)], cycles)

    yield Plan(demand, mechanism.box, mechanism.pieces, build)


def _tracks(columns: Sequence[str]) -> tuple[list[str], list[tuple[int, int]]]:
    """Columns that are shifts of one another share a track. Also, for each, its track and where on that it starts."""
    tracks: list[str] = []
    places: dict[tuple[int, int], None] = {}
    by_ones = defaultdict[int, list[int]](list)
    for column in columns:
        kin = by_ones[column.count("1")]
        starts = ((track, start) for track in kin for start in _starts(column, tracks[track]))
        if (place := next((place for place in starts if place not in places), None)) is None:
            place = len(tracks), 0
            kin.append(len(tracks))
            tracks.append(column)
        places[place] = None
    return tracks, list(places)


def _starts(column: str, track: str) -> range:
    twice = track * 2
    return range(first, len(track), twice.index(track, 1)) if (first := twice.find(column)) >= 0 else range(0)


def _geared(demand: Demand, turn: ClockTurn) -> Iterator[Plan]:
    """Each item has a row for each column, over the slider that the rod holds it by."""
    for schedule in folded(np.any([changes_of(column) for column in demand.columns], axis=0)):
        drum = Drum(steps_in(schedule, demand.period), 2, 1 + len(demand.columns), has_rod=True)
        for mechanism in (Mechanism(drum, turn, train) for train in trains(schedule)):
            yield Plan(demand, mechanism.box, mechanism.pieces, partial(_geared_design, demand, mechanism))


def _geared_design(demand: Demand, mechanism: Mechanism) -> Workspace | None:
    schedule = mechanism.train[0]
    counts = [count for count in range(demand.period) if schedule[count % len(schedule)] == STEP]
    readout = [Slot(0, 0, across) for across in range(1, mechanism.drum.height)]
    marks = {
        slot._replace(item=item): column[count]
        for slot, column in zip(readout, demand.columns)
        for item, count in enumerate(counts)
    }
    return mechanism.workspace(marks, readout, 1)
