"""Any permutation in one pass of u, r, d, l.

`u` gives every particle a row of its own, `r` a column of its own, `d` its final row, and `l` packs the rows.
"""

from collections.abc import Iterator, Sequence

from psynth.model.geometry import Box, Cell


def place_cell(shape: Box, place: int) -> Cell:
    """The offset from a block's lower-left corner of a place, counted in reading order."""
    return place % shape.width, shape.height - 1 - place // shape.width


def sorting_stops(rows: Sequence[int], order: Sequence[int], target: Box, left: int, floor: int) -> Iterator[Cell]:
    """Obstacles that take the particle in `rows[i]`, by r then d, to the row of its place in the target.

    The block's bottom row is `floor`. Lower rows land further left, so that no floor is in the way of `l`.
    """
    for row, place in zip(rows, order):
        x, y = place_cell(target, place)
        column = left + 2 * (y * target.width + x)
        yield column + 1, row
        yield column, floor + y - 1


def four_move(source: Box, target: Box, order: Sequence[int]) -> tuple[Box, set[Cell]]:
    """The box and the obstacles, for a block whose corner is at (1, 1)."""
    base = 1 + target.height
    ceilings = {(1 + x, base + (x + 1) * source.height) for x in range(source.width)}
    rows = [base + x * source.height + y for x, y in (place_cell(source, i) for i in range(source.area))]
    box = Box(source.width + 2 * source.area + 1, base + source.area + 1)
    return box, ceilings | set(sorting_stops(rows, order, target, 1 + source.width, 1))
