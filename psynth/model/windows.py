"""Where a workspace's display is."""

from typing import NamedTuple

from psynth.model.geometry import connected_parts
from psynth.model.workspace import Workspace


class Window(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x < self.x + self.width and self.y <= y < self.y + self.height


def windows_of(workspace: Workspace) -> list[Window]:
    """A display's windows, from left to right. There are none unless its spec has a display."""
    if "display" not in (workspace.spec or {}):
        return []
    spans = (tuple(zip(*part)) for part in connected_parts(set(workspace.readout)))
    return sorted(Window(min(xs), min(ys), max(xs) + 1 - min(xs), max(ys) + 1 - min(ys)) for xs, ys in spans)
