"""Moves that should cover a board's goals, checked by replaying them."""

from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.workspace import Workspace
from psynth.sim.running import shortfall_after


def check_goals(workspace: Workspace) -> None:
    if not workspace.goals:
        raise InputError("there are no goals to plan for; add `goals` to the JSON, or a goals: block to the board")


def replayed(workspace: Workspace, moves: str) -> Result:
    """The verdict on a user's plan."""
    check_goals(workspace)
    if shortfall := shortfall_after(workspace, moves):
        return Result(Status.FAILED, f"after move {len(moves)}, {shortfall}", details={"move": len(moves)})
    how = " with one piece" * workspace.one_piece
    return Result(Status.OK, f"the {len(moves)} moves cover every goal{how}", workspace)
