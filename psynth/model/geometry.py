"""Cells, boxes and moves. x grows rightward and y upward."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

Cell = tuple[int, int]
# The side of a box that has no bound on it.
ANY = 10**9

STEPS: dict[str, Cell] = {"u": (0, 1), "d": (0, -1), "l": (-1, 0), "r": (1, 0)}
# The kernels number the moves in this order: twice the axis, plus one if the move is forward.
MOVES = "lrdu"
OPPOSITE = {"u": "d", "d": "u", "l": "r", "r": "l"}


def axis_of(move: str) -> int:
    """0 for a move along x, 1 for a move along y."""
    return int(move in "ud")


def is_forward(move: str) -> bool:
    """Whether the move raises the coordinate on its axis."""
    return move in "ur"


def cells_between(a: Cell, b: Cell) -> Iterator[Cell]:
    """Every cell of the rectangle with corners a and b."""
    for x in range(min(a[0], b[0]), max(a[0], b[0]) + 1):
        for y in range(min(a[1], b[1]), max(a[1], b[1]) + 1):
            yield x, y


def drawn(cells: Iterable[Cell]) -> list[str]:
    """The cells as rows of '#' and '.', top row first."""
    xs, ys = zip(*(filled := set(cells)))
    columns = range(min(xs), max(xs) + 1)
    return ["".join(".#"[(x, y) in filled] for x in columns) for y in range(max(ys), min(ys) - 1, -1)]


def connected_parts(cells: Iterable[Cell]) -> list[list[Cell]]:
    """Cells that share a side are in one part."""
    rest, parts = set(cells), []
    for start in sorted(rest):
        if start in rest:
            rest.remove(start)
            parts.append(part := [start])
            for x, y in part:
                beside = rest & {(x + dx, y + dy) for dx, dy in STEPS.values()}
                part += sorted(beside)
                rest -= beside
    return parts


class Box(NamedTuple):
    """A size, counting the outer ring of cells."""

    width: int
    height: int

    def __str__(self) -> str:
        return "x".join("any" if side == ANY else str(side) for side in self)

    @property
    def area(self) -> int:
        return self.width * self.height

    def fits_in(self, other: "Box") -> bool:
        return self.width <= other.width and self.height <= other.height

    def holds(self, cell: Cell) -> bool:
        return 0 <= cell[0] < self.width and 0 <= cell[1] < self.height

    def cells(self) -> Iterator[Cell]:
        return cells_between((0, 0), (self.width - 1, self.height - 1))

    def interior(self) -> Iterator[Cell]:
        return ((x, y) for x in range(1, self.width - 1) for y in range(1, self.height - 1))

    def ring(self) -> Iterator[Cell]:
        for x in range(self.width):
            yield x, 0
            yield x, self.height - 1
        for y in range(1, self.height - 1):
            yield 0, y
            yield self.width - 1, y


ANY_BOX = Box(ANY, ANY)
