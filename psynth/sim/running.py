"""Running moves on a workspace."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from psynth.model.errors import InputError
from psynth.model.geometry import Cell
from psynth.model.results import Result, Status
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm, departures, port_at

MAX_MOVES = 10_000_000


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
        details["goals_reached"] = not workspace.uncovered(pieces)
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
