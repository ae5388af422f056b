"""Hazards: the four things in an exact run that make pieces jam on a tilt table. docs/kits.md explains them.

A piece *leans* on whatever is just ahead of it after a move.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from psynth.model.geometry import STEPS, Cell
from psynth.model.workspace import Workspace
from psynth.sim.board import Board
from psynth.sim.trace import Frame, Trace, record
from psynth.verifier.contract import Scenario, Wrong, cells_of

ROW_OF_THREE = "three pieces stop in a row"
SWING = "a slider would swing round the one end at which it is held"
PINCH = "a piece must slide away while one that leans on it stays"
PARTING = "a piece must slide away from one that it leans on and that stays, more often than once for each slider"


def first_hazards(
    workspace: Workspace, table: str, runs: Iterable[tuple[Scenario, Mapping[str, object]]]
) -> Iterator[Wrong]:
    """The first hazard of each run. A run comes with the keys that a failure is to have."""
    board = Board(workspace)
    for (title, pieces, moves), keys in runs:
        for move, cause, cells in hazards_in(workspace, record(board, pieces, moves)):
            cause = f"{cause}, which may jam on the table {table!r}"
            yield Wrong(cause, f"row {title}" if title else None, move, cells=cells, run=keys)
            break


def hazards_in(workspace: Workspace, trace: Trace) -> Iterator[tuple[int, str, list[Cell]]]:
    """Each hazard's move, its cause, and the cells of its pieces."""
    leaning: list[tuple[int, int]] = []
    # A parting seldom jams, and no slider can copy a signal without one.
    spare_partings = sum(not piece.is_particle for piece in trace.frames[0] if piece)
    for number, (move, (before, after)) in enumerate(zip(trace.moves, pairwise(trace.frames)), 1):
        moved = {index for index, piece in enumerate(after) if piece != before[index]}
        for back, front in leaning:
            if front in moved and back not in moved:
                yield number, PINCH, _cells(before, back, front)
        parting = {back for back, front in leaning if back in moved and front not in moved}
        if parting and (spare_partings := spare_partings - len(parting)) < 0:
            yield number, PARTING, _cells(before, *parting)
        dx, dy = STEPS[move]
        owners = {cell: index for index, piece in enumerate(after) if piece for cell in piece.cells}
        ahead = {(x, y): (x + dx, y + dy) for (x, y), index in owners.items() if owners.get((x + dx, y + dy)) != index}
        leaning = [(owners[cell], owners[other]) for cell, other in ahead.items() if other in owners]
        fronts = dict(leaning)
        for back, middle in leaning:
            if middle in fronts:
                yield number, ROW_OF_THREE, _cells(after, back, middle, fronts[middle])
        for (x, y), other in ahead.items():
            if other not in owners and other not in workspace.obstacles:
                slider = owners[x, y]
                while owners.get((x, y)) == slider:
                    x, y = x - dx, y - dy
                if slider in moved or slider in fronts or owners.get((x, y)) in moved:
                    yield number, SWING, _cells(after, slider)


def _cells(frame: Frame, *indices: int) -> list[Cell]:
    return cells_of(filter(None, (frame[index] for index in indices)))
