"""A solver for the formula with no box, where the box is small. docs/internals/dense.md has the method."""

from psynth.encodings.boxless.differences import LazyDifferences

# The distance between two integers has one byte, so no two are ever further apart than this.
SPAN = 127
MOST_INTEGERS = 1024
MOST_POINTS = MOST_RECTANGLES = 2048
MOST_VARIABLES = 1 << 20
MOST_CLAUSES = 1 << 21


def can_take(formula: LazyDifferences) -> bool:
    """The solver adds variables and clauses of its own, so the formula may have only a part of each limit."""
    return (
        formula.integers <= MOST_INTEGERS
        and len(formula.points) <= MOST_POINTS
        and len(formula.rectangles) <= MOST_RECTANGLES
        and formula.variables <= MOST_VARIABLES // 4
        and len(formula.clauses) <= MOST_CLAUSES // 4
    )
