"""The operations on a finished workspace that users call by name."""

from collections.abc import Mapping

from psynth.builders.maze_checks import verify_maze
from psynth.formats.fields import parse_moves
from psynth.formats.workspaces import embedded_spec
from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.specs import MazeSpec, Spec
from psynth.model.workspace import Workspace
from psynth.sim.fitting import fitted
from psynth.sim.planner import check_goals, uncovered
from psynth.sim.running import fed, run_moves
from psynth.sim.verifier import judge


def verify(workspace: Workspace, spec: Spec | None = None) -> Result:
    """Check a workspace by simulation: against the spec, or its own, or else that its moves reach its goals."""
    spec = spec or embedded_spec(workspace)
    if isinstance(spec, MazeSpec):
        return verify_maze(workspace, spec)
    if spec:
        workspace = fitted(workspace, spec)
        return judge(workspace, spec).with_notes(*spec.notes, *workspace.notes)
    if not (workspace.goals and workspace.sequences):
        raise InputError("has no spec of its own; name one after it, or give goals and --moves")
    return verify_moves(workspace, workspace.sequences[0])


def verify_moves(workspace: Workspace, moves: str) -> Result:
    check_goals(workspace)
    after = run_moves(workspace, moves).workspace
    assert after
    if missed := uncovered(workspace.goals, after.pieces):
        message = f"after move {len(moves)}, the goal at {missed[0].x, missed[0].y} is not covered"
        return Result(Status.FAILED, message, details={"move": len(moves)})
    return Result(Status.OK, f"the {len(moves)} moves cover every goal", workspace)


def run(
    workspace: Workspace, moves: str, *, inputs: Mapping[str, int] | None = None, state: str | None = None
) -> Result:
    """Simulate. `inputs` feeds a gate first, and `details["exits"]` lists the particles that leave."""
    return run_moves(fed(workspace, inputs, state), parse_moves(moves))
