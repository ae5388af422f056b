"""Starting a gathering within its time limit, of which loading the kernel may take much."""

from itertools import count

from psynth.loading import clock
from psynth.model.geometry import Cell
from psynth.model.workspace import Workspace
from psynth.planning.gathering import ALWAYS_TABLED, MOST_CELLS_FOR_PAIRS
from psynth.planning.gathering.answers import Gathered, fewest_by_extent
from psynth.planning.gathering.hurrying import hurried
from psynth.planning.limits import Limits

_LOADING = 0.9  # seconds: about what numba and the cached kernel take
_calls = count()


def gathered(workspace: Workspace, region: set[Cell] | None, limits: Limits) -> Gathered:
    """The workspace has its particles and its rules. They must all end in the region, or with none in any one cell."""
    started, cells = clock(), workspace.area - len(workspace.obstacles)
    # A process loads only once, so for one that asks again it pays. A tiny board's exact answer is worth the wait.
    if next(_calls) == 0 and limits.seconds < _LOADING and workspace.rules.step and cells > ALWAYS_TABLED:

        def is_late() -> bool:
            return cells > MOST_CELLS_FOR_PAIRS and clock() > started + limits.seconds

        if (moves := hurried(workspace, region, is_late)) is not None or is_late():
            return Gathered(moves, fewest_by_extent(workspace, region))
    from psynth.planning.gathering.search import load_kernel, searched

    load_kernel()
    return searched(workspace, region, limits.after_starting(started))
