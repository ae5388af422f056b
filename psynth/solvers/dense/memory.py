"""All that the solver keeps, as one record, so that compiled functions pass a single pointer.

Variable v has the literals 2v and 2v + 1, its negation. No literal, clause or watch has the number 0, which ends a
list. The record is large, but only the pages that are written take any memory.
"""

from typing import Any

import numpy as np

from psynth.compiling import small_part
from psynth.solvers.dense import MOST_CLAUSES, MOST_INTEGERS, MOST_POINTS, MOST_RECTANGLES, MOST_VARIABLES

Memory = Any  # one record of the type MEMORY

TRUE, FALSE = 2, 3  # the literals of variable 1
CHOSEN, IMPLIED, FIRST_CLAUSE = range(3)  # the reasons for a literal: none, the distances, or a clause
# The columns of `point` and of `rectangle`. Each coordinate takes two: an integer, and an offset that is added to it.
X, Y, POINT_IS_PRESENT = 0, 2, 4
LEFT, RIGHT, BOTTOM, TOP, RECTANGLE_IS_PRESENT = 0, 2, 4, 6, 8
LANES = 32  # distances in one vector
MOST_WORDS = 1 << 24  # literals, in all clauses together
MOST_ROW_BYTES = 1 << 27
MOST_ROWS = 1 << 22
MOST_VERSIONS = 1 << 23
_LITERALS, _PAIRS = 2 * MOST_VARIABLES, MOST_INTEGERS**2
FIRST_WATCH = _LITERALS  # the nodes before it are the heads of the literals' lists

_FORMULA = [
    ("integers", "i8"),
    ("x_integers", "i8"),  # they have the lowest numbers, and are never compared with the others
    ("row_bytes", "i8"),  # a whole number of vectors, with room for the integers of either axis
    ("variables", "i8"),
    ("given_variables", "i8"),  # the later ones are atoms that the solver has made
    ("is_atom", "u1", MOST_VARIABLES),
    ("greater", "u2", _LITERALS),  # an atom's literal says that `greater` is at least `lesser` plus `gap`
    ("lesser", "u2", _LITERALS),
    ("gap", "i4", _LITERALS),
    ("first_of_pair", "u4", _PAIRS),  # [pair]: a list of the literals on these two integers
    ("next_of_pair", "u4", _LITERALS),
    ("points", "i8"),
    ("point", "i4", (MOST_POINTS, POINT_IS_PRESENT + 1)),
    ("rectangles", "i8"),
    ("rectangle", "i4", (MOST_RECTANGLES, RECTANGLE_IS_PRESENT + 1)),
]
_DISTANCES = [
    ("rows", "i1", MOST_ROW_BYTES),  # a stack; a row has one integer's least distance above each of its axis
    ("rows_used", "i8"),
    ("owner", "u2", MOST_ROWS),  # [row]: its integer
    ("cause", "u4", MOST_ROWS),  # [row]: the literal whose bound made it, or TRUE for one that is assumed
    ("latest", "u4", MOST_INTEGERS),  # [integer]: where its current row begins
    ("versions", "u4", MOST_INTEGERS),  # [integer]: how many rows it has
    ("version", "u4", MOST_VERSIONS),  # [k * integers + integer]: its k-th row
    ("least_gap", "i1", _PAIRS),  # [pair]: of the literals that are awake
    ("most_gap", "i1", _PAIRS),
    ("paths", "i4", (MOST_INTEGERS, 3)),  # those that an explanation has yet to follow; it repeats no integer
]
_TRAIL = [
    ("value", "i1", _LITERALS),  # 1, -1, or 0 while it is open
    ("level_of", "u4", MOST_VARIABLES),
    ("reason", "u4", MOST_VARIABLES),
    ("trail", "u4", MOST_VARIABLES),
    ("assigned", "i8"),
    ("through_clauses", "i8"),  # so much of the trail has been propagated
    ("through_distances", "i8"),
    ("level", "i8"),
    ("assigned_by", "u4", MOST_VARIABLES),  # [level]: `assigned` at its end
    ("rows_by", "u4", MOST_VARIABLES),
    ("causes", "u4", 4 * MOST_VARIABLES),  # a stack of false literals: a conflict, or the reason for a literal
    ("causes_used", "i8"),
]
_CLAUSES = [
    ("clauses", "i8"),
    ("words", "u4", MOST_WORDS),  # the first two of a clause are watched
    ("begin", "u4", MOST_CLAUSES),  # [clause]: in `words`. It ends where the next begins
    ("glue", "u4", MOST_CLAUSES),  # [clause]: over how many levels it was learned, or 0 if it must be kept
    ("meeting", "u4", MOST_CLAUSES),  # [clause]: the number of the point and rectangle that it keeps apart, or 0
    ("watch", "u4", (FIRST_WATCH + 2 * MOST_CLAUSES, 2)),  # the next node, and a literal that would satisfy the clause
    ("draft", "u4", MOST_VARIABLES),  # a clause that is being made
    ("needed_in", "i4", 1 + MOST_POINTS * MOST_RECTANGLES),  # [meeting]: the last question that needed its clause
]
_SEARCH = [
    ("question", "i8"),
    ("conflicts", "i8"),
    ("is_refuted", "?"),
    ("is_full", "?"),  # some table has run out of room
    ("awake_in", "i4", MOST_VARIABLES),  # [variable]: the last question in which some clause had it
    ("phase", "u1", MOST_VARIABLES),
    ("activity", "f8", MOST_VARIABLES),
    ("bump", "f8"),
    ("heap", "u4", MOST_VARIABLES),  # from index 1 on, the most active first
    ("heap_size", "i8"),
    ("place", "u4", MOST_VARIABLES),  # [variable]: in the heap, or 0
    ("is_seen", "u1", MOST_VARIABLES),
    ("seen", "u4", MOST_VARIABLES),
    ("level_seen_in", "i8", MOST_VARIABLES),  # [level]: the last conflict whose clause had it
    ("near", "i4", MOST_INTEGERS),  # the values that the search leans toward
    ("values", "i4", MOST_INTEGERS),
    ("truths", "u1", MOST_VARIABLES),  # for the given variables: what it leans toward, and then the answer
    ("sides", "i4", (4, MOST_RECTANGLES)),  # of the rectangles, under `values`
]
MEMORY = np.dtype(_FORMULA + _DISTANCES + _TRAIL + _CLAUSES + _SEARCH, align=True)


@small_part
def negation(literal: int) -> int:
    return literal ^ 1


@small_part
def variable_of(literal: int) -> int:
    return literal >> 1


@small_part
def meeting_of(memory: Memory, point: int, rectangle: int) -> int:
    """The number of the clause that keeps a point off a rectangle. It is never 0."""
    return 1 + point * memory.rectangles + rectangle


@small_part
def assign(memory: Memory, literal: int, reason: int) -> None:
    memory.value[literal], memory.value[negation(literal)] = 1, -1
    memory.level_of[variable_of(literal)], memory.reason[variable_of(literal)] = memory.level, reason
    memory.trail[memory.assigned] = literal
    memory.assigned += 1


@small_part
def add_cause(memory: Memory, literal: int) -> None:
    memory.causes[memory.causes_used] = literal
    memory.causes_used += 1
