"""What the verifier needs and cannot find, since it has no solver: a maze's plan, and a large circuit's rows."""

import time
from contextlib import suppress
from dataclasses import replace

from psynth.api.arguments import picture_limit
from psynth.formats.workspaces import embedded_spec
from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.specs import CircuitSpec, GadgetSpec, MazeSpec, Spec
from psynth.model.workspace import Workspace
from psynth.verifier.checks import judge, judge_by
from psynth.verifier.kinds.circuit import is_exhaustive
from psynth.verifier.kinds.gadget import GadgetContract
from psynth.verifier.kinds.maze import Findings, MazeContract
from psynth.verifier.plans import replayed


def judged(workspace: Workspace, spec: Spec, step: bool | None = None, max_pictures: int | None = None) -> Result:
    """The verdict on a user's workspace. The last two arguments are for a gadget."""
    if isinstance(spec, GadgetSpec):
        spec = spec if step is None else replace(spec, step=step)
        return judge_by(GadgetContract(spec, picture_limit(max_pictures)), workspace)
    if isinstance(spec, MazeSpec):
        return _judged_maze(workspace, spec)
    if isinstance(spec, CircuitSpec) and not is_exhaustive(spec.netlist):
        from psynth.circuits.probing import probed

        spec = probed(replace(spec, probes=spec.probes or _own_probes(workspace, spec)))
    return judge(workspace, spec)


def _own_probes(workspace: Workspace, spec: CircuitSpec) -> tuple[str, ...]:
    """The rows that the compiler chose for the workspace's cells. Any row is a fair test, so they need no trust."""
    with suppress(InputError):
        if isinstance(own := embedded_spec(workspace), CircuitSpec) and own.netlist.inputs == spec.netlist.inputs:
            return own.probes
    return ()


def _judged_maze(workspace: Workspace, spec: MazeSpec) -> Result:
    from psynth.planning import mazes, shortest
    from psynth.planning.limits import Limits

    limits = Limits()
    verdict = mazes.solved(spec, time.monotonic() + limits.seconds)
    if verdict is None:
        return Result(Status.UNKNOWN, "time ran out before the formula was solved")
    moves = verdict if isinstance(verdict, str) else None
    assignment = None if moves is None else tuple(mazes.literals(mazes.assignment_of(moves, spec.variables)))
    if moves is None or not workspace.goals or replayed(workspace, moves).status != Status.OK:
        if (result := shortest.plan(workspace, limits)).status == Status.UNKNOWN:
            return result.with_notes(*workspace.notes)
        moves = result.details.get("moves")
    return judge_by(MazeContract(spec, Findings(assignment, moves)), workspace)
