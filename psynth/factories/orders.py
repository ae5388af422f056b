"""The orders in which a shape can be put together, found by taking it apart.

Neighbours bond only if unlike, so a shape's species alternate like a chessboard's. A tile comes in along a straight
lane, which must be clear, and may pass tiles of its own species but none of the other.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from math import inf
from operator import or_

from psynth.model.geometry import STEPS, Box, Cell, axis_of, is_forward
from psynth.timing import OutOfTime, clock


def bits(tiles: int) -> Iterator[int]:
    while tiles:
        yield (lowest := tiles & -tiles)
        tiles ^= lowest


class Stencil:
    """A shape whose sets of tiles are masks; a single tile is one bit."""

    def __init__(self, cells: Iterable[Cell], deadline: float = inf) -> None:
        cells = set(cells)
        self._stride, self._deadline = max(x for x, _ in cells) + 2, deadline
        self.cells = {1 << y * self._stride + x: (x, y) for x, y in sorted(cells)}
        self.whole = sum(self.cells)
        self._blockers = {
            move: {tile: self._in_the_way(cell, step) for tile, cell in self.cells.items()}
            for move, step in STEPS.items()
        }
        self._has_order = dict.fromkeys(self.cells, True)
        self._has_joins: dict[int, bool] = {}
        self._last_in: dict[tuple[int, str], list[int]] = {}
        self._fronts: dict[tuple[int, str], list[int]] = {}
        self._splits: dict[int, list[tuple[int, str]]] = {}

    def _in_the_way(self, cell: Cell, step: Cell) -> int:
        found = 0
        for tile, (x, y) in self.cells.items():
            dx, dy = cell[0] - x, cell[1] - y
            behind, beside = dx * step[0] + dy * step[1], abs(dx * step[1] + dy * step[0])
            found |= tile * (behind > 0 and (beside == 0 or (beside == 1 and behind % 2 == 0)))
        return found

    def size(self, tiles: int) -> Box:
        return Box(*(max(side) - min(side) + 1 for side in zip(*map(self.cells.__getitem__, bits(tiles)))))

    def front(self, tiles: int, move: str) -> list[int]:
        """The foremost tile of each lane, from the lowest lane up."""
        if (tiles, move) not in self._fronts:
            in_order = list(bits(tiles))[:: 1 if is_forward(move) else -1]
            lanes = {self.cells[tile][1 - axis_of(move)]: tile for tile in in_order}
            self._fronts[tiles, move] = [lanes[lane] for lane in sorted(lanes)]
        return self._fronts[tiles, move]

    def around(self, tiles: int) -> int:
        return tiles << 1 | tiles >> 1 | tiles << self._stride | tiles >> self._stride

    def _reached(self, start: int, tiles: int, enough: int) -> int:
        """Flood the tiles from the start, until that covers `enough` or ends."""
        while enough & ~start and (more := self.around(start) & tiles & ~start):
            start |= more
        return start

    def _parts(self, tiles: int) -> Iterator[int]:
        while tiles:
            yield (part := self._reached(tiles & -tiles, tiles, tiles))
            tiles ^= part

    def stays_whole(self, tiles: int, without: int) -> bool:
        rest = tiles & ~without
        touching = self.around(without) & rest
        return bool(rest) and not touching & ~self._reached(touching & -touching, rest, touching)

    def last_in(self, tiles: int, move: str) -> list[int]:
        """The tiles that this move could add to all the others."""
        if (tiles, move) not in self._last_in:
            blockers = self._blockers[move]
            free = (tile for tile in bits(tiles) if not blockers[tile] & tiles)
            self._last_in[tiles, move] = [tile for tile in free if self.stays_whole(tiles, tile)]
        return self._last_in[tiles, move]

    def _is_free(self, tile: int, tiles: int) -> bool:
        return any(not blockers[tile] & tiles for blockers in self._blockers.values())

    def has_order(self, tiles: int) -> bool:
        """Whether these can be put together one tile at a time. The answer is exact."""
        if tiles not in self._has_order:
            if clock() > self._deadline:
                raise OutOfTime
            self._has_order[tiles] = self._sought(tiles)
        return self._has_order[tiles]

    def _sought(self, tiles: int) -> bool:
        by_neighbours = sorted(((self.around(tile) & tiles).bit_count(), tile) for tile in bits(tiles))
        is_first = True
        for neighbours, tile in by_neighbours:
            if self._is_free(tile, tiles) and self.stays_whole(tiles, tile):
                if self.has_order(tiles ^ tile):
                    return True
                # Any order still works once a leaf is left out of it, so there is no other choice to try.
                if neighbours == 1 or (is_first and self.knot(tiles)):
                    return False
                is_first = False
        return False

    def knot(self, tiles: int) -> int:
        """Some tiles of which none can come last, if there are any: each is shut in by the others, or links them."""
        parts = {tile: [] if self.stays_whole(tiles, tile) else list(self._parts(tiles ^ tile)) for tile in bits(tiles)}
        knot, before = tiles, 0
        while knot != before:
            before = knot
            for tile in bits(before):
                if self._is_free(tile, knot) and sum(bool(part & knot) for part in parts[tile]) < 2:
                    knot ^= tile
        return knot

    def splits(self, tiles: int) -> list[tuple[int, str]]:
        """Sub-assemblies that a move could join to the rest: those beyond a straight cut, or beyond a single tile."""
        if tiles not in self._splits:
            cells = [(tile, self.cells[tile]) for tile in bits(tiles)]
            cuts = {(axis, cell[axis]) for _, cell in cells for axis in (0, 1)}
            sides = [sum(tile for tile, cell in cells if cell[axis] < at) for axis, at in sorted(cuts)]
            remains = [*sides, *(tiles ^ side for side in sides)]
            remains += [tiles ^ tile for tile, _ in cells if not self.stays_whole(tiles, tile)]
            halves = {part for rest in remains for part in self._parts(rest) if self.stays_whole(tiles, part)}
            self._splits[tiles] = [
                (half, move)
                for half in sorted(halves | {tiles ^ half for half in halves})
                if 1 < half.bit_count() < len(cells) - 1
                for move, blockers in self._blockers.items()
                if not reduce(or_, map(blockers.__getitem__, bits(half))) & (tiles ^ half)
            ]
        return self._splits[tiles]

    def can_be_made(self, tiles: int) -> bool:
        """One tile at a time, or from two sub-assemblies that can be made. Not every way of joining is tried."""
        if tiles not in self._has_joins:
            self._has_joins[tiles] = self.has_order(tiles) or any(
                self.can_be_made(half) and self.can_be_made(tiles ^ half) for half, _ in self.splits(tiles)
            )
        return self._has_joins[tiles]
