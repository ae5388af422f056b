"""Wires under the clock d, l, u, r. y is counted down from the top of the band.

In one cycle a wire falls, goes left, rises, goes right, and is ready to fall again: four straight runs,
each ended by one obstacle. All particles move the same way at once, so wires may cross freely. A set of
wires is right if no obstacle lies on a run, and no two runs of the same move end in the same cell.
"""

from collections.abc import Iterable, Iterator, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from psynth.model.geometry import Cell
from psynth.timing import check_time

# Sources and targets lie in this column or beyond, which leaves every wire room to turn.
FIRST_COLUMN = 2
_RISES = (1, 2, 3)
_TURNS = 5


class Wire(NamedTuple):
    source: int
    target: int


class Route(NamedTuple):
    """Down `source` to the row `low`, left to `turn`, up to the row `high`, right to `target`."""

    source: int
    low: int
    turn: int
    high: int
    target: int

    @property
    def stops(self) -> tuple[Cell, ...]:
        return (
            (self.source, self.low + 1),
            (self.turn - 1, self.low),
            (self.turn, self.high - 1),
            (self.target + 1, self.high),
        )

    def corners(self, start: int, end: int) -> list[Cell]:
        """The whole path, from the row `start` of its source to the row `end` of its target."""
        source, low, turn, high, target = self
        return [(source, start), (source, low), (turn, low), (turn, high), (target, high), (target, end)]

    def lowered(self, rows: int) -> "Route":
        return self._replace(low=self.low + rows, high=self.high + rows)


def must_wait_for(target: int) -> tuple[int, int]:
    """A wire falls down its target and stops one further right, so wires from those columns must end above it."""
    return target, target + 1


def route_stage(wires: Sequence[Wire], through: Iterable[int] = ()) -> tuple[list[Route], int]:
    """The routes of a band, and its last row. Its first and last rows hold nothing but stops and shafts.

    Sources are distinct, targets are equal (a chute) or at least two apart, and the wires must not wait for
    each other in a circle. Particles in the `through` columns fall past the band.
    """
    band = _Band(wires, through)
    by_source = {wire.source: wire for wire in wires}
    order = TopologicalSorter({w: [by_source[c] for c in must_wait_for(w.target) if c in by_source] for w in wires})
    order.prepare()
    routes = []
    while order.is_active():
        # Wires that go the same way nest best when the one that is furthest along goes first.
        for wire in sorted(
            order.get_ready(), key=lambda w: (w.target > w.source, w.source * (-1 if w.target > w.source else 1))
        ):
            routes.append(band.add(wire))
            order.done(wire)
    return routes, max((route.low + 1 for route in routes), default=1)


def _span(left: int, right: int) -> int:
    return (2 << right) - (1 << left)


class _Band:
    """Rows as bit masks. Each wire takes the highest place where it fits; under all others it always does."""

    def __init__(self, wires: Sequence[Wire], through: Iterable[int]) -> None:
        self._obstacles, self._runs, self._shafts = [0] * 4, [0] * 4, [0] * 4
        # The columns that are shafts in every row, until their wires are added; and in every row yet to come.
        self._unrouted = sum(1 << column for column in {*(wire.source for wire in wires), *through})
        self._targets = 0
        self._lowest_obstacle: dict[int, int] = {}
        self._ends: set[tuple[str, int, int]] = set()

    def add(self, wire: Wire) -> Route:
        check_time()
        route = next(self._fitting(wire))
        source, low, turn, high, target = route
        for x, y in route.stops:
            self._obstacles[y] |= 1 << x
            self._lowest_obstacle[x] = max(y, self._lowest_obstacle.get(x, -1))
        self._runs[low] |= _span(turn, source)
        self._runs[high] |= _span(turn, target)
        for y in range(high, low):
            self._runs[y] |= 1 << turn
        for column, rows in ((source, range(low + 1)), (target, range(high, len(self._shafts)))):
            for y in rows:
                self._shafts[y] |= 1 << column
        self._unrouted &= ~(1 << source)
        self._targets |= 1 << target
        self._ends |= self._ends_of(route)
        return route

    @staticmethod
    def _ends_of(route: Route) -> set[tuple[str, int, int]]:
        return {("l", route.turn, route.low), ("u", route.turn, route.high), ("r", route.target, route.high)}

    def _swept(self, y: int) -> int:
        return self._runs[y] | self._shafts[y] | self._unrouted

    def _fitting(self, wire: Wire) -> Iterator[Route]:
        source, target = wire
        obstacles, nearest = self._obstacles, min(wire) - 1
        going_left, going_right = _span(nearest, source), _span(nearest, target)
        high = max(0, self._lowest_obstacle.get(target, 0))
        while True:
            high += 1
            while len(obstacles) < high + _RISES[-1] + 2:
                obstacles.append(0)
                self._runs.append(0)
                self._shafts.append(self._targets)
            if obstacles[high] & going_right or self._swept(high) >> target + 1 & 1:
                continue
            if ("r", target, high) in self._ends:  # no turn would help, and there may be thousands to try
                continue
            for low in (high + rise for rise in _RISES):
                if obstacles[low] & going_left or self._runs[low + 1] >> source & 1:
                    continue
                # Near turns keep the band low; the search goes further only in rows that are still empty.
                furthest = 0 if not self._runs[high - 1] else max(0, nearest - _TURNS)
                first = max(furthest + 1, ((obstacles[low] | obstacles[high]) & _span(0, nearest)).bit_length())
                turns = _span(first, nearest) & ~(self._swept(low) << 1 | self._swept(high - 1))
                for y in range(high + 1, low):
                    turns &= ~obstacles[y]
                while turns:
                    turns ^= 1 << (turn := turns.bit_length() - 1)
                    if self._ends.isdisjoint(self._ends_of(route := Route(source, low, turn, high, target))):
                        yield route


def return_routes(wires: Sequence[Wire], left: int, top: int, bottom: int) -> list[Route]:
    """Loops that carry particles from under the row `bottom`, round the left of `left`, to over the row `top`.

    They nest with no gaps: each stop lies just beyond the end of the neighbouring loop's run.
    """
    return [
        Route(source, bottom + 1 + i, left - len(wires) + i, top - 1 - i, target)
        for i, (source, target) in enumerate(sorted(wires, reverse=True))
    ]
