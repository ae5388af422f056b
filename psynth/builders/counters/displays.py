"""Displays: drums whose items are the lines of the drawings, so that one drawing after another stands in a window.

Each drum serves one window, or several neighbours. It may stand upright or lie, step on every cycle or only when its
drawing changes, and have the window in either shaft.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product, starmap
from math import ceil

import numpy as np

from psynth.builders.counters.drums import EITHER, SLIDER_MARK, Drum, Room, around, tiled
from psynth.builders.counters.lining_up import Limits, Lineup, lined_up
from psynth.builders.counters.mechanisms import Mechanism, Slot
from psynth.builders.counters.packing import merged
from psynth.builders.counters.plans import MAX_AREA, MAX_PIECE_COUNTS
from psynth.builders.counters.schedules import ALWAYS, folded, steps_in, trains
from psynth.builders.counters.turning import ClockTurn
from psynth.model.errors import InputError
from psynth.model.geometry import Box
from psynth.model.specs import WIDEST_GAP, DisplaySpec
from psynth.model.workspace import MAX_CYCLES, Workspace
from psynth.timing import check_time

_GAP = 2  # the fewest cells between windows; within a drum, a dark slider
MAX_PIECE_CYCLES = 3 * MAX_PIECE_COUNTS  # more than for a code, which the compiler can make instead

Drawing = tuple[str, ...]  # rows of marks, from the top


@dataclass(frozen=True)
class _Group:
    """Neighbouring windows as one, with its drawings until they repeat. `shown` are the windows' columns."""

    drawings: tuple[Drawing, ...]
    shown: tuple[range, ...]

    @property
    def box(self) -> Box:
        return Box(len(self.drawings[0][0]), len(self.drawings[0]))

    @cached_property
    def can_lie(self) -> bool:
        """A lying drum's items are two cells long, and no slider may reach from one to the next."""
        rows = {row for drawing in self.drawings for row in drawing}
        return self.box.width % 2 == 0 and all(row[::2] == row[1::2] for row in rows)

    def schedules(self, cycles: int) -> list[str]:
        """The two that take the fewest items. A drawing passes in the first cycles of a count."""
        steps, drawings = self.box.width // 2, self.drawings
        if not self.can_lie or cycles < steps:
            return []
        changes = np.array([now != later for now, later in zip(drawings, drawings[1:] + drawings[:1])])
        by_count = [*[ALWAYS] * (cycles > steps), *folded(changes)][-2:]
        return ["".join((mark * steps).ljust(cycles, "0") for mark in each) for each in by_count]


@dataclass(frozen=True)
class _Block:
    """A mechanism whose items from `first` on show a group."""

    group: _Group
    mechanism: Mechanism
    first: int

    def _slot(self, along: int, across: int) -> Slot:
        drum = self.mechanism.drum
        step = 1 if self.first in drum.upper else -1
        return Slot(self.first + step * (along // drum.length), along % drum.length, across + drum.has_rod)

    @property
    def _extent(self) -> Box:
        return self.mechanism.turn.box(self.group.box)

    @cached_property
    def drawn(self) -> Room:
        """Where the group's drawings stand."""
        ends = self._slot(0, 0), self._slot(self._extent.width - 1, self._extent.height - 1)
        return Room.between(*map(self.mechanism.cell, ends))

    @cached_property
    def rooms(self) -> list[Room]:
        """Its rooms, with the bottom left of the first window at (0, 0)."""
        return [
            room.moved(-self.drawn.left - self.group.shown[0].start, -self.drawn.bottom)
            for room in self.mechanism.rooms
        ]

    @property
    def pieces(self) -> int:
        return self.mechanism.pieces

    @property
    def width(self) -> int:
        """The cells from its first window to its last."""
        return self.group.shown[-1].stop - self.group.shown[0].start

    def workspace(self, cycles: int) -> Workspace | None:
        mechanism, drawn = self.mechanism, self.drawn
        slots = (self._slot(*cell) for cell in self._extent.cells())
        at = {mechanism.cell(slot): slot for slot in slots}
        marks = {
            mechanism.passing(at[cell], count * cycles): mark
            for count, drawing in enumerate(self.group.drawings)
            for cell, mark in zip(drawn.cells(), "".join(drawing))
        }
        windows = (drawn._replace(left=drawn.left + each[0], right=drawn.left + each[-1]) for each in self.group.shown)
        return mechanism.workspace(marks, [at[cell] for window in windows for cell in window.cells()], cycles)


def display(spec: DisplaySpec, cycles: Sequence[int] | None = None) -> Workspace | None:
    """The smallest that fits the bounds, with one of these numbers of cycles, or else with any."""
    groups = {run: _group(spec, run) for run in starmap(range, combinations(range(len(spec.windows) + 1), 2))}
    lines = {side for group in groups.values() for side in (ceil(group.box.width / 2), group.box.height)}
    numbers = [number for number in (sorted(lines) if cycles is None else cycles) if number <= MAX_CYCLES]
    best, count = None, len(spec.windows)
    within = spec.bounds.size or spec.bounds.max_size or Box(MAX_AREA, MAX_AREA)
    for number in numbers:
        area = best[0].box.area - 1 if best else MAX_AREA
        limits = Limits(range(_GAP, WIDEST_GAP + 1), within, area, MAX_PIECE_CYCLES // (spec.period * number))
        blocks = {
            run: list(_blocks(group, spec.clock, number, run.start > 0, run.stop < count, limits))
            for run, group in groups.items()
        }
        best = (line, number) if (line := lined_up(blocks, count, limits)) else best
    return _built(*best) if best else None


def period_of(spec: DisplaySpec) -> int:
    """The period of a display's drums. Drawings may repeat within the spec's period."""
    return _period(_group(spec, range(len(spec.windows))).drawings)


def _group(spec: DisplaySpec, run: range) -> _Group:
    """The group for a run of windows.

    Where sliders cannot make its dark cells, it gets a free column at one side or both.
    """
    gap, pitch = SLIDER_MARK * _GAP, spec.windows[0].width + _GAP
    drawings = [tuple(map(gap.join, zip(*spec.cut(word)[run.start : run.stop]))) for word in spec.code]
    rows = {row for drawing in drawings for row in drawing}
    for left, right in ((0, 0), (0, 1), (1, 0), (1, 1)):
        tilings = {row: tiling for row in rows if (tiling := tiled(EITHER * left + row + EITHER * right))}
        if len(tilings) == len(rows):
            drawings = [tuple(map(tilings.__getitem__, drawing)) for drawing in drawings]
            shown = tuple(range(x, x + pitch - _GAP) for x in range(left, left + len(run) * pitch, pitch))
            return _Group(tuple(drawings[: max(2, _period(drawings))]), shown)
    cause = "a drum's dark cells are halves of sliders, so there must be an even number between two lit ones"
    raise InputError(f"display: {cause}; give the pixel an even width")


def _period(drawings: Sequence[Drawing]) -> int:
    count = len(drawings)
    return next(n for n in range(1, count + 1) if count % n == 0 and drawings[n:] == drawings[: count - n])


def _blocks(
    group: _Group, clock: str, cycles: int, has_left: bool, has_right: bool, limits: Limits
) -> Iterator[_Block]:
    """Every way to show a group whose windows are near enough to its ends for the neighbours that it has."""
    for mechanism in _mechanisms(group, clock, cycles, is_inner=has_left and has_right):
        if mechanism.pieces > limits.pieces or mechanism.box.area > limits.area:
            continue
        check_time()
        drum, turn = mechanism.drum, mechanism.turn
        items = ceil(group.box[turn.is_transposed] / drum.length)
        for shaft in (drum.upper, drum.lower[::-1]):
            firsts = range(len(shaft) - items + 1)
            for first in dict.fromkeys([*firsts[: WIDEST_GAP // 2], *firsts[-WIDEST_GAP // 2 :]]):
                if drum.crossing(turn.lead) not in shaft[first : first + items]:
                    block = _Block(group, mechanism, shaft[first])
                    level = around(room for room in block.rooms if room.bottom < group.box.height and room.top >= 0)
                    gaps = -level.left * has_left, (level.right + 1 - block.width) * has_right
                    yield from [block] * (max(gaps) < WIDEST_GAP)


def _mechanisms(group: _Group, clock: str, cycles: int, is_inner: bool) -> Iterator[Mechanism]:
    """A drum between two others may have a short shaft for its window, and keep most items in the other."""
    (width, height), lap, schedules = group.box, len(group.drawings) * cycles, group.schedules(cycles)
    short_shafts = range(width // 2 + 3, width // 2 + WIDEST_GAP - 1) if is_inner else ()
    for turn, is_upper_longer in product(ClockTurn.all_to(clock), (False, True)):
        if turn.is_transposed:
            yield Mechanism(Drum(lap, ceil(height / cycles), width, False, is_upper_longer), turn)
        elif group.can_lie:
            for places in (None, *short_shafts):
                yield Mechanism(Drum(lap, 2 * ceil(width / (2 * cycles)), height, False, is_upper_longer, places), turn)
                # The cams may pass under a neighbour with no rod, or under one with a rod.
                for schedule, drop in product(schedules, (0, height - 1, height, height + 2)):
                    drum = Drum(steps_in(schedule, lap), 2, height + 1, True, is_upper_longer, places)
                    yield from (Mechanism(drum, turn, train, drop) for train in trains(schedule))


def _built(line: Lineup[_Block], cycles: int) -> Workspace | None:
    parts = [part for block, _ in line.placed if (part := block.workspace(cycles))]
    corners = (around(block.rooms).moved(x - line.reach.left, -line.reach.bottom) for block, x in line.placed)
    return merged(parts, line.box, [corner[:2] for corner in corners]) if len(parts) == len(line.placed) else None
