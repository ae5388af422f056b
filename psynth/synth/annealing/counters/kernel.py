"""The annealing loop for counters, compiled by numba.

A candidate's cost is its error, in wrong bits of the readout, plus a little for the room that it takes. Its start and
its readout cells are no part of it: it is run until it repeats, and they go wherever in that cycle they fit best.
"""

from typing import NamedTuple

import numpy as np

from psynth.compiling import chance, inlined, ones, random_below
from psynth.synth.annealing.counters.changing import is_sound, propose, start_at, undo
from psynth.synth.annealing.counters.hazards import hazards_in
from psynth.synth.annealing.counters.judging import gather_histories, needed_lines, run_orbit, wrong_bits
from psynth.synth.annealing.counters.memory import (
    HOPELESS,
    IS_FIXED,
    NOTHING,
    SIDE,
    Goal,
    Ints,
    Layout,
    Schedule,
    Scratch,
    helper,
)

_WORK_A_CANDIDATE = 8  # slides: that take as long as a candidate takes to make


class _Judged(NamedTuple):
    """A layout's costs. `columns` and `rows` are masks of the lines that it needs, and `work` is in slides."""

    error: float
    size: float
    length: int  # of its cycle
    columns: int
    rows: int
    work: int


@inlined
def _error(lanes: Ints, goal: Goal, s: Scratch, which: int, most: float) -> tuple[float, int, int, int]:
    """The candidate's error, or any value above `most`; its cycle's first count and length; and the work done."""
    count = s.orbits[which, 0, 0]
    entry, end = run_orbit(lanes, goal, s, which, False)
    length, work = end - entry, end * len(goal.moves) * (count + 1)
    error = goal.length_errors[min(length, len(goal.length_errors) - 1)]
    if len(goal.twins) and error <= most:
        used = gather_histories(s, which, entry, length)
        error += wrong_bits(goal, s, used, length, int(min(1e4, most - error)) + 1)
        work += length * (count + used // 4)
    return error, entry, length, work


@inlined
def _trace(lanes: Ints, goal: Goal, s: Scratch, which: int, count: int) -> None:
    """Run the cycle again from one of its counts, and record the cells that its pieces feel."""
    start_at(s, which, count, which)
    s.touches[which, 0] = 0
    for i in range(SIDE):
        s.marks[i] = s.marks[SIDE + i] = 0
        s.felt[which, i], s.felt[which, SIDE + i] = goal.fixed[IS_FIXED, i], goal.fixed[IS_FIXED, SIDE + i]
    run_orbit(lanes, goal, s, which, True)


@helper
def _judged(lanes: Ints, goal: Goal, schedule: Schedule, s: Scratch, which: int, most: float) -> _Judged:
    """The candidate's costs. Its size is worked out only if its error is at most `most`."""
    if not is_sound(lanes, goal, s, which):
        return _Judged(HOPELESS, HOPELESS, 0, 0, 0, 0)
    error, entry, length, work = _error(lanes, goal, s, which, most)
    if error > most:
        return _Judged(HOPELESS, HOPELESS, 0, 0, 0, work)
    count = s.orbits[which, 0, 0]
    if goal.counts_hazards:
        error += hazards_in(lanes, goal, s, which, entry, length)
        work += 2 * length * len(goal.moves) * (count + 1)
        if error > most:
            return _Judged(HOPELESS, HOPELESS, 0, 0, 0, work)
    _trace(lanes, goal, s, which, entry + random_below(s.rng, length))
    work += 2 * length * len(goal.moves) * (count + 1) + goal.width * goal.height
    columns, rows = needed_lines(s.marks, 0, goal.height), needed_lines(s.marks, SIDE, goal.width)
    size = schedule.area_cost * ones(columns) * ones(rows) + schedule.piece_cost * count
    return _Judged(error if s.touches[which, 0] else HOPELESS, size, length, columns, rows, work)


@inlined
def _copy_to(best: Layout, lanes: Ints, goal: Goal, s: Scratch, which: int) -> None:
    """Copy a layout out, with an obstacle in each cell that no piece feels."""
    for y in range(goal.height):
        best.lanes[y] = lanes[y] | ~s.felt[which, y] & (1 << goal.width) - 1
    for i in range(s.orbits[which, 0, 0] + 1):
        best.pieces[i] = s.orbits[which, 0, i]


@helper
def _walk(
    lanes: Ints, best: Layout, goal: Goal, schedule: Schedule, s: Scratch, slides: int
) -> tuple[int, int, int, int]:
    kept, steps, least_area, least_count, columns, rows = 0, 1, NOTHING, 0, 0, 0
    now, is_new = _judged(lanes, goal, schedule, s, kept, HOPELESS / 2), True
    done = now.work
    while now.error < HOPELESS:
        if is_new and now.error == 0:
            area, count = ones(now.columns) * ones(now.rows), s.orbits[kept, 0, 0]
            if area < least_area or (area == least_area and count <= least_count + 1):
                least_count = min(count, least_count) if area == least_area else count
                least_area, columns, rows = area, now.columns, now.rows
                _copy_to(best, lanes, goal, s, kept)
        if done >= slides:
            break
        change = propose(lanes, goal, schedule, s, kept, now.length)
        most = now.error - schedule.temperature * np.log(chance(s.rng))
        new = _judged(lanes, goal, schedule, s, 1 - kept, most)
        done, steps = done + new.work + _WORK_A_CANDIDATE, steps + 1
        is_new = new.error + new.size <= most + now.size
        if is_new:
            kept, now = 1 - kept, new
        else:
            undo(lanes, goal, change)
    return done, steps, columns, rows


def anneal(layout: Layout, goal: Goal, schedule: Schedule, seed: int, slides: int) -> tuple[int, int, int, int]:
    """Walk for about so many slides. The layout's rows and pieces become the smallest design's, filled in.

    Returns the slides done, the candidates tried, and masks of the columns and the rows that the design needs. Those
    are 0 if none was found.
    """
    scratch = Scratch.made_for(goal, len(layout.pieces) - 1, seed)
    scratch.orbits[0, 0] = layout.pieces
    return _walk(layout.lanes.copy(), layout, goal, schedule, scratch, slides)
