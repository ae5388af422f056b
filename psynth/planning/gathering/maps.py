"""A board as numbered cells, with the fewest moves that gather each, and on a small one each pair and triple."""

from collections.abc import Sequence

import numpy as np

from psynth.compiling import NEVER
from psynth.model.errors import InputError
from psynth.model.geometry import MOVES, Cell
from psynth.model.workspace import Workspace
from psynth.planning.gathering import MOST_CELLS_FOR_PAIRS, kernel
from psynth.planning.gathering.kernel import ENDLESS, Cells, Moves, Tables, Way
from psynth.sim.swarms import destinations, free_cells

MAX_CELLS = 1_000_000
BYTES_A_PAIR, SECONDS_A_PAIR = 4, 6e-8  # for each ordered pair of cells, while their table is made
_MOST_CELLS_FOR_TRIPLES, _MOST_CELLS_AS_BITS, _MOST_LISTED = 126, 126, 8
_NO_PAIRS, _NO_TRIPLES = np.zeros((0, 0), np.uint16), np.zeros((0, 0, 0), np.uint16)
_NUMBERS = str.maketrans({move: chr(number) for number, move in enumerate(MOVES)})


class Map:
    """A board as the kernel takes it.

    Only the cells that some particle can reach are numbered, the particles' own first.

    The particles must all end in `region`, or with none, in any one cell.
    """

    def __init__(self, workspace: Workspace, region: set[Cell] | None) -> None:
        self.is_step, self._height, is_free = workspace.rules.step, workspace.box.height, free_cells(workspace)
        everywhere = np.array([destinations(is_free, move, self.is_step) for move in MOVES])
        own = np.fromiter((p.x * self._height + p.y for p in workspace.pieces), np.int32, len(workspace.pieces))
        self._places, numbers = kernel.reachable(everywhere, own)
        if (size := len(self._places)) > MAX_CELLS:
            raise InputError(f"its particles can reach {size:,} cells, and the limit is {MAX_CELLS:,}")
        self.size, self.start = size, np.arange(len(own), dtype=np.uint32)
        nexts = np.ascontiguousarray(numbers[everywhere[:, self._places]], np.uint32)
        firsts = np.zeros((len(MOVES), size + 1), np.int32)
        firsts[:, 1:] = [np.cumsum(np.bincount(row, minlength=size)) for row in nexts]
        self.moves = Moves(nexts, firsts, np.argsort(nexts, axis=1, kind="stable").astype(np.int32))
        ends = numbers[[x * self._height + y for x, y in region or ()]]
        self.ends = np.arange(size) if region is None else np.sort(ends[ends >= 0])
        self.must_merge = region is None or len(region) == 1
        marks = np.random.default_rng(0).integers(1, 1 << 62, (size, 2))
        if size <= _MOST_CELLS_AS_BITS:
            marks = np.array([divmod(1 << cell, 1 << 63) for cell in range(size)], np.int64)
        is_listed = _MOST_CELLS_AS_BITS < size <= MOST_CELLS_FOR_PAIRS and len(self.start) <= _MOST_LISTED
        # Only where a key is the swarm itself, and no hash, can a search that ends by itself prove anything.
        self.has_exact_keys = is_listed or size <= _MOST_CELLS_AS_BITS
        self.tables = Tables(
            nexts, self.distances(self.ends), _NO_PAIRS, _NO_TRIPLES, marks, is_listed, self.must_merge
        )

    def cell(self, number: int) -> Cell:
        return divmod(int(self._places[number]), self._height)

    def distances(self, ends: Sequence[int] | np.ndarray) -> Cells:
        """The fewest moves that bring a particle from each cell to one of the ends."""
        return kernel.distances_to(self.moves, np.asarray(ends, np.uint32))

    def tabulate(self) -> None:
        """Add the table of pairs, and on a very small board that of triples."""
        triples = self._group_distances(3) if self.size <= _MOST_CELLS_FOR_TRIPLES else _NO_TRIPLES
        self.tables = self.tables._replace(pairs=self._group_distances(2), triples=triples)

    def _group_distances(self, members: int) -> np.ndarray:
        table = np.full((self.size,) * members, NEVER, np.uint16)
        table[(self.ends,) * members if self.must_merge else np.ix_(*[self.ends] * members)] = 0
        kernel.spread(table.reshape(-1), self.moves, members)
        return table

    def after(self, swarm: Cells, moves: str) -> Cells:
        return kernel.after(self.moves.nexts, swarm, _numbered(moves))

    def finals(self, moves: str) -> Cells:
        """Where the moves take a particle from each cell."""
        return kernel.finals(self.moves.nexts, _numbered(moves))

    def tables_for(self, ends: np.ndarray) -> Tables:
        """The tables for bringing every particle to any of these cells, in place of the board's own goal."""
        return self.tables._replace(far=self.distances(ends), pairs=_NO_PAIRS, triples=_NO_TRIPLES, must_merge=False)

    def hardest_pair(self) -> tuple[int, int, int]:
        """Moves that two of the particles need, or ENDLESS; and those two. Without the table this is a weaker bound."""
        count, far = len(self.start), self.tables.far
        if len(self.tables.pairs):
            furthest = self.tables.pairs[:count, :count].max(axis=1)
            second = int(self.tables.pairs[first := int(furthest.argmax()), :count].argmax())
            if first == second and count > 1 and furthest[first] == NEVER and self.must_merge:
                second = first - 1 if first else 1
            return ENDLESS if furthest[first] == NEVER else int(furthest[first]), first, second
        first = second = int(far[:count].argmax())
        if far[first] == ENDLESS or not (self.is_step and self.must_merge):
            return int(far[first]), first, second
        # Steps can be undone, so the distance is the same both ways; and a move takes at most two from it.
        second = int(self.distances([first])[:count].argmax())
        apart = self.distances([second])[:count]
        if apart.max() == ENDLESS:
            return ENDLESS, first, second
        return max(int(far[first]), (int(apart.max()) + 1) // 2), int(apart.argmax()), second


def _numbered(moves: str) -> Way:
    return np.frombuffer(moves.translate(_NUMBERS).encode(), np.uint8)
