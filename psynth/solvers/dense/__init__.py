"""A solver for the formula with no box, where the box is small. docs/internals/dense.md has the method."""

# Saved searches record this with each box that it calls empty. If it is ever found wrong, a new number drops those.
VERSION = 1
# The distance between two integers has one byte, so no two are ever further apart than this.
SPAN = 127
# Of a box that it may call empty. The rest of the span is for pieces that are absent, which may be outside the box.
LONGEST_SIDE = 64
MOST_INTEGERS = 1024
MOST_POINTS = MOST_RECTANGLES = 2048
MOST_VARIABLES = 1 << 20
MOST_CLAUSES = 1 << 21
