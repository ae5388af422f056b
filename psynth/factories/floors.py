"""A factory in the making, laid out backwards from its exit, one move at a time.

A set of cells is an integer with two bits for each cell, one for each species. A tile has its own bit, and an obstacle
both. All stages work at once, so for each move of the clock a floor keeps where pieces rest and where they pass. Moving
pieces keep their distances, which leaves one fault: a piece passes over one at rest, or beside an unlike one.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from psynth.factories.hoppers import CLOCK
from psynth.factories.orders import Stencil, bits
from psynth.model.geometry import STEPS, Box, Cell

IDLE = 4


def phase_at(age: int) -> int:
    """Which of the clock's moves comes so many before the one on which a part leaves."""
    return -age % 4


def shifted(mask: int, by: int) -> int:
    return mask << by if by >= 0 else mask >> -by


class Part(NamedTuple):
    """Some of the shape's tiles, at rest after the move of this age. `origin` is the bit of the shape's (0, 0)."""

    age: int
    tiles: int
    origin: int
    mask: int
    line: int = 0  # tells the lines of sub-assemblies apart

    @property
    def phase(self) -> int:
        return phase_at(self.age)


class Slide(NamedTuple):
    """A line's last slide in one phase, with the claims of its end and of all its way."""

    line: int
    phase: int
    distance: int
    end: int
    way: int


class Floor(NamedTuple):
    """The part of a factory that has been laid out, as bit masks.

    `solid` cells must be obstacles, `free` ones must not, and `shut` ones cannot be passed through.

    `rests` and `passes` have a mask for each phase. From IDLE on come the same four for the feeds alone. A tile that
    waits for its first part never meets a later stage, and those are all that a floor has when its feed is placed.
    """

    solid: int
    free: int
    shut: int
    rests: tuple[int, ...] = (0,) * 8  # where no tile may pass
    passes: tuple[int, ...] = (0,) * 8  # where none may rest
    stock: int = 0  # the tiles in the hoppers
    oldest: int = 0  # the age of the factory's first move, once something depends on it
    # These are not yet in `passes`, since the next part may come to rest where this one has already been.
    recent: tuple[Slide, ...] = ()
    reserved: int = 0  # where other lines mean to go, so that no stop may stand there

    def with_traffic(self, phase: int, rests: int, passes: int) -> "Floor":
        def more(masks: tuple[int, ...], mask: int) -> tuple[int, ...]:
            return (*masks[:phase], masks[phase] | mask, *masks[phase + 1 :])

        return self._replace(rests=more(self.rests, rests), passes=more(self.passes, passes))

    def with_slide(self, slide: Slide) -> "Floor":
        kept = tuple(other for other in self.recent if other[:2] != slide[:2])
        replaced = sum(other.way for other in self.recent if other[:2] == slide[:2])
        return self._replace(recent=(*kept, slide)).with_traffic(slide.phase, 0, replaced)

    def settled(self) -> "Floor":
        """The floor with all slides in `passes`."""
        floor = self._replace(recent=())
        for slide in self.recent:
            floor = floor.with_traffic(slide.phase, 0, slide.way)
        return floor


class Site:
    """A box with room to spare, in which the whole shape waits at `corner` to leave by the right side."""

    def __init__(self, stencil: Stencil, box: Box, corner: Cell) -> None:
        self.stencil, self.box = stencil, box
        self._row, self._even = 2 * box.width, (4**box.area - 1) // 3
        self.steps = [self._offset(STEPS[move]) for move in CLOCK]
        self._bits = {tile: self._offset(cell) + sum(cell) % 2 for tile, cell in stencil.cells.items()}
        origin, way = self._offset(corner), 0
        for tile, (x, _) in stencil.cells.items():
            way |= (4 ** (box.width - corner[0] - x) - 1) // 3 << self._bits[tile] + origin
        ring, free = self.both(self.mask(y * box.width + x for x, y in box.ring())), self.both(way)
        self.whole = Part(1, stencil.whole, origin, self._placed(stencil.whole, origin))
        to_the_ring = box.width - corner[0] - stencil.size(stencil.whole).width
        leaving = Slide(0, 0, to_the_ring, self.claim(self.whole.mask << 2 * to_the_ring), self.claim(way))
        self.start = Floor(ring & ~free, free, ring, recent=(leaving,))
        self._counted = 3 * self._even & ~(ring | free) | self.both(self.whole.mask)

    def _offset(self, cell: Cell) -> int:
        return 2 * cell[0] + self._row * cell[1]

    def _placed(self, tiles: int, origin: int) -> int:
        return shifted(sum(1 << self._bits[tile] for tile in bits(tiles)), origin)

    def mask(self, numbers: Iterable[int], species: int = 0) -> int:
        """Tiles in these cells, which are numbered row by row."""
        data = bytearray(self.box.area // 4 + 1)
        for number in numbers:
            data[number >> 2] |= 1 << 2 * (number & 3) + species
        return int.from_bytes(data, "little")

    def swept(self, corners: Sequence[Cell], block: Box) -> int:
        """The cells that a block covers, as it slides from one of these corners to the next."""
        cells = np.zeros((self.box.height, self.box.width, 2), bool)
        for pair in pairwise(corners):
            (left, right), (bottom, top) = (
                (max(0, min(ends)), max(0, max(ends) + side)) for *ends, side in zip(*pair, block)
            )
            cells[bottom:top, left:right] = True
        return int.from_bytes(np.packbits(cells, bitorder="little").tobytes(), "little")

    def corner(self, part: Part) -> Cell:
        """The bottom left of the part's own tiles."""
        left, bottom = map(min, zip(*map(self.stencil.cells.__getitem__, bits(part.tiles))))
        y, x = divmod((part.origin + self._offset((left, bottom))) // 2, self.box.width)
        return x, y

    def both(self, mask: int) -> int:
        cells = (mask | mask >> 1) & self._even
        return cells | cells << 1

    def claim(self, mask: int) -> int:
        """The bits of all tiles that would collide with these, or bond to them."""
        beside = mask << 2 | mask >> 2 | mask << self._row | mask >> self._row
        return self.both(mask) | (beside & self._even) << 1 | beside >> 1 & self._even

    def split(self, part: Part, tiles: int) -> tuple[Part, Part]:
        """The rest of the part, and these tiles."""
        mask = self._placed(tiles, part.origin)
        return part._replace(tiles=part.tiles ^ tiles, mask=part.mask ^ mask), part._replace(tiles=tiles, mask=mask)

    def is_held(self, floor: Floor, part: Part) -> bool:
        return bool(shifted(part.mask, self.steps[part.phase]) & floor.solid)

    def stops(self, floor: Floor, part: Part, is_high_first: bool) -> Iterator[Floor]:
        """Floors with an obstacle that holds the part. One at either end of its front is least in the way."""
        if self.is_held(floor, part):
            yield floor
            return
        taken, ahead = floor.free | floor.reserved, part.origin + self.steps[part.phase]
        front = [ahead + self._bits[tile] & ~1 for tile in self.stencil.front(part.tiles, CLOCK[part.phase])]
        ends = (
            next((bit for bit in front[::way] if not taken >> bit & 1), 0)
            for way in ((-1, 1) if is_high_first else (1, -1))
        )
        for stop in (1 << bit for bit in dict.fromkeys(ends) if bit):
            yield floor._replace(solid=floor.solid | 3 * stop, shut=floor.shut | 3 * stop)

    def least_distance(self, floor: Floor, part: Part) -> int:
        """How far it must have come, for the parts that pass here on the same move to be gone when it stops."""
        least, step = 0, self.steps[part.phase]
        for slide in floor.recent:
            if slide.phase == part.phase and slide.way & part.mask:
                gap = next((n for n in range(slide.distance + 1) if shifted(part.mask, n * step) & slide.end), 0)
                least = max(least, slide.distance - gap + 1 if gap else max(self.box))
        return least

    def slides(self, floor: Floor, part: Part, distances: range) -> Iterator[tuple[int, Floor, Part]]:
        """Each distance that the part may have come, the floor with that way, and the part one move earlier.

        The floor does not yet have the part at rest, since tiles that come to bond with it must not keep clear of it.
        """
        phase, least = part.phase, max(distances.start, self.least_distance(floor, part))
        back, ahead, end = -self.steps[phase], self.steps[phase - 1], self.claim(part.mask)
        way, mask = part.mask, shifted(part.mask, back * least)
        for power in range(max(0, least - 1).bit_length()):
            way |= shifted(way, back * min(1 << power, least - (1 << power)))
        for distance in () if way & floor.shut else range(least, distances.stop):
            if mask & floor.shut or way & floor.rests[phase]:
                return
            if not mask & floor.passes[(phase - 1) % 4] and shifted(mask, ahead) & ~floor.free:
                slid = floor._replace(free=floor.free | self.both(way | mask))
                slid = slid.with_slide(Slide(part.line, phase, distance, end, self.claim(way)))
                yield distance, slid, Part(part.age + 1, part.tiles, part.origin + back * distance, mask, part.line)
            way |= mask
            mask = shifted(mask, back)

    def resting(self, floor: Floor, part: Part) -> Floor:
        return floor.with_traffic(part.phase, self.claim(part.mask), 0)

    def bounds(self, floor: Floor) -> tuple[int, int, int, int]:
        """The least x and y, and the greatest, of a box that holds all but the way out inside its ring."""
        free = floor.free & self._counted
        used = free | free << 2 | free >> 2 | free << self._row | free >> self._row | floor.solid & self._counted
        bottom, top = ((mask.bit_length() - 1) // self._row for mask in (used & -used, used))
        rows = self.box.height
        while rows > 1:
            rows -= rows // 2
            used = used & (1 << rows * self._row) - 1 | used >> rows * self._row
        left, right = ((mask.bit_length() - 1) // 2 for mask in (used & -used, used))
        return left, bottom, right, top

    def area(self, floor: Floor) -> int:
        left, bottom, right, top = self.bounds(floor)
        return (right - left + 1) * (top - bottom + 1)

    def open_space(self, floor: Floor) -> int:
        """How many cells lie in an untouched block of 3x3, and so might yet be of use to a hopper."""
        row, space = self._row, self._even & ~(floor.solid | floor.free)
        space &= space >> 2 & space >> 4
        space &= space >> row & space >> 2 * row
        space |= space << 2 | space << 4
        return (space | space << row | space << 2 * row).bit_count()
