"""Conflict-driven search over the clauses and the distances, compiled by numba."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import cached, part, small_part
from psynth.solvers.dense.clauses import (
    add_causes,
    attach,
    forget_clauses,
    most_active,
    offer,
    promote,
    propagate_clauses,
    require,
    wake,
)
from psynth.solvers.dense.distances import (
    add_bound,
    define,
    explain,
    forget_bounds,
    holds_for,
    literal_for,
    settle_values,
    undo_rows,
)
from psynth.solvers.dense.memory import (
    BOTTOM,
    CHOSEN,
    FIRST_CLAUSE,
    IMPLIED,
    LEFT,
    POINT_IS_PRESENT,
    RECTANGLE_IS_PRESENT,
    RIGHT,
    TOP,
    TRUE,
    Memory,
    X,
    Y,
    add_cause,
    assign,
    meeting_of,
    negation,
    variable_of,
)

Ints = NDArray[np.int32]

GAVE_UP, REFUTED, SOLVED = -1, 0, 1
_DECAY = 0.95  # of the activities, with each conflict; at 0.85 refutations take half as long again
_RESTART_UNIT = 50  # conflicts, times Luby's sequence
_FIRST_CLEANING, _CLEANING_GROWTH = 6000, 300  # conflicts: before half the learned clauses go, and more each time
_KEPT_GLUE, _SPARED_CLAUSES = 3, 200  # those with so little glue stay, and so do the newest
_HIGHEST_BUMP = 1e90
_NOWHERE = 1 << 30

_compiled = cached(_nrt=False, error_model="numpy")


@part
def _propagate(memory: Memory) -> bool:
    """Clauses go first, since they are the cheaper. Returns False at a conflict, and leaves it in the causes."""
    memory.causes_used = 0
    while propagate_clauses(memory):
        while memory.through_distances < memory.assigned == memory.through_clauses:
            literal = memory.trail[memory.through_distances]
            memory.through_distances += 1
            if not memory.is_atom[variable_of(literal)] or memory.reason[variable_of(literal)] == IMPLIED:
                continue
            greater, lesser, gap = int(memory.greater[literal]), int(memory.lesser[literal]), int(memory.gap[literal])
            if not add_bound(memory, greater, lesser, gap, int(literal)):
                if memory.level:
                    add_cause(memory, negation(literal))
                    explain(memory, negation(literal))
                return False
        if memory.through_clauses == memory.assigned:
            return True
    return False


@part
def _go_back(memory: Memory, level: int) -> None:
    if level < memory.level:
        kept = memory.assigned_by[level]
        for at in range(memory.assigned - 1, kept - 1, -1):
            literal = memory.trail[at]
            memory.value[literal] = memory.value[negation(literal)] = 0
            memory.phase[variable_of(literal)] = not literal & 1
            offer(memory, variable_of(literal))
        memory.assigned = memory.through_clauses = memory.through_distances = kept
        undo_rows(memory, int(memory.rows_by[level]))
        memory.level = level


@part
def _draft_from_conflict(memory: Memory) -> int:
    """The clause of the first literal of this level through which the whole conflict runs. Returns its size."""
    size, unresolved, seen, at = 1, 0, 0, memory.assigned
    while True:
        for literal in memory.causes[: memory.causes_used]:
            variable = variable_of(literal)
            if memory.is_seen[variable] or not memory.level_of[variable]:
                continue
            memory.is_seen[variable], memory.seen[seen] = True, variable
            seen += 1
            memory.activity[variable] += memory.bump
            if memory.place[variable]:
                promote(memory, variable, int(memory.place[variable]))
            if memory.level_of[variable] == memory.level:
                unresolved += 1
            else:
                memory.draft[size] = literal
                size += 1
        at -= 1
        while not memory.is_seen[variable_of(memory.trail[at])]:
            at -= 1
        last, unresolved, memory.causes_used = int(memory.trail[at]), unresolved - 1, 0
        if not unresolved:
            break
        if memory.reason[variable_of(last)] == IMPLIED:
            explain(memory, last)
        else:
            add_causes(memory, memory.reason[variable_of(last)], last)
    for variable in memory.seen[:seen]:
        memory.is_seen[variable] = False
    memory.draft[0] = negation(last)
    return size


@part
def _learn(memory: Memory) -> None:
    memory.conflicts += 1
    size, draft, back_to, glue = _draft_from_conflict(memory), memory.draft, 0, 1
    for at in range(1, size):
        level = int(memory.level_of[variable_of(draft[at])])
        glue += memory.level_seen_in[level] != memory.conflicts
        memory.level_seen_in[level] = memory.conflicts
        if level > back_to:
            back_to, draft[1], draft[at] = level, draft[at], draft[1]
    _go_back(memory, back_to)
    assign(memory, draft[0], attach(memory, size, glue, 0))
    memory.bump /= _DECAY
    if memory.bump > _HIGHEST_BUMP:
        for variable in range(memory.variables):
            memory.activity[variable] /= _HIGHEST_BUMP
        memory.bump /= _HIGHEST_BUMP


@part
def _middle_glue(memory: Memory) -> int:
    """The median glue of the learned clauses, but above that of those which always stay."""
    glue = _KEPT_GLUE
    while True:
        glue, balance = glue + 1, 0
        for other in memory.glue[FIRST_CLAUSE : memory.clauses]:
            balance += 0 if other == 0 else 1 if other <= glue else -1
        if balance >= 0:
            return glue


@small_part
def _is_less(memory: Memory, first: Ints, column: int, second: Ints, other_column: int) -> int:
    """The literal that says that a coordinate of one shape is less than a coordinate of another."""
    gap = first[column + 1] + 1 - second[other_column + 1]
    return literal_for(memory, int(second[other_column]), int(first[column]), gap)


@part
def _keep_off(memory: Memory, point: int, rectangle: int) -> None:
    """Add the clause that one of the two is absent, or that the point is past one of the four sides."""
    at, sides = memory.point[point], memory.rectangle[rectangle]
    memory.draft[0], memory.draft[1] = negation(at[POINT_IS_PRESENT]), negation(sides[RECTANGLE_IS_PRESENT])
    for axis in range(2):
        coordinate, low, high = (Y, BOTTOM, TOP) if axis else (X, LEFT, RIGHT)
        memory.draft[2 + 2 * axis] = is_before = _is_less(memory, at, coordinate, sides, low)
        memory.draft[3 + 2 * axis] = is_after = _is_less(memory, sides, high, at, coordinate)
        if is_before == TRUE or is_after == TRUE:
            return
    require(memory, 6, 0, meeting_of(memory, point, rectangle))


@small_part
def _value(memory: Memory, shape: Ints, column: int) -> int:
    """A coordinate of a shape, in the answer that is being checked."""
    return memory.values[shape[column]] + shape[column + 1]


@small_part
def _holds(memory: Memory, literal: int) -> bool:
    """Whether the literal holds in the answer that is being checked."""
    if memory.is_atom[variable_of(literal)]:
        return holds_for(memory, literal, memory.values)
    return memory.truths[variable_of(literal)] != literal & 1


@part
def _is_answer(memory: Memory) -> bool:
    """Whether a full assignment is a solution.

    With every awake variable assigned, take values. Each point that they put on a rectangle gets its clause.
    """
    settle_values(memory)
    for variable in range(1, memory.given_variables):
        if memory.is_atom[variable]:
            memory.truths[variable] = holds_for(memory, 2 * variable, memory.values)
        elif memory.value[2 * variable]:
            memory.truths[variable] = memory.value[2 * variable] > 0
    sides, is_clear = memory.sides, True
    for number in range(memory.rectangles):
        rectangle = memory.rectangle[number]
        for side in range(4):
            sides[side, number] = _value(memory, rectangle, LEFT + 2 * side)
        if not _holds(memory, rectangle[RECTANGLE_IS_PRESENT]):
            sides[0, number] = _NOWHERE
    for number in range(memory.points):
        point = memory.point[number]
        x, y = _value(memory, point, X), _value(memory, point, Y)
        for other in range(memory.rectangles if _holds(memory, point[POINT_IS_PRESENT]) else 0):
            if (sides[0, other] <= x) & (x <= sides[1, other]) & (sides[2, other] <= y) & (y <= sides[3, other]):
                _go_back(memory, 0)
                memory.needed_in[meeting_of(memory, number, other)], is_clear = memory.question, False
                _keep_off(memory, number, other)
    return is_clear


@small_part
def _choose(memory: Memory) -> bool:
    """Begin a level, if any variable is open."""
    variable = most_active(memory)
    if variable:
        memory.assigned_by[memory.level], memory.rows_by[memory.level] = memory.assigned, memory.rows_used
        memory.level += 1
        assign(memory, 2 * variable + (not memory.phase[variable]), CHOSEN)
    return variable != 0


@part
def _search(memory: Memory, budget: int) -> int:
    until_restart, restarts, stride = _RESTART_UNIT, 1, 1
    until_cleaning = cleaning = _FIRST_CLEANING
    while True:
        is_consistent = _propagate(memory)
        if memory.is_full:
            return GAVE_UP
        if memory.is_refuted or not (is_consistent or memory.level):
            return REFUTED
        if budget < 0:
            return GAVE_UP
        if not is_consistent:
            _learn(memory)
            budget, until_restart, until_cleaning = budget - 1, until_restart - 1, until_cleaning - 1
        elif memory.level and min(until_restart, until_cleaning) <= 0:
            _go_back(memory, 0)
        elif until_restart <= 0:
            restarts, stride = (restarts + 1, 1) if restarts & -restarts == stride else (restarts, 2 * stride)
            until_restart = _RESTART_UNIT * stride
        elif until_cleaning <= 0:
            forget_clauses(memory, _middle_glue(memory), _SPARED_CLAUSES)
            until_cleaning = cleaning = cleaning + _CLEANING_GROWTH
        elif not _choose(memory):
            if _is_answer(memory):
                return SOLVED
            budget -= 1


@part
def _begin_question(memory: Memory) -> None:
    """Reset the solver. Only the activities and `needed_in` carry over."""
    for literal in memory.trail[: memory.assigned]:
        memory.value[literal] = memory.value[negation(literal)] = 0
    for variable in memory.heap[1 : 1 + memory.heap_size]:
        memory.place[variable] = 0
    memory.assigned = memory.through_clauses = memory.through_distances = memory.level = memory.heap_size = 0
    memory.clauses, memory.is_refuted, memory.is_full = FIRST_CLAUSE, False, False
    memory.question += 1
    forget_bounds(memory)
    wake(memory, variable_of(TRUE))
    assign(memory, TRUE, CHOSEN)


@_compiled
def define_atoms(memories: Any, atoms: Ints) -> None:
    """Each is a variable, and its bound."""
    for at in range(len(atoms)):
        define(memories[0], int(atoms[at, 0]), int(atoms[at, 1]), int(atoms[at, 2]), int(atoms[at, 3]))


@_compiled
def solve(memories: Any, words: Ints, bounds: Ints, needed_since: int, budget: int) -> int:
    """Answer one question: SOLVED, REFUTED or GAVE_UP.

    `words` has the clauses, each ended by 0. It starts with the meetings needed since that question, too.
    """
    memory = memories[0]
    _begin_question(memory)
    for at in range(len(bounds)):
        if not add_bound(memory, int(bounds[at, 0]), int(bounds[at, 1]), int(bounds[at, 2]), int(TRUE)):
            return REFUTED
    size = 0
    for word in words:
        memory.draft[size] = word
        if not word:
            require(memory, size, 0, 0)
        size = size + 1 if word else 0
    if not _propagate(memory):
        return GAVE_UP if memory.is_full else REFUTED
    for point in range(memory.points):
        for rectangle in range(memory.rectangles):
            if memory.needed_in[meeting_of(memory, point, rectangle)] >= needed_since:
                _keep_off(memory, point, rectangle)
    return _search(memory, budget)
