"""Putting particles into a gate's ports."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from psynth.model.errors import InputError
from psynth.model.specs import HOME, SUPPLY, Row, is_plumbing, negated, ports_of
from psynth.model.workspace import Piece, Workspace

States = Mapping[str, Sequence[Piece]]


def states_of(workspace: Workspace) -> States:
    return workspace.states or {HOME: workspace.pieces}


def gate_moves(workspace: Workspace) -> str:
    """One evaluation: the clock's cycles, then the first move of the next cycle."""
    return workspace.moves() + "d"


def fed_ports(workspace: Workspace, row: Row) -> list[str]:
    return [*row.inputs, *ports_of(SUPPLY, workspace.inputs)]


def fed_particles(workspace: Workspace, row: Row) -> list[Piece]:
    return [Piece(workspace.inputs[port], workspace.box.height - 1) for port in fed_ports(workspace, row)]


def fed(workspace: Workspace, inputs: Mapping[str, int] | None, state: str | None = None) -> Workspace:
    """The workspace with the state's residents, and with particles in the ports that `inputs` asserts."""
    if state is not None and state not in workspace.states:
        raise InputError(f"there is no state {state!r} (states: {', '.join(workspace.states) or 'none'})")
    pieces = workspace.residents if state is None else workspace.states[state]
    if inputs is not None:
        false_rails = set(map(negated, workspace.inputs))
        signals = [port for port in workspace.inputs if not is_plumbing(port) and port not in false_rails]
        if unknown := [name for name in inputs if name not in signals]:
            raise InputError(f"{unknown[0]} is not an input (inputs: {', '.join(signals) or 'none'})")
        if missing := [name for name in signals if negated(name) in workspace.inputs and name not in inputs]:
            raise InputError(f"the dual-rail input {missing[0]} needs a value, as in {missing[0]}=0")
        ports = [name if bit else negated(name) for name, bit in inputs.items()] + ports_of(SUPPLY, workspace.inputs)
        top = workspace.box.height - 1
        pieces += tuple(Piece(workspace.inputs[port], top) for port in ports if port in workspace.inputs)
    if cause := workspace.misplacement(pieces):
        raise InputError(cause)
    return replace(workspace, pieces=pieces)
