"""Starting a gathering, which first loads the kernel."""

from psynth.kernels import Kernel
from psynth.model.geometry import Cell
from psynth.model.workspace import Workspace
from psynth.planning.gathering.answers import Gathered
from psynth.planning.limits import Limits
from psynth.timing import clock


def gathered(workspace: Workspace, region: set[Cell] | None, limits: Limits) -> Gathered:
    """Moves that bring the workspace's particles into the region, or with none into any one cell."""
    started = clock()
    Kernel.GATHERING.load()
    from psynth.planning.gathering.search import searched

    return searched(workspace, region, limits.after_loading(started))
