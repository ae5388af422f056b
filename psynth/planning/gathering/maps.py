"""A board as numbered cells, with the fewest moves that gather each pair and triple of them."""

from collections.abc import Sequence

import numpy as np

from psynth.compiling import NEVER
from psynth.model.errors import InputError
from psynth.model.geometry import MOVES, STEPS, Cell
from psynth.model.workspace import Workspace
from psynth.planning.gathering import kernel
from psynth.planning.gathering.kernel import Cells, Tables

MAX_CELLS = 16_384
_MOST_CELLS_FOR_TRIPLES, _MOST_CELLS_AS_BITS, _MOST_LISTED = 126, 126, 8


class Map:
    """Only the cells that some particle can reach are numbered, the particles' own first."""

    def __init__(self, workspace: Workspace, target: Cell | None) -> None:
        self.cells = [(piece.x, piece.y) for piece in workspace.pieces]
        self.start = np.arange(len(self.cells), dtype=np.uint16)
        numbers, nexts = {cell: number for number, cell in enumerate(self.cells)}, []
        for cell in self.cells:
            if len(self.cells) > MAX_CELLS:
                raise InputError(f"its particles can reach more cells than the limit of {MAX_CELLS:,}")
            for end in (_moved(workspace, cell, move) for move in MOVES):
                nexts.append(numbers.setdefault(end, len(numbers)))
                self.cells += [end] * (len(numbers) > len(self.cells))
        size, self._nexts = len(self.cells), np.ascontiguousarray(np.array(nexts, np.uint16).reshape(-1, 4).T)
        self._sources = np.argsort(self._nexts, axis=1).astype(np.int64)
        self._firsts = np.array([np.searchsorted(np.sort(row), np.arange(size + 1)) for row in self._nexts], np.int64)
        self.ends = list(range(size)) if target is None else [numbers[target]] if target in numbers else []
        triples = self.distances(self.ends, 3) if size <= _MOST_CELLS_FOR_TRIPLES else np.zeros((0, 0, 0), np.uint16)
        marks = np.random.default_rng(0).integers(1, 1 << 62, (size, 2))
        if size <= _MOST_CELLS_AS_BITS:
            marks = np.array([divmod(1 << cell, 1 << 63) for cell in range(size)], np.int64)
        is_listed = size > _MOST_CELLS_AS_BITS and len(self.start) <= _MOST_LISTED
        # Only where a key is the swarm itself, and no hash, can a search that ends by itself prove anything.
        self.has_exact_keys = is_listed or size <= _MOST_CELLS_AS_BITS
        self.tables = Tables(self._nexts, self.distances(self.ends, 2), triples, marks, is_listed)

    def distances(self, ends: Sequence[int], members: int) -> Cells:
        """The fewest moves that bring each group of so many cells together, at one of the ends."""
        table = np.full((len(self.cells),) * members, NEVER, np.uint16)
        table[(np.array(ends, int),) * members] = 0
        kernel.spread(table.reshape(-1), self._firsts, self._sources, len(self.cells), members)
        return table

    def after(self, swarm: Cells, moves: str) -> Cells:
        for move in moves:
            swarm = np.unique(self._nexts[MOVES.index(move), swarm])
        return swarm

    def hardest_pair(self) -> tuple[int, Cell, Cell]:
        count = len(self.start)
        furthest = self.tables.pairs[:count, :count].max(axis=1)
        second = int(self.tables.pairs[first := int(furthest.argmax()), :count].argmax())
        if first == second and count > 1 and furthest[first] == NEVER:
            second = first - 1 if first else 1
        return int(furthest[first]), self.cells[first], self.cells[second]

    def chased(self) -> str | None:
        """Moves that join one particle to the one that it can meet soonest, again and again; or None at a dead end."""
        swarm, moves, pairs = self.start, "", self.tables.pairs
        while len(swarm) > 1 or pairs[swarm[0], swarm[0]]:
            a, others = swarm[0], swarm[len(swarm) > 1 :]
            b = others[pairs[a, others].argmin()]
            if pairs[a, b] == NEVER:
                return None
            way = []
            while pairs[a, b]:
                way.append(move := int(pairs[self._nexts[:, a], self._nexts[:, b]].argmin()))
                a, b = self._nexts[move, a], self._nexts[move, b]
            swarm, moves = self.after(swarm, more := "".join(MOVES[move] for move in way)), moves + more
        return moves


def _moved(workspace: Workspace, cell: Cell, move: str) -> Cell:
    dx, dy = STEPS[move]
    while workspace.box.holds(ahead := (cell[0] + dx, cell[1] + dy)) and ahead not in workspace.obstacles:
        cell = ahead
        if workspace.rules.step:
            break
    return cell
