"""What the verifiers share: how a design fails, and what a pass reports."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from psynth.model.workspace import Piece, Workspace


class Wrong(Exception):
    """A design breaks the contract. `move` counts from 1."""

    def __init__(self, cause: str, row: str | None = None, move: int | None = None) -> None:
        where = [part for part in (row, move and f"move {move}") if part]
        super().__init__(f"{', '.join(where)}: {cause}" if where else cause)
        self.row, self.move = row, move


@dataclass(frozen=True)
class Passed:
    """What was checked, in words, and the rows as they were simulated."""

    summary: str
    table: tuple[dict[str, object], ...] = ()


def arrangement(pieces: Iterable[Piece]) -> Counter[Piece]:
    """Pieces in a form that does not tell like ones apart."""
    return Counter(Piece(piece.x, piece.y, piece.shape) for piece in pieces)


def check_ring(workspace: Workspace) -> None:
    """The ring is solid but for the ports, which avoid the corners and each other."""
    if min(workspace.box) < 3:
        raise Wrong(f"the box {workspace.box} has nothing inside its ring")
    ports = workspace.port_cells
    if len(ports) < len(workspace.inputs) + len(workspace.outputs):
        raise Wrong("two ports share a cell")
    for (x, y), name in ports.items():
        if (x, y) in workspace.obstacles:
            raise Wrong(f"port {name} is blocked by an obstacle")
        if x in (0, workspace.box.width - 1):
            raise Wrong(f"port {name} is in a corner")
        if (x + 1, y) in ports:
            raise Wrong(f"ports {name} and {ports[x + 1, y]} are side by side")
    for cell in workspace.box.ring():
        if cell not in workspace.obstacles and cell not in ports:
            raise Wrong(f"the ring is open at {cell}, where there is no port")


def check_placement(workspace: Workspace, pieces: Iterable[Piece]) -> None:
    if cause := workspace.misplacement(pieces):
        raise Wrong(cause)
