"""Running moves on a workspace, and feeding a gate first."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from psynth.model.errors import InputError
from psynth.model.geometry import Cell
from psynth.model.results import Result, Status
from psynth.model.specs import SUPPLY, is_plumbing, negated, ports_of
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm, departures, port_at
from psynth.sim.planner import uncovered

MAX_MOVES = 10_000_000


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


def run_moves(workspace: Workspace, moves: str, repeat: int = 1) -> Result:
    """The workspace as it is afterwards, and the first move that brings matching glues together."""
    total = len(moves) * repeat
    if not 0 <= total <= MAX_MOVES:
        raise InputError(f"{total:,} moves are outside the limits of 0 to {MAX_MOVES:,}")
    board, swarm = Board(workspace), Swarm.of(workspace.residents)
    exits, bonding, has_glues = [], None, workspace.has_glues
    for number in range(1, total + 1):
        move = moves[(number - 1) % len(moves)]
        before, swarm = swarm, board.tilt(swarm, move)
        if workspace.inputs or workspace.outputs:
            exits += [{"move": number, "port": port_at(workspace, move, x)} for _, x in departures(before, swarm)]
        if has_glues and not bonding and (cell := next(_glued_contacts(swarm.pieces()), None)):
            bonding = {"move": number, "cell": cell}
    pieces = swarm.pieces()
    details: dict[str, object] = {"exits": exits}
    if workspace.goals:
        details["goals_reached"] = not uncovered(workspace.goals, pieces)
    if bonding:
        note = (
            f"move {bonding['move']} brings matching glues together at {bonding['cell']}. TumbleTiles would bond "
            "those pieces and psynth does not, so from there on the two may differ"
        )
        details |= {"bonding": bonding, "notes": [note]}
    after = replace(workspace, pieces=pieces, notes=())
    return Result(Status.OK, f"ran {total:,} move{'s' * (total != 1)}", after, details=details).with_notes(
        *workspace.notes
    )


def _glued_contacts(pieces: Sequence[Piece]) -> Iterator[Cell]:
    """The cells at which two pieces touch with matching glues."""
    exposed: dict[tuple[object, ...], int] = {}
    for index, piece in enumerate(pieces):
        for (dx, dy), side, glue in piece.glues:
            x, y = piece.x + dx, piece.y + dy
            if exposed.get((x + side[0], y + side[1], -side[0], -side[1], glue), index) != index:
                yield x, y
            exposed[x, y, *side, glue] = index
