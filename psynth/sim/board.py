"""The simulator: exact tilts of any polyominoes, in many worlds at once.

A *lane* is a row or column along the move, and a *segment* is a lane's run of free cells. A tilt sorts
the pieces' cells into segments and packs each segment against its end, so its cost depends on the
number of pieces and (by a binary search) of obstacles, never on area or distance.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from psynth.model.geometry import axis_of, is_forward
from psynth.model.workspace import Piece, Shape, Workspace
from psynth.timing import check_time

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

GONE = -1
_COORDINATE_BITS = 22


class Roster:
    """The pieces that a swarm tracks. Each cell of each piece has a column in the swarm's arrays."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = tuple(pieces)
        sizes = np.array([len(piece.shape) for piece in pieces], dtype=np.int64)
        offsets = np.array([cell for piece in pieces for cell in piece.shape], dtype=np.int64).reshape(-1, 2)
        self.dx, self.dy = offsets.T
        self.owner = np.repeat(np.arange(len(sizes)), sizes)
        self.first = np.cumsum(sizes) - sizes
        self.is_rigid = (sizes > 1)[self.owner]
        self.rigid_columns = np.flatnonzero(self.is_rigid)
        self.rigid_sizes = sizes[sizes > 1]
        self.rigid_starts = np.cumsum(self.rigid_sizes) - self.rigid_sizes

    @cached_property
    def kinds(self) -> Ints:
        """The kinds: for each piece, the number of its shape."""
        numbers: dict[Shape, int] = {}
        return np.array([numbers.setdefault(piece.shape, len(numbers)) for piece in self.pieces], dtype=np.int64)


@dataclass(frozen=True)
class Swarm:
    """The places of all cells, with one row for each independent world. A particle that is absent is at GONE."""

    roster: Roster
    x: Ints
    y: Ints

    @staticmethod
    def of(pieces: Sequence[Piece], worlds: int = 1) -> "Swarm":
        corners = np.array([(piece.x, piece.y) for piece in pieces], dtype=np.int64).reshape(-1, 2)
        x, y = (np.tile(column, (worlds, 1)) for column in corners.T)
        return Swarm.at_corners(Roster(pieces), x, y)

    @staticmethod
    def at_corners(roster: Roster, x: Ints, y: Ints) -> "Swarm":
        return Swarm(roster, x[:, roster.owner] + roster.dx, y[:, roster.owner] + roster.dy)

    @staticmethod
    def together(swarms: Sequence["Swarm"]) -> "Swarm":
        """The worlds of swarms that have one roster."""
        return Swarm(swarms[0].roster, np.vstack([each.x for each in swarms]), np.vstack([each.y for each in swarms]))

    def apart(self) -> list["Swarm"]:
        """A swarm for each world."""
        return [Swarm(self.roster, x[None], y[None]) for x, y in zip(self.x, self.y)]

    def look(self) -> bytes:
        """The first world in a form that does not tell like pieces apart. It can be compared within one roster."""
        x, y = self.corners()
        return np.sort(self.roster.kinds << 2 * _COORDINATE_BITS | (x[0] + 1) << _COORDINATE_BITS | y[0] + 1).tobytes()

    def corners(self) -> tuple[Ints, Ints]:
        """The bottom left of each piece, in each world."""
        first = self.roster.first
        return self.x[:, first] - self.roster.dx[first], self.y[:, first] - self.roster.dy[first]

    def placed(self, world: int = 0) -> list[Piece | None]:
        """One world's pieces in the roster's order, with None for those that are absent."""
        alone = Swarm(self.roster, self.x[world : world + 1], self.y[world : world + 1])
        xs, ys = (array[0].tolist() for array in alone.corners())
        return [None if x == GONE else piece.at(x, y) for piece, x, y in zip(self.roster.pieces, xs, ys)]

    def pieces(self, world: int = 0) -> tuple[Piece, ...]:
        return tuple(piece for piece in self.placed(world) if piece)


class _Lanes:
    """The stops for one move. Keys number the cells lane by lane, falling in the move's direction.

    Lane 0 is not on the board: absent particles sit in it, and leave through its open end on every move.
    """

    def __init__(self, workspace: Workspace, obstacles: Ints, move: str) -> None:
        self.axis, self.forward = axis_of(move), is_forward(move)
        self.length = workspace.box[self.axis]
        self.stride = self.length + 3
        edges = np.arange(workspace.box[1 - self.axis] + 1) * self.stride + 1
        edges[0] = 0
        self.stops = np.sort(np.concatenate([edges, self.keys(obstacles[:, 0], obstacles[:, 1])]))
        ports = {"u": workspace.inputs, "d": workspace.outputs}.get(move, {})
        self.is_open = np.isin(self.stops, edges[[0, *(x + 1 for x in ports.values())]])

    def keys(self, x: Ints, y: Ints) -> Ints:
        along, lane = (y, x) if self.axis else (x, y)
        keys = lane * self.stride
        if self.forward:
            keys += self.stride + self.length + 1
            keys -= along
        else:
            keys += self.stride + 2
            keys += along
        return keys


class Board:
    """A workspace's obstacles and ports, prepared for tilting."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        flat = np.fromiter(chain.from_iterable(workspace.obstacles), np.int64, 2 * len(workspace.obstacles))
        self._obstacles = flat.reshape(-1, 2)
        self._lanes: dict[str, _Lanes] = {}

    def run(self, swarm: Swarm, moves: str) -> Swarm:
        for move in moves:
            swarm = self.tilt(swarm, move)
        return swarm

    def tilt(self, swarm: Swarm, move: str) -> Swarm:
        """Where everything is after one move."""
        check_time()
        if not swarm.x.size:
            return swarm
        lanes = self._lanes_of(move)
        travel, leaves = _travel(lanes, swarm)
        position = [swarm.x, swarm.y]
        position[lanes.axis] = position[lanes.axis] + travel if lanes.forward else position[lanes.axis] - travel
        if leaves is not None:
            position = [np.where(leaves, GONE, array) for array in position]
        return Swarm(swarm.roster, *position)

    def segments(self, swarm: Swarm, move: str) -> Ints:
        """A number for each cell, which is the same where nothing but pieces can stand between two on this move."""
        lanes = self._lanes_of(move)
        return lanes.stops.searchsorted(lanes.keys(swarm.x, swarm.y))

    def _lanes_of(self, move: str) -> _Lanes:
        if move not in self._lanes:
            self._lanes[move] = _Lanes(self.workspace, self._obstacles, move)
        return self._lanes[move]


def _travel(lanes: _Lanes, swarm: Swarm) -> tuple[Ints, Flags | None]:
    """How far each cell moves, and which leave the board (None if none do)."""
    worlds, columns = shape = swarm.x.shape
    # Sorting keys with the column packed into their low bits is several times faster than argsort.
    bits = columns.bit_length()
    packed = lanes.keys(swarm.x, swarm.y) << bits
    packed |= np.arange(columns)
    packed.sort(axis=1)
    keys = (packed >> bits).ravel()
    column = packed & ((1 << bits) - 1)
    order = (column + np.arange(0, worlds * columns, columns)[:, None]).ravel()
    index = np.arange(keys.size)

    segment = lanes.stops.searchsorted(keys) - 1
    leads = np.empty(keys.size, dtype=bool)
    np.not_equal(segment[1:], segment[:-1], out=leads[1:])
    leads[::columns] = True
    leader = np.maximum.accumulate(index * leads)

    leaves = None
    leaving = lanes.is_open[segment]
    if leaving.any():
        if swarm.roster.rigid_columns.size:
            # Only particles pass a port, so a larger piece shields all that are behind it.
            last_rigid = np.maximum.accumulate((index + 1) * swarm.roster.is_rigid[column.ravel()])
            leaving &= last_rigid <= leader
            leads[1:] |= leaving[:-1]
            leader = np.maximum.accumulate(index * leads)
        leaves = _unsorted(leaving, order, shape)

    room = keys - lanes.stops[segment] - 1 - (index - leader)
    travel = _unsorted(room, order, shape)
    if swarm.roster.rigid_columns.size:
        travel = _keep_pieces_whole(swarm.roster, travel, room, leader * lanes.stride, order)
    return travel, leaves


def _keep_pieces_whole(roster: Roster, travel: Ints, room: Ints, level: Ints, order: Ints) -> Ints:
    """Shorten the cells' travel until each piece moves as one.

    `room` is how far each cell would go if every cell were a particle. A cell that stops short of that
    makes every cell behind it in the segment stop at least as short. `level` rises from one segment to
    the next by more than any shortfall, which lets one running maximum serve all segments.
    """
    while True:
        rigid = travel[:, roster.rigid_columns]
        least = np.minimum.reduceat(rigid, roster.rigid_starts, axis=1).repeat(roster.rigid_sizes, axis=1)
        if np.array_equal(rigid, least):
            return travel
        travel[:, roster.rigid_columns] = least
        shortfall = np.maximum.accumulate(room - travel.ravel()[order] + level) - level
        travel = _unsorted(room - shortfall, order, travel.shape)


def _unsorted(values: NDArray, order: Ints, shape: tuple[int, ...]) -> NDArray:
    result = np.empty_like(values)
    result[order] = values
    return result.reshape(shape)


def departures(before: Swarm, after: Swarm) -> list[tuple[int, int]]:
    """The world and the x of each particle that left between two frames."""
    worlds, columns = np.nonzero((after.x == GONE) & (before.x != GONE))
    return list(zip(worlds.tolist(), before.x[worlds, columns].tolist()))


def port_at(workspace: Workspace, move: str, x: int) -> str:
    """The port that a particle used, if it left on this move in this column."""
    ports = workspace.inputs if move == "u" else workspace.outputs
    return next(name for name, column in ports.items() if column == x)
