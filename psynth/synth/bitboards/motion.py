"""Moves on bit boards, for a vector of pictures at once.

The cell (x, y) of a box's interior is bit x + width y. A picture is two boards: `full` has every cell that a piece
covers, and `heads` the left cell of each slider.
"""

from typing import Any, NamedTuple

from psynth.compiling import small_part
from psynth.model.geometry import MOVES

_LEFT, _RIGHT, _DOWN = map(MOVES.index, "lrd")


class Grid(NamedTuple):
    """The free cells of a box. Its two boards are integers, or else vectors with a grid in each lane."""

    free: Any
    links: Any  # the free cells whose right neighbour is free
    width: int
    row_steps: int  # so many steps bring any picture to rest along the rows
    column_steps: int


@small_part
def grid_of(free: int, width: int, height: int, last_column: int) -> Grid:
    links = free & free >> 1 & ~last_column
    row_steps, longer = 0, links
    while longer:
        row_steps, longer = row_steps + 1, longer & longer >> 1
    return Grid(free, links, width, row_steps, height - 1)


@small_part
def moved(full: Any, heads: Any, grid: Grid, moves: Any, count: int) -> tuple[Any, Any]:
    """The pieces after the first `count` moves.

    In a step, each piece advances if the cells before it are empty already. A queue so starts up one piece after
    another, but comes to the same rest as if it moved as one. Along a row even a slider's halves may go separately.
    """
    width = grid.width
    for number in range(count):
        move = moves[number]
        if move == _LEFT:
            for _ in range(grid.row_steps):
                entered = full >> 1 & ~full & grid.links
                full, heads = full - entered, heads - (heads >> 1 & entered)  # to halve a bit is to take away its half
        elif move == _RIGHT:
            for _ in range(grid.row_steps):
                left = full & ~(full >> 1) & grid.links
                full, heads = full + left, heads + (heads & left)
        elif move == _DOWN:
            for _ in range(grid.column_steps):
                entered = _whole_sliders(full >> width & ~full & grid.free, heads >> width)
                by_heads = entered & heads >> width
                full, heads = full ^ (entered | entered << width), heads ^ (by_heads | by_heads << width)
        else:
            for _ in range(grid.column_steps):
                left = _whole_sliders(full & (~full & grid.free) >> width, heads)
                by_heads = left & heads
                full, heads = full ^ (left | left << width), heads ^ (by_heads | by_heads << width)
    return full, heads


@small_part
def _whole_sliders(advancing: Any, heads: Any) -> Any:
    """The advancing cells, without the half of any slider whose other half is held."""
    torn = heads & (advancing ^ advancing >> 1)
    return advancing & ~(torn | torn << 1)


@small_part
def key_of(full: Any, heads: Any) -> Any:
    """One word that tells apart all pictures at rest after a move left.

    In each stretch, the highest bit shows how far the pieces reach, and each 0 below it is a slider's head.
    """
    return full ^ heads


@small_part
def particles_of(full: Any, heads: Any) -> Any:
    return full ^ (heads | heads << 1)
