"""Checking and running a workspace that exists."""

from collections.abc import Mapping
from dataclasses import replace

from psynth.api.arguments import GivenSpec, GivenWorkspace, fed_in, moves_for, opened_spec, opened_workspace, ruled
from psynth.api.evidence import judged
from psynth.formats import fields
from psynth.formats.workspaces import embedded_spec
from psynth.model.errors import InputError
from psynth.model.results import Result
from psynth.model.scripts import script_of
from psynth.model.specs import Spec
from psynth.sim.feeding import gate_moves
from psynth.sim.running import run_moves
from psynth.sim.scripts import run_script
from psynth.verifier.checks import judge_unnamed_factory
from psynth.verifier.plans import replayed


def verify(
    workspace: GivenWorkspace,
    spec: GivenSpec | None = None,
    *,
    moves: str | None = None,
    step: bool | None = None,
    bond: str | None = None,
    max_pictures: int | None = None,
) -> Result:
    """Check a workspace by simulation: against the spec, or its own, or else that moves reach its goals.

    A gadget with no spec gets one worked out. One with more than `max_pictures` ends `unknown`.
    """
    if spec is not None and moves is not None:
        raise InputError("give SPEC or --moves, not both")
    against: Spec | None = None
    if spec is not None:
        with opened_spec(spec) as loaded:
            against = loaded
    with opened_workspace(workspace) as given:
        board = ruled(given, step, bond)
        if moves is None and (against := against or embedded_spec(board)):
            return judged(board, against, step, max_pictures)
        if moves is None and board.is_gadget:
            from psynth.api.gadgets import identify

            return identify(board, max_pictures=max_pictures)
        if moves is None and board.exit and not board.goals:
            return judge_unnamed_factory(board)
        if moves is None and not (board.goals and board.sequences):
            raise InputError("has no spec of its own; name one after it, or give goals and --moves")
        return replayed(board, board.sequences[0] if moves is None else fields.parse_moves(moves)).with_notes(
            *board.notes
        )


def run(
    workspace: GivenWorkspace,
    moves: str | None = None,
    *,
    inputs: Mapping[str, int] | None = None,
    state: str | None = None,
    repeat: int = 1,
    step: bool | None = None,
    bond: str | None = None,
) -> Result:
    """Simulate the moves, or else the workspace's own.

    `inputs` feeds a gate first, and `details["exits"]` lists what leaves. With `step` a move is one cell, and
    `bond` says when glues act. On a gadget, `@N` among the moves lets the robot in by the port N.
    """
    with opened_workspace(workspace) as loaded:
        board = fed_in(loaded, inputs, state)
        if moves is None and not (board.clock or board.sequences):
            raise InputError("has no clock of its own; give --moves")
        own = board.programs()[0] if inputs is None else gate_moves(board)
        chosen, rules = own if moves is None else moves_for(board, moves), ruled(board, step, bond)
        result = run_script(rules, script_of(chosen), repeat) if board.is_gadget else run_moves(rules, chosen, repeat)
    assert result.workspace
    return replace(result, workspace=replace(result.workspace, rules=board.rules))
