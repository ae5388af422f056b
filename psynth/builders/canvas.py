"""What the builders share: closing the ring, and cutting channels."""

from collections.abc import Iterable
from dataclasses import replace

from psynth.model.errors import InputError
from psynth.model.geometry import Box, Cell, cells_between
from psynth.model.workspace import MAX_OBSTACLES, MAX_SIDE, Workspace

# Up to this area a built workspace is solid but for its channels, which is easier to read.
SOLID_AREA = 250_000


def check_size(box: Box, obstacles: int) -> None:
    """Refuse a workspace that psynth could not read back."""
    total = obstacles + 2 * sum(box)
    if max(box) > MAX_SIDE or total > MAX_OBSTACLES:
        raise InputError(
            f"the workspace would be {box} with {total:,} obstacles; the limits are {MAX_SIDE:,} cells a side "
            f"and {MAX_OBSTACLES:,} obstacles"
        )


def ringed(workspace: Workspace) -> Workspace:
    """The workspace with its ring closed, but for its openings."""
    check_size(workspace.box, len(workspace.obstacles))
    ring = set(workspace.box.ring()) - workspace.open_cells
    return replace(workspace, obstacles=workspace.obstacles | ring)


def carved(box: Box, channels: Iterable[tuple[Cell, Cell]]) -> frozenset[Cell]:
    """The obstacles of a solid box with these rectangles, each given by two corners, cut out."""
    return frozenset(box.cells()).difference(*(cells_between(a, b) for a, b in channels))
