"""Recorded runs: what tidying preserves and pictures show."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from psynth.model.geometry import Cell, cells_between
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm

Frame = list[Piece | None]


@dataclass(frozen=True)
class Trace:
    """`frames[i]` is the board before move i. A piece keeps its index, and is None once it has left."""

    title: str
    moves: str
    frames: list[Frame]

    def slides(self, workspace: Workspace) -> Iterator[tuple[int, Piece, Piece]]:
        """Each piece's index, start and end in each move. One that leaves ends in its port."""
        for step in range(len(self.moves)):
            yield from self.slides_in(workspace, step)

    def slides_in(self, workspace: Workspace, step: int) -> Iterator[tuple[int, Piece, Piece]]:
        port_row = workspace.box.height - 1 if self.moves[step] == "u" else 0
        for index, (start, end) in enumerate(zip(self.frames[step], self.frames[step + 1])):
            if start:
                yield index, start, end or start.at(start.x, port_row)

    def touched(self, workspace: Workspace) -> set[Cell]:
        """Every cell that a piece rests in or passes through."""
        cells: set[Cell] = set()
        for start, end in {(start, end) for _, start, end in self.slides(workspace)}:
            for a, b in zip(start.cells, end.cells):
                cells.update(cells_between(a, b))
        return cells

    def rests(self) -> set[Cell]:
        return {cell for frame in self.frames for piece in frame if piece for cell in piece.cells}


def record(board: Board, pieces: Sequence[Piece], moves: str, title: str = "") -> Trace:
    swarm = Swarm.of(pieces)
    frames = [swarm.placed()]
    for move in moves:
        swarm = board.tilt(swarm, move)
        frames.append(swarm.placed())
    return Trace(title, moves, frames)
