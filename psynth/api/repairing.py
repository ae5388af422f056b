"""Mending a layout."""

from collections.abc import Callable

from psynth.api.arguments import GivenSpec, GivenWorkspace, loaded_spec, opened_workspace, own_or_given_spec
from psynth.api.evidence import compiled_machine
from psynth.formats import fields
from psynth.model.errors import InputError
from psynth.model.results import Result
from psynth.synth.repairing import Standing, fewest_changes


def repair(
    layout: GivenWorkspace,
    spec: GivenSpec | None = None,
    *,
    time_limit: float = 60.0,
    progress: Callable[[Standing], None] | None = None,
) -> Result:
    """Change the fewest cells that make a layout obey the spec, or its own. `details["changed"]` lists them.

    The box, the ports and the pieces stay. On Ctrl-C or at the time limit, it gives the best repair so far.
    `progress` is told that repair's number of changes, if there is one; the lower bound; and the seconds left.
    """
    against, seconds = loaded_spec(spec), fields.seconds(time_limit, "--time-limit")
    with opened_workspace(layout) as board:
        against = own_or_given_spec(board, against)
        if compiled_machine(board, against):
            raise InputError("is a compiled machine, which is repaired against its own netlist; leave out SPEC")
        return fewest_changes(board, against, seconds, progress or (lambda standing: None))
