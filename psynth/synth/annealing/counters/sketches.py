"""A counter's layout as the annealer keeps it: small enough to send between processes, and quick to cut and widen."""

import random
from collections.abc import Iterable
from typing import NamedTuple

from psynth.builders.counters.demands import Demand
from psynth.model.geometry import Box, Cell
from psynth.model.workspace import PARTICLE, SLIDER, Piece, Workspace
from psynth.synth.population import Population


class Boards(NamedTuple):
    """A small layout's interior, with the cell (x, y) as bit x + width y. `heads` has each slider's left cell."""

    free: int
    full: int
    heads: int


class Crowd(NamedTuple):
    """Walks that go on side by side in one box."""

    box: Box
    temperature: float
    free_cell_cost: float
    walks: tuple[Boards, ...] = ()


class Sketch(NamedTuple):
    """A counter's layout in bit masks.

    `rows[y]` has bit x set for an obstacle. A piece is its x, its y, and 1 for a slider.
    """

    box: Box
    rows: tuple[int, ...]
    pieces: tuple[tuple[int, int, int], ...]

    @staticmethod
    def of(design: Workspace) -> "Sketch":
        pieces = tuple((piece.x, piece.y, len(piece.shape) - 1) for piece in design.pieces)
        return Sketch(design.box, row_masks(design.box, design.obstacles), pieces)

    @staticmethod
    def of_boards(box: Box, boards: Boards) -> "Sketch":
        cells = {cell: _bit(cell, box) for cell in box.interior()}
        obstacles = [*box.ring(), *(cell for cell, bit in cells.items() if not boards.free & bit)]
        corners = boards.full & ~(boards.heads << 1)
        pieces = tuple((*cell, int(bool(boards.heads & bit))) for cell, bit in cells.items() if corners & bit)
        return Sketch(box, row_masks(box, obstacles), pieces)

    def boards(self) -> Boards:
        free = sum(_bit((x, y), self.box) for x, y in self.box.interior() if not self.rows[y] >> x & 1)
        heads = sum(_bit((x, y), self.box) for x, y, wide in self.pieces if wide)
        return Boards(free, sum(_bit((x, y), self.box) for x, y, _ in self.pieces) | heads << 1, heads)

    def workspace(self, clock: str, cycles: int) -> Workspace:
        obstacles = frozenset((x, y) for x, y in self.box.cells() if self.rows[y] >> x & 1)
        pieces = tuple(Piece(x, y, SLIDER if wide else PARTICLE) for x, y, wide in self.pieces)
        return Workspace(self.box, obstacles, clock, cycles, pieces=pieces)

    def free_cells(self) -> set[Cell]:
        taken = {(x + dx, y) for x, y, wide in self.pieces for dx in range(wide + 1)}
        return {(x, y) for x, y in self.box.interior() if not self.rows[y] >> x & 1} - taken

    def without_line(self, axis: int, line: int) -> "Sketch":
        """Delete a column (axis 0) or a row, and the pieces on it."""
        width, height = self.box
        if axis:
            pieces = tuple((x, y - (y > line), wide) for x, y, wide in self.pieces if y != line)
            return Sketch(Box(width, height - 1), self.rows[:line] + self.rows[line + 1 :], pieces)
        rows = tuple(row & (1 << line) - 1 | row >> line + 1 << line for row in self.rows)
        pieces = tuple((x - (x > line), y, wide) for x, y, wide in self.pieces if not x <= line <= x + wide)
        return Sketch(Box(width - 1, height), rows, pieces)

    def widened(self, axis: int, rng: random.Random) -> "Sketch":
        """The sketch with one more line, somewhere that splits no slider.

        It is free only where both its neighbours are.
        """
        width, height = self.box
        splits = {x + 1 for x, _, wide in self.pieces if wide and not axis}
        line = rng.choice([line for line in range(1, self.box[axis]) if line not in splits])
        if axis:
            rows = (*self.rows[:line], self.rows[line - 1] | self.rows[line], *self.rows[line:])
            return Sketch(Box(width, height + 1), rows, tuple((x, y + (y >= line), w) for x, y, w in self.pieces))
        rows = tuple(
            row & (1 << line) - 1 | row >> line << line + 1 | (row >> line - 1 & 3 > 0) << line for row in self.rows
        )
        return Sketch(Box(width + 1, height), rows, tuple((x + (x >= line), y, w) for x, y, w in self.pieces))

    def with_only(self, columns: int, rows: int) -> "Sketch":
        """Keep the lines in these masks. The outermost of them hold no piece, so they become the ring."""
        sketch = self
        for axis, needed in enumerate((columns, rows)):
            for line in reversed(range(self.box[axis])):
                sketch = sketch if needed >> line & 1 else sketch.without_line(axis, line)
        ring = row_masks(sketch.box, sketch.box.ring())
        return sketch._replace(rows=tuple(row | wall for row, wall in zip(sketch.rows, ring)))


def _bit(cell: Cell, box: Box) -> int:
    return 1 << cell[0] - 1 + (box.width - 2) * (cell[1] - 1)


def row_masks(box: Box, cells: Iterable[Cell]) -> tuple[int, ...]:
    rows = [0] * box.height
    for x, y in cells:
        rows[y] |= 1 << x
    return tuple(rows)


class Populations(dict[Demand, Population[Sketch]]):
    """The designs that are known for each demand."""

    def add(self, demand: Demand, sketch: Sketch) -> None:
        self.setdefault(demand, Population()).offer(hash(sketch), sketch, sketch.box.area)

    def copy(self) -> "Populations":
        return Populations({demand: population.copy() for demand, population in self.items()})
