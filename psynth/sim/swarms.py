"""Particles that merge, on a board with no ports. A move is one look-up for each particle that is left."""

from collections.abc import Iterable
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from psynth.model.geometry import MOVES, STEPS, Cell
from psynth.model.workspace import Piece, Workspace

MAX_SWARM_AREA = 4_000_000
_MOVES_BETWEEN_MERGES = 16  # particles that have met move together, so they need not be merged at once


def free_cells(workspace: Workspace) -> NDArray[np.bool_]:
    """An array that says whether each cell is free, at [x, y]."""
    is_free = np.ones(workspace.box, bool)
    cells = np.fromiter(chain.from_iterable(workspace.obstacles), np.int32, 2 * len(workspace.obstacles))
    is_free[cells[0::2], cells[1::2]] = False
    return is_free


def destinations(is_free: NDArray[np.bool_], move: str, is_step: bool) -> NDArray[np.int32]:
    """Where the move takes a particle from each free cell. A cell's number is x times the height, plus y."""
    axis, sign = (0, STEPS[move][0]) if STEPS[move][0] else (1, STEPS[move][1])
    # In these views the move goes toward the lower indices of the first axis.
    cells = np.arange(is_free.size, dtype=np.int32).reshape(is_free.shape)
    free, numbers = (np.moveaxis(each, axis, 0)[::-sign] for each in (is_free, cells))
    is_held = np.ones_like(free)
    is_held[1:] = ~free[:-1]
    at = np.arange(len(free), dtype=np.int32)[:, None]
    ends = at - ~is_held if is_step else np.maximum.accumulate(at * is_held, axis=0)
    numbers[:] = np.take_along_axis(numbers, ends, axis=0)
    return cells.reshape(-1)


def merged_after(workspace: Workspace, moves: Iterable[str]) -> tuple[Piece, ...]:
    """The particles after the moves. Of those that have met, the first stays."""
    is_free, pieces, height = free_cells(workspace), workspace.residents, workspace.box.height
    tables = {move: destinations(is_free, move, workspace.rules.step) for move in MOVES}
    cells = np.fromiter((piece.x * height + piece.y for piece in pieces), np.int32, len(pieces))
    owners = np.arange(len(pieces))
    for number, move in enumerate(chain(moves, [""]), 1):
        cells = tables[move][cells] if move else cells
        if not move or (number % _MOVES_BETWEEN_MERGES == 0 and len(cells) > 1):
            first = np.sort(np.unique(cells, return_index=True)[1])
            cells, owners = cells[first], owners[first]
    return tuple(pieces[owner].at(*divmod(cell, height)) for owner, cell in zip(owners.tolist(), cells.tolist()))


def cells_within(workspace: Workspace, target: Cell, most: int) -> set[Cell]:
    """The cells that are at most so many steps from the target, along free cells."""
    near, frontier = {target}, {target}
    while frontier and most:
        beside = {(x + dx, y + dy) for x, y in frontier for dx, dy in STEPS.values()} - near
        frontier = set(filter(workspace.box.holds, beside - workspace.obstacles))
        near |= frontier
        most -= 1
    return near
