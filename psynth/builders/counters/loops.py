"""Loops: a closed channel with a station for each count, and a particle for each 1 of a pattern, but no slider."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from psynth.builders.canvas import carved
from psynth.builders.counters.demands import Demand
from psynth.builders.counters.turning import ClockTurn
from psynth.model.geometry import Box, Cell, axis_of, is_forward
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm

# A strip six rows high, as the places where a particle is after each r and each l. One track runs right and one runs
# back, and each repeats after two cycles and six columns. There is a right end for each remainder of the length.
_PITCH, _STRIP_HEIGHT = 6, 8
_OUT, _BACK = ((0, 3), (-1, 0), (3, 1), (2, 0)), ((-5, 5), (-9, 4), (-8, 5), (-12, 2))
_LEFT_END = ((-8, 0),)
_RIGHT_ENDS = (
    ((-6, 2),),
    ((-1, 0), (2, 4), (-6, 2)),
    ((-1, 0), (4, 4), (2, 0), (3, 5), (-6, 2)),
    ((-1, 0), (3, 1), (2, 0), (3, 5), (-3, 4), (-2, 5), (-6, 2)),
)


def loop_box(period: int, clock: str, cycles: int) -> Box:
    """About what a loop takes, without building it."""
    if ClockTurn.to(clock):
        return Box(8 + _PITCH * period * cycles // 4, _STRIP_HEIGHT)
    return Box(*[period * cycles * len(clock)] * 2)


def loop(demand: Demand, clock: str, cycles: int) -> Workspace | None:
    """A loop of channel, for columns that are all one pattern. None if the clock cannot take a particle round."""
    if demand.period == 1:
        box, stations = Box(3, 3), [(1, 1)]
        obstacles = frozenset(box.ring())
    elif turn := ClockTurn.to(clock):
        box, corners = _boxed(_strip(demand.period * cycles))
        corners = [turn.cell(corner, box) for corner in corners]
        obstacles, stations = carved(box, pairwise(corners)), corners[turn.lead : -1 : 4 * cycles]
    elif corners := _tangle(clock * cycles, demand.period):
        box, corners = _boxed(corners)
        obstacles = carved(box, pairwise(corners))
        stations = _stations(Workspace(box, obstacles, clock, cycles), corners[0], demand.period)
    else:
        return None
    pattern = demand.columns[0] if demand.columns else "1"
    pieces = tuple(Piece(*stations[-count]) for count, bit in enumerate(pattern) if bit == "1")
    readout = tuple(stations[-(pattern * 2).index(column)] for column in demand.columns)
    return Workspace(box, obstacles, clock, cycles, pieces=pieces, readout=readout)


def _strip(length: int) -> list[Cell]:
    """The corners of a loop of so many cycles of dlur."""
    repeats, remainder = divmod(length - 2, 4)
    out = [(x + _PITCH * i, y) for i in range(repeats + 1) for x, y in _OUT][: 4 * repeats + 1]
    back = [(x + _PITCH * (repeats - i), y) for i in range(repeats + 1) for x, y in _BACK][: 4 * repeats + 1]
    rests = [*out, *((x + _PITCH * repeats, y) for x, y in _RIGHT_ENDS[remainder]), *back, *_LEFT_END, out[0]]
    return [corner for (x, y), (_, later_y) in pairwise(rests) for corner in ((x, y), (x, later_y))] + [out[0]]


def _tangle(moves: str, period: int) -> list[Cell]:
    """The corners of a loop for any clock: every slide has a line of its own, with a wall on either side.

    Of several moves in a row along one axis, only the last decides where a particle ends.
    """
    turns = [i for i in range(len(moves)) if axis_of(moves[i]) != axis_of(moves[i - 1])]
    if not turns:
        return []
    runs = [list(run)[-1] for _, run in groupby(moves[turns[0] :] + moves[: turns[0]], axis_of)] * period
    ranks = []
    for parity in (0, 1):
        steps = runs[parity::2]
        order = TopologicalSorter[int]()
        for i, move in enumerate(steps):
            before = (i - 1) % len(steps)
            order.add(*((i, before) if is_forward(move) else (before, i)))
        try:
            ranks.append({step: 2 * rank for rank, step in enumerate(order.static_order())})
        except CycleError:
            return []
    half = len(runs) // 2
    corners = [(ranks[0][(i // 2) % half], ranks[1][((i - 1) // 2) % half]) for i in range(len(runs) + 1)]
    return [(y, x) for x, y in corners] if axis_of(runs[0]) else corners


def _boxed(corners: Sequence[Cell]) -> tuple[Box, list[Cell]]:
    xs, ys = zip(*corners)
    left, bottom = min(xs) - 1, min(ys) - 1
    return Box(max(xs) + 2 - left, max(ys) + 2 - bottom), [(x - left, y - bottom) for x, y in corners]


def _stations(channel: Workspace, start: Cell, period: int) -> list[Cell]:
    """Where a particle is at each count, once it has had a lap to fall into step."""
    board, swarm, stations = Board(channel), Swarm.of([Piece(*start)]), []
    for _ in range(2 * period):
        swarm = board.run(swarm, channel.moves())
        stations.append((int(swarm.x[0, 0]), int(swarm.y[0, 0])))
    return stations[period:]
