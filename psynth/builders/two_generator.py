"""A swap by u, r, d, l and a rotation by r, u, l, d, in one workspace with O(N) obstacles.

Each generator is a four-move layout, and one is the other's mirror image in the diagonal. They interleave:
the floors on which one lands are the stops that spread the block for the other. Guards turn every move
off these two routes into no move, or into a visit to a pocket, so the workspace has no other shortcuts.
"""

from collections.abc import Iterator, Sequence

from psynth.builders.arrangements import rotation, transposition
from psynth.builders.four_move import place_cell, sorting_stops
from psynth.model.geometry import Box, Cell

SWAP, ROTATE = "urdl", "ruld"
# Half a swap, and then away through the ceiling to the target's shape.
SWAP_AND_RESHAPE = "ururdld"


def two_generator(source: Box, target: Box) -> tuple[Box, set[Cell]]:
    """The box and the obstacles, for a block at (1, 1). A target of another shape adds SWAP_AND_RESHAPE."""
    size, reshapes = source.area, source != target
    # Both routes keep clear of the corner, with room for the reshaped block to slide in over the other.
    margin = Box(max(source.width, target.width) + 2, source.height + 2 + reshapes * (target.height + 1))
    swap, turn = transposition(size, min(1, size - 1)), rotation(size)
    ceiling, wall = margin.height + 3 * size + 1, margin.width + 3 * size + 1

    def journeys(order: Sequence[int], flip: int) -> list[tuple[Cell, Cell]]:
        return [(place_cell(source, i)[::flip], place_cell(source, to)[::flip]) for i, to in enumerate(order)]  # type: ignore[misc]

    obstacles = set(_route(source, margin, journeys(swap, 1)))
    obstacles |= {(x, y) for y, x in _route(Box(*source[::-1]), Box(*margin[::-1]), journeys(turn, -1))}
    obstacles |= {(wall, y) for y in _pocket_sides(Box(*source[::-1]), margin.height)}
    if not reshapes:
        obstacles |= {(x, ceiling) for x in _pocket_sides(source, margin.width)}
        return Box(wall + 2, ceiling + 2), obstacles

    obstacles |= {(wall + 1, y) for y in range(margin.height, ceiling)}
    columns = sorted((_landing(source, margin.width, place_cell(source, place)), place) for place in range(size))
    obstacles |= {(x, ceiling + 1 + i) for i, (x, _) in enumerate(columns)}
    rows = range(ceiling, ceiling + size)
    obstacles |= set(sorting_stops(rows, [place for _, place in columns], target, wall + 2, source.height + 2))
    return Box(wall + 2 + 2 * size, ceiling + size + 1), obstacles


def _landing(shape: Box, left: int, cell: Cell) -> int:
    """The column in which the clockwise route drops the particle bound for this cell of the block.

    Each row of the block has 3 x width columns: two for each landing, then the other route's spread row.
    """
    return left + 3 * shape.width * cell[1] + 2 * cell[0] + 1


def _pocket_sides(shape: Box, left: int) -> Iterator[int]:
    for cell in shape.cells():
        yield _landing(shape, left, cell) - 1
        yield _landing(shape, left, cell) + 1


def _route(shape: Box, margin: Box, journeys: Sequence[tuple[Cell, Cell]]) -> Iterator[Cell]:
    """The obstacles of the clockwise route, for particles that go from one cell of the block to another."""
    height = shape.height
    for (x, y), end in journeys:
        # The column's stack comes after the rows in which the mirrored route lands in that column.
        row = margin.height + 3 * height * x + 2 * height + 1 + y
        column = _landing(shape, margin.width, end)
        if y == height - 1:
            yield 1 + x, row + 1
        yield x, row  # guards against l
        yield column + 1, row
        yield column, end[1]
