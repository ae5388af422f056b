"""The census of a range of grids, compiled by numba. docs/internals/census.md has the argument for each rule.

Its moves end with `u` and `l`, so a start has the pieces of each stretch packed toward bit 0.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import cached, ones, reversed_bits, small_part, trailing_zeros
from psynth.synth.bitboards.lanes import VECTOR_BYTES, append, lane, load, ones_in, store
from psynth.synth.bitboards.motion import Grid, grid_of, key_of, moved, particles_of
from psynth.synth.census.rules import Rules

Ints = NDArray[np.int64]

BATCH = 4096  # pictures in one list: enough to fill the vectors, and few enough to stay in the cache
LIST = BATCH + VECTOR_BYTES  # with room for the last vector to spill over
# The rows of `Scratch.stretches`.
_CELLS, _ROOF, _SUPPORT, _NEXT_WORD, _LISTED = range(5)
_FULL, _HEADS, _PIECES = range(3)  # the columns of `Plan.words`
# Multiplying by an odd number shuffles the grids, so that equal ranges take about equal time. Saved searches
# name grids by their place in this order.
SHUFFLE = 0x1E3779B97F4A7C15

_compiled = cached(_nrt=False, error_model="numpy")


class Plan(NamedTuple):
    """The interior of a box, and what is the same for all its grids."""

    width: int
    height: int
    first_column: int
    open_cells: int  # those that may be free or not
    free_cells: int  # those that must be free
    moves: Ints
    tails: Ints  # for each view, after how many of the moves a count is read
    most_particles: int
    most_sliders: int
    is_limited: bool  # whether those two can be exceeded at all
    words: Ints  # [word]: the full cells, the heads and the number of pieces of one stretch
    first_words: Ints  # [length]: where the words for a stretch of that length begin
    rules: Rules


class Goals(NamedTuple):
    """The counters that are sought, by rising period."""

    first_goals: Ints  # [period]: where its goals begin, and so where those of the period before it end
    first_columns: Ints  # [goal]: where its columns begin, and so where those of the goal before it end
    columns: NDArray[np.uint8]  # [column, count]: 1 where its cell holds a particle
    copies: Ints  # [column]: how many cells must show it
    least_particles: int
    least_sliders: int
    divides: NDArray[np.bool_]  # [period]: whether it divides a goal's. No picture is followed for longer
    found: Ints  # [goal]: a grid's free cells, or 0; a picture's two boards; and the view


class Scratch(NamedTuple):
    """The first four have 32-bit words if the interior has so few cells, and otherwise 64-bit ones."""

    full: Any  # a list for each number of stretches filled, one after another
    heads: Any
    starts: Any  # beside the last list: the keys of its pictures' starts
    milestones: Any  # and their keys after 1, 2, 4, 8... counts
    stretches: Ints
    history: Ints  # [count]: where the particles of one cycle are


@small_part
def _lanes_before(end: int, at: int, step: int) -> int:
    return (1 << min(step, end - at)) - 1


@small_part
def shows_code(history: Ints, period: int, goals: Goals, goal: int) -> bool:
    """Whether, from some start in the cycle, every column has its cells."""
    for start in range(period):
        for column in range(goals.first_columns[goal], goals.first_columns[goal + 1]):
            cells, count = -1, 0
            while cells and count < period:
                held = history[(start + count) % period]
                cells, count = cells & (held if goals.columns[column, count] else ~held), count + 1
            if ones(cells) < goals.copies[column]:
                break
        else:
            return True
    return False


@_compiled
def _offer(plan: Plan, goals: Goals, scratch: Scratch, grid: Grid, period: int, full: Any, heads: Any, at: int) -> None:
    """Hold the cycle through one lane's picture against each goal that is still open."""
    cells, sliders = lane(full, at), lane(heads, at)
    if ones(sliders) < goals.least_sliders or ones(particles_of(cells, sliders)) < goals.least_particles:
        return
    for view in range(len(plan.tails)):
        is_traced = False
        for goal in range(goals.first_goals[period], goals.first_goals[period + 1]):
            if goals.found[goal, 0]:
                continue
            for count in range(0 if is_traced else period):
                read_full, read_heads = moved(full, heads, grid, plan.moves, plan.tails[view])
                scratch.history[count] = lane(particles_of(read_full, read_heads), at)
                full, heads = moved(full, heads, grid, plan.moves, len(plan.moves))
            is_traced = True
            if shows_code(scratch.history, period, goals, goal):
                found = goals.found[goal]
                found[0], found[1], found[2], found[3] = grid.free, cells, sliders, view


@small_part
def _follow(plan: Plan, goals: Goals, scratch: Scratch, grid: Grid, level: int, cycles: Ints, weight: int) -> bool:
    """Run a list of starts, each for as long as it may be the greatest picture of a cycle.

    Returns whether some cycle's period is above 1 and divides a goal's.
    """
    step, base, does_count = VECTOR_BYTES // scratch.full.itemsize, level * LIST, False
    alive = scratch.stretches[_LISTED, level]
    for count in range(1, len(goals.divides)):
        kept = 0
        for at in range(0, alive, step):
            full, heads = load(scratch.full, base + at), load(scratch.heads, base + at)
            if count == 1:
                start = milestone = key_of(full, heads)
            else:
                start, milestone = load(scratch.starts, at), load(scratch.milestones, at)
            full, heads = moved(full, heads, grid, plan.moves, len(plan.moves))
            key, in_use = key_of(full, heads), _lanes_before(alive, at, step)
            home = (key == start) & in_use if count > 1 else 0
            while home:
                cycles[count] += weight
                does_count |= goals.divides[count]
                _offer(plan, goals, scratch, grid, count, full, heads, trailing_zeros(home))
                home &= home - 1
            # One that meets its milestone again has fallen into a cycle that its start is not on.
            going = (key < start) & (key != milestone) & in_use
            append(scratch.full, base + kept, full, going)
            append(scratch.heads, base + kept, heads, going)
            append(scratch.starts, kept, start, going)
            append(scratch.milestones, kept, milestone if count & count - 1 else key, going)
            kept += ones(going)
        alive = kept
        if not alive:
            break
    return does_count


@small_part
def _list_stretches(plan: Plan, grid: Grid, stretches: Ints) -> int:
    """List a grid's stretches from the top row down, each with what may hold its pieces after `u`: obstacles, and
    pieces above it.
    """
    number = 0
    for y in range(plan.height - 1, -1, -1):
        row = grid.free & ((1 << plan.width) - 1) << y * plan.width
        while row:
            cells = (grid.links + (row & -row) ^ grid.links) & row
            row ^= cells
            above, support = cells << plan.width, 0
            for earlier in range(number):
                other = stretches[_CELLS, earlier]
                # It has no more pieces in the k cells above than it has, once packed, in its first k cells.
                support |= (1 << ones(other & above)) - 1 << trailing_zeros(other)
            roof = ones(cells) - ones(above & grid.free) * plan.rules.support
            stretches[_CELLS, number], stretches[_ROOF, number], stretches[_SUPPORT, number] = cells, roof, support
            number += 1
    return number


@small_part
def _extend(plan: Plan, scratch: Scratch, level: int, word: int, listed: int) -> int:
    """Add to the next list each picture of this one with the word in its next stretch. Returns the new length."""
    stretches, step = scratch.stretches, VECTOR_BYTES // scratch.full.itemsize
    shift, source, target = trailing_zeros(stretches[_CELLS, level]), level * LIST, (level + 1) * LIST
    more_full, more_heads = plan.words[word, _FULL] << shift, plan.words[word, _HEADS] << shift
    unheld, support = plan.words[word, _PIECES] - stretches[_ROOF, level], stretches[_SUPPORT, level]
    length = stretches[_LISTED, level]
    for at in range(0, length, step):
        full, heads = load(scratch.full, source + at) | more_full, load(scratch.heads, source + at) | more_heads
        kept = _lanes_before(length, at, step)
        if unheld <= 0 and not plan.is_limited:
            store(scratch.full, target + listed, full)
            store(scratch.heads, target + listed, heads)
        else:
            if unheld > 0:
                kept &= ones_in(full & support) > unheld - 1
            if plan.is_limited:
                kept &= ones_in(particles_of(full, heads)) < plan.most_particles + 1
                kept &= ones_in(heads) < plan.most_sliders + 1
            append(scratch.full, target + listed, full, kept)
            append(scratch.heads, target + listed, heads, kept)
        listed += ones(kept)
    return listed


@_compiled
def try_grid(plan: Plan, goals: Goals, scratch: Scratch, free: int, cycles: Ints, weight: int) -> bool:
    """Follow every start of one grid, and return whether it can count toward a goal. `cycles[0]` gains the starts.

    The starts are made depth first, a stretch at each level, and a batch at a time.
    """
    grid = grid_of(free, plan.width, plan.height, plan.first_column << plan.width - 1)
    stretches, does_count = scratch.stretches, False
    depth = _list_stretches(plan, grid, stretches)
    level = 0
    scratch.full[0] = scratch.heads[0] = stretches[_NEXT_WORD, 0] = 0
    stretches[_LISTED, 0] = 1
    while level >= 0:
        if level == depth:
            cycles[0] += stretches[_LISTED, level]
            does_count |= _follow(plan, goals, scratch, grid, level, cycles, weight)
            level -= 1
            continue
        length, listed = ones(stretches[_CELLS, level]), 0
        first, end = plan.first_words[length], plan.first_words[length + 1]
        while first + stretches[_NEXT_WORD, level] < end and listed + stretches[_LISTED, level] <= BATCH:
            listed = _extend(plan, scratch, level, first + stretches[_NEXT_WORD, level], listed)
            stretches[_NEXT_WORD, level] += 1
        if listed:
            level += 1
            stretches[_LISTED, level], stretches[_NEXT_WORD, level] = listed, 0
        else:
            level -= 1
    return does_count


@small_part
def _smallest_room(free: int, links: int, width: int) -> int:
    smallest, rest = free, free
    while rest:
        room, before = rest & -rest, 0
        while room != before:
            before = room
            room |= (room & links) << 1 | room >> 1 & links | (room << width | room >> width) & free
        rest ^= room
        if ones(room) < ones(smallest):
            smallest = room
    return smallest


@small_part
def _grid_number(plan: Plan, index: int) -> int:
    """The free cells of the grid that has this place in the order."""
    bits, rest = index * SHUFFLE & (1 << ones(plan.open_cells)) - 1, plan.open_cells
    if not rest & rest + 1:
        return plan.free_cells | bits
    free = plan.free_cells
    while bits:
        free, bits, rest = free | (rest & -rest) * (bits & 1), bits >> 1, rest & rest - 1
    return free


@_compiled
def try_grids(plan: Plan, goals: Goals, scratch: Scratch, first: int, end: int, cycles: Ints) -> None:
    """Try a range of grids until every goal is met.

    `cycles[period]` gains the cycles of the grids that are one room and touch all sides.
    """
    width, cells, rules = plan.width, plan.width * plan.height, plan.rules
    last_column, first_row = plan.first_column << width - 1, (1 << width) - 1
    unmet = 0
    for index in range(first, end):
        free = _grid_number(plan, index)
        spans = bool(free & plan.first_column and free & last_column and free & first_row and free >> cells - width)
        turned = reversed_bits(free) >> 64 - cells & (1 << cells) - 1
        if (rules.spanning and not spans) or (rules.half_turn and turned < free):
            continue
        links = free & free >> 1 & ~last_column
        room = _smallest_room(free, links, width)
        if rules.rooms:
            is_straight = not room & links or not room & room >> width
            if is_straight or (room != free and not try_grid(plan, goals, scratch, room, cycles, 0)):
                continue
        stands_for = 1 + (rules.half_turn and turned != free)
        try_grid(plan, goals, scratch, free, cycles, stands_for * (spans and room == free))
        while unmet < len(goals.found) and goals.found[unmet, 0]:
            unmet += 1
        if unmet == len(goals.found):
            return
