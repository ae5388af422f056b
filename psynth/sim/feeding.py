"""Putting particles into a gate's ports, and seeing where they leave."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from psynth.model.errors import InputError
from psynth.model.specs import HOME, SUPPLY, Row, is_plumbing, negated, ports_of
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import GONE, Board, Roster, Swarm, departures, port_at

States = Mapping[str, Sequence[Piece]]


def states_of(workspace: Workspace) -> States:
    return workspace.states or {HOME: workspace.pieces}


def gate_moves(workspace: Workspace) -> str:
    """One evaluation: the clock's cycles, then the first move of the next cycle."""
    return workspace.moves() + "d"


def fed_ports(workspace: Workspace, row: Row) -> list[str]:
    return [*row.inputs, *ports_of(SUPPLY, workspace.inputs)]


def fed_particles(workspace: Workspace, row: Row) -> list[Piece]:
    return particles_in(workspace, fed_ports(workspace, row))


def particles_in(workspace: Workspace, ports: Sequence[str]) -> list[Piece]:
    return [Piece(workspace.inputs[port], workspace.box.height - 1) for port in ports]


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


class Exit(NamedTuple):
    """A particle's leaving: the number of the move, its direction, and the port."""

    number: int
    move: str
    port: str


class Evaluation(NamedTuple):
    """What one evaluation of a gate did: its exits, where the residents then are, and the fed particles that stay."""

    exits: list[Exit]
    residents: Sequence[Piece]
    strays: Sequence[Piece] = ()


def evaluations(board: Board, residents: Sequence[Piece], rows: Sequence[Row]) -> list[Evaluation]:
    """Run the rows side by side, each in a world of its own."""
    swarm = _loaded(board.workspace, residents, rows)
    exits: list[list[Exit]] = [[] for _ in rows]
    for number, move in enumerate(gate_moves(board.workspace), 1):
        before, swarm = swarm, board.tilt(swarm, move)
        for world, x in departures(before, swarm) if move in "ud" else ():
            exits[world].append(Exit(number, move, port_at(board.workspace, move, x)))

    def ending(world: int) -> Evaluation:
        placed, count = swarm.placed(world), len(residents)
        return Evaluation(exits[world], list(filter(None, placed[:count])), list(filter(None, placed[count:])))

    unmoved = _unmoved(swarm, residents)
    return [Evaluation(left, residents) if unmoved[world] else ending(world) for world, left in enumerate(exits)]


def _loaded(workspace: Workspace, residents: Sequence[Piece], rows: Sequence[Row]) -> Swarm:
    """A world for each row: the residents, then the row's particles, padded with absent ones."""
    fed = [[workspace.inputs[port] for port in fed_ports(workspace, row)] for row in rows]
    most = max(map(len, fed))
    particles = np.array([xs + [GONE] * (most - len(xs)) for xs in fed], dtype=np.int64)
    home_x, home_y = Swarm.of(residents, len(rows)).corners()
    x = np.hstack([home_x, particles])
    y = np.hstack([home_y, np.where(particles == GONE, GONE, workspace.box.height - 1)])
    return Swarm.at_corners(Roster([*residents, *[Piece(0, 0)] * most]), x, y)


def _unmoved(swarm: Swarm, residents: Sequence[Piece]) -> list[bool]:
    """A list that says, for each world, whether every resident is back in its own place and nothing else remains."""
    home = Swarm.of(residents)
    cells = home.x.shape[1]
    same = (swarm.x[:, :cells] == home.x) & (swarm.y[:, :cells] == home.y)
    return (same.all(axis=1) & (swarm.x[:, cells:] == GONE).all(axis=1)).tolist()
