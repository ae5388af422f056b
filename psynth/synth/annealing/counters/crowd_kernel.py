"""Annealing crowded counters on bit boards, with a walk in each lane of a vector. Compiled by numba.

A candidate is a grid and one picture. It runs a few counts to settle, and then a period. It pays for each wrong bit at
the best start and cells, for not being back where it began, and a little for each free cell. With no code, or a pulse,
it pays for the length of its cycle instead. All lanes make one kind of change at a time, each at a cell of its own.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import cached, random_below, small_part, trailing_zeros
from psynth.synth.bitboards.lanes import VECTOR_BYTES, least, load, ones_in, store, where_none
from psynth.synth.bitboards.motion import Grid, moved, particles_of

Ints = NDArray[np.int64]

WRONG_BIT = 64  # in the units of a cost
DRAWS = 4096  # random numbers in each table; a vector of them is read from a random place
# The rows of `Walks.now`.
FREE, FULL, HEADS, COST = range(4)


class Goal(NamedTuple):
    width: int  # of the interior
    height: int
    last_column: int
    moves: Ints
    columns: Ints  # [readout cell, count]: -1 where it holds a particle, and otherwise 0
    repeats: Ints  # [readout cell]: after how many counts its column does
    length_costs: Ints  # [length of a cycle]; empty if there is a code. That of 0 is for one that is not seen to close
    is_pulse: bool
    most_particles: int
    most_sliders: int


class Schedule(NamedTuple):
    settling: int  # counts
    free_cell_cost: int
    piece_changes: int  # of 100
    patience: int  # steps, after which each walk's cost goes up by 1, so that none stays in one hollow for long
    further_changes: int  # of 100 changes: those that another follows


class Walks(NamedTuple):
    """All but `rng` have the lanes' words. Where there are rows, each is a vector, and they lie end to end."""

    rng: NDArray[np.uint64]
    cells: Any  # random single cells
    slacks: Any  # random costs, by which a candidate may be worse and still be kept
    now: Any
    trial: Any  # like `now`, with the picture of some one count
    history: Any  # a row for each count, twice over: its particles
    errors: Any  # a row for each start


@small_part
def _next_of(board: Any, cell: Any) -> Any:
    """A board's first cell from this one on, going round."""
    later = board & ~(cell - 1)
    later = later | board & where_none(later)
    return later & ~(later - 1)


@small_part
def _without(full: Any, heads: Any, cells: Any) -> tuple[Any, Any]:
    """The pieces that cover none of these cells."""
    gone = heads & (cells | cells >> 1)
    return full & ~(cells | gone << 1 | gone), heads ^ gone


@small_part
def _with_other_pieces(goal: Goal, free: Any, full: Any, heads: Any, cell: Any, way: int) -> tuple[Any, Any]:
    """The pieces after one change.

    Of 16 ways, 4 put down a slider and 4 a particle, 6 take a piece away, and 2 break a slider into particles.
    """
    if way < 4:
        head = _next_of(free & free >> 1 & ~heads & ~goal.last_column, cell)
        full, heads = _without(full, heads, head | head << 1)
        return full | head | head << 1, heads | head
    if way < 8:
        return full | _next_of(free & ~full, cell), heads
    if way < 14:
        return _without(full, heads, _next_of(full, cell))
    head = _next_of(heads, cell)
    return full ^ head if way & 1 else full, heads ^ head


@small_part
def _with_other_grid(goal: Goal, free: Any, full: Any, heads: Any, cell: Any, way: int) -> tuple[Any, Any, Any]:
    """The grid and the pieces after one change.

    Of 16 ways, 4 block a cell, 4 open one with or without a particle, and 8 move an obstacle by a step.
    """
    if way < 4:
        blocked = _next_of(free, cell)
        full, heads = _without(full, heads, blocked)
        return free ^ blocked, full, heads
    opened = _next_of(~free & (1 << goal.width * goal.height) - 1, cell)
    if way < 8:
        return free | opened, full | opened if way & 1 else full, heads
    step = goal.width if way & 1 else 1
    blocked = (opened << step if way & 2 else opened >> step) & free
    displaced = opened & ~where_none(full & blocked)
    full, heads = _without(full, heads, blocked)
    return free ^ (opened | blocked), full | displaced, heads


@small_part
def _wrong_bits(goal: Goal, walks: Walks, free: Any) -> Any:
    """The wrong bits at the best start. A column takes its best cell, and counts for at most four."""
    step, period, nothing = VECTOR_BYTES // walks.now.itemsize, goal.columns.shape[1], free ^ free
    for start in range(period):
        store(walks.errors, start * step, nothing)
    for column in range(len(goal.repeats)):
        for start in range(goal.repeats[column]):
            once = twice = thrice = often = nothing  # the cells that have been wrong so many times
            for count in range(period):
                wrong = load(walks.history, (start + count) * step) ^ goal.columns[column, count]
                often, thrice = often | thrice & wrong, thrice | twice & wrong
                twice, once = twice | once & wrong, once | wrong
            minus = where_none(free & ~once) + where_none(free & ~twice)
            minus = minus + where_none(free & ~thrice) + where_none(free & ~often)
            for same in range(start, period, goal.repeats[column]):
                store(walks.errors, same * step, load(walks.errors, same * step) - minus)
    fewest = load(walks.errors, 0)
    for start in range(1, period):
        fewest = least(fewest, load(walks.errors, start * step))
    return fewest


@small_part
def _code_cost(goal: Goal, walks: Walks, grid: Grid, full: Any, heads: Any) -> Any:
    """The cost of a counter with a code: for wrong bits, and one more if the period does not close.

    It leaves the picture of a random count in `trial`.
    """
    step, period = VECTOR_BYTES // walks.now.itemsize, goal.columns.shape[1]
    first_full, first_heads, kept = full, heads, random_below(walks.rng, period)
    for count in range(period):
        if count == kept:
            store(walks.trial, FULL * step, full)
            store(walks.trial, HEADS * step, heads)
        store(walks.history, count * step, particles_of(full, heads))
        store(walks.history, (count + period) * step, particles_of(full, heads))
        full, heads = moved(full, heads, grid, goal.moves, len(goal.moves))
    return (_wrong_bits(goal, walks, grid.free) - ~where_none(full ^ first_full | heads ^ first_heads)) * WRONG_BIT


@small_part
def _length_cost(goal: Goal, walks: Walks, grid: Grid, full: Any, heads: Any) -> Any:
    """The cost of a counter with no code: for its cycle's length, and for a pulse if no cell is full just once.

    It leaves a picture in `trial` likewise.
    """
    step, kept = VECTOR_BYTES // walks.now.itemsize, random_below(walks.rng, len(goal.length_costs))
    first_full, first_heads = full, heads
    cost = once = twice = full ^ full
    away = ~cost  # every bit in the lanes that have not come back yet
    for length in range(1, len(goal.length_costs)):
        if length <= kept + 1:
            store(walks.trial, FULL * step, full)
            store(walks.trial, HEADS * step, heads)
        particles = particles_of(full, heads) & away
        twice, once = twice | once & particles, once | particles
        full, heads = moved(full, heads, grid, goal.moves, len(goal.moves))
        back = where_none(full ^ first_full | heads ^ first_heads) & away
        cost, away = cost | back & goal.length_costs[length], away ^ back
    return (cost | away & goal.length_costs[0]) + (where_none(once ^ twice) & goal.is_pulse * WRONG_BIT // 2)


@cached(_nrt=False, error_model="numpy")
def walk(goal: Goal, schedule: Schedule, walks: Walks, steps: int) -> int:
    """Returns the lane of `now` that has become a counter, or -1. The first step only judges what it is given."""
    step, rng, now, trial = VECTOR_BYTES // walks.now.itemsize, walks.rng, walks.now, walks.trial
    for done in range(steps):
        free, full, heads = load(now, FREE * step), load(now, FULL * step), load(now, HEADS * step)
        goes_on = done > 0
        while goes_on:
            cell, way = load(walks.cells, random_below(rng, DRAWS)), random_below(rng, 16)
            if random_below(rng, 100) < schedule.piece_changes:
                full, heads = _with_other_pieces(goal, free, full, heads, cell, way)
            else:
                free, full, heads = _with_other_grid(goal, free, full, heads, cell, way)
            goes_on = random_below(rng, 100) < schedule.further_changes
        grid = Grid(free, free & free >> 1 & ~goal.last_column, goal.width, goal.width - 1, goal.height - 1)
        for _ in range(schedule.settling):
            full, heads = moved(full, heads, grid, goal.moves, len(goal.moves))
        if len(goal.length_costs):
            faults = _length_cost(goal, walks, grid, full, heads)
        else:
            faults = _code_cost(goal, walks, grid, full, heads)
        cost = faults + ones_in(free) * schedule.free_cell_cost
        store(trial, FREE * step, free)
        store(trial, COST * step, cost)
        allowed = ones_in(particles_of(full, heads)) < goal.most_particles + 1
        allowed &= ones_in(heads) < goal.most_sliders + 1
        solved = (faults == 0) & allowed
        if done % schedule.patience == 0:
            store(now, COST * step, load(now, COST * step) + 1)
        kept = solved | (cost < load(now, COST * step) + load(walks.slacks, random_below(rng, DRAWS))) & allowed
        while kept:
            for row in range(trailing_zeros(kept), 4 * step, step):
                now[row] = trial[row]
            kept &= kept - 1
        if solved:
            return trailing_zeros(solved)
    return -1
