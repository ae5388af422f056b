"""What a search for a gathering returns, and a lower bound that needs no search."""

from typing import NamedTuple

from psynth.model.geometry import Cell
from psynth.model.workspace import Workspace


class Gathered(NamedTuple):
    """A `lower_bound` of None says that no moves will do. `apart` has two particles that can never meet, if any."""

    moves: str | None
    lower_bound: int | None
    apart: tuple[Cell, Cell] | None = None
    is_interrupted: bool = False


def fewest_by_extent(workspace: Workspace, region: set[Cell] | None) -> int:
    """A unit step brings at most one side of the rectangle round the particles further in, and by one cell."""
    if not workspace.rules.step:
        return 0
    own = [piece.x for piece in workspace.pieces], [piece.y for piece in workspace.pieces]
    if region is None:
        return sum(max(places) - min(places) for places in own)
    return sum(
        max(0, max(places) - max(ends)) + max(0, min(ends) - min(places)) for places, ends in zip(own, zip(*region))
    )
