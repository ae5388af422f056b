"""What the planners share: a plan is replayed before it is reported."""

from dataclasses import replace

from psynth.model.errors import EngineError
from psynth.model.results import Result, Status
from psynth.model.workspace import Workspace
from psynth.verifier.plans import replayed


def planned(workspace: Workspace, moves: str, **details: object) -> Result:
    """The result for a plan, once a replay has confirmed it."""
    if replayed(workspace, moves).status != Status.OK:
        raise EngineError(f"the plan {moves} does not reach the goals when replayed, which is a bug")
    message = f"the shortest plan has {len(moves)} move{'s' * (len(moves) != 1)}"
    return Result(Status.OK, message, replace(workspace, sequences=(moves,)), details={"moves": moves, **details})
