"""A chase under unit steps with no compiled code, for a time limit that loading numba would use up."""

from collections import deque
from collections.abc import Callable, Container

import numpy as np

from psynth.model.geometry import MOVES, Cell
from psynth.model.workspace import Workspace
from psynth.sim.swarms import destinations, free_cells


def hurried(workspace: Workspace, region: set[Cell] | None, is_stopped: Callable[[], bool]) -> str | None:
    """Moves that join all particles, as `kernel.chase` does, and take them to the region. None says nothing."""
    is_free, height = free_cells(workspace), workspace.box.height
    tables = {move: destinations(is_free, move, is_step=True) for move in MOVES}
    nexts = {move: table.data for move, table in tables.items()}  # a memoryview is quicker to index
    swarm, moves = np.unique([piece.x * height + piece.y for piece in workspace.pieces]), list[str]()
    while len(swarm) > 1:
        first, others = int(swarm[-1]), set(swarm[:-1].tolist())
        while first not in others:
            if is_stopped() or not (found := _nearest(nexts, first, others)):
                return None
            way, second = found
            for move in way:
                first, second, swarm = nexts[move][first], nexts[move][second], tables[move][swarm]
                moves.append(move)
                if first == second:
                    break
            others = {second}
        swarm = np.unique(swarm)
    last = int(swarm[0])
    found = _nearest(nexts, last, {x * height + y for x, y in region} if region else {last})
    return found and "".join(moves) + found[0]


def _nearest(nexts: "dict[str, memoryview]", start: int, ends: Container[int]) -> tuple[str, int] | None:
    """A shortest way to one of the ends, and that end."""
    came_by, queue = {start: ("", start)}, deque([start])
    while queue and queue[0] not in ends:
        cell = queue.popleft()
        for move, table in nexts.items():
            if (beside := table[cell]) not in came_by:
                came_by[beside] = move, cell
                queue.append(beside)
    if not queue:
        return None
    backward, cell = [], queue[0]
    while cell != start:
        move, cell = came_by[cell]
        backward.append(move)
    return "".join(reversed(backward)), queue[0]
