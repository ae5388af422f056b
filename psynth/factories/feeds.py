"""A tile's way from its hopper to its part.

All hoppers start at once, but the first part takes time to get anywhere. So a *timed* feed takes just as long, and a
*looped* one takes its tile back on every cycle until a part stands in the lane.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, count, islice, takewhile
from typing import NamedTuple

import numpy as np

from psynth.factories.delays import SLANTED, STRAIGHT
from psynth.factories.floors import IDLE, Floor, Part, Site, phase_at
from psynth.factories.hoppers import Hopper, hoppers

_CHOICES, _STEPS_A_MOVE, _FIRST_STEPS = 2, 8, 60
_HABIT, _FREE_MOVES = 10.0, 6  # the pull of a delay line's stride, until so few moves are left
_LONGEST_SLIDE, _MOST_FITS = 12, 6


_CELLS_OF_A_BYTE = [
    np.array([[byte >> 2 * cell + species & 1 for cell in range(4)] for byte in range(256)], np.uint8)
    .view(np.uint32)
    .ravel()
    for species in (0, 1)
]


class Lane(NamedTuple):
    """The lane of a tile that is caught.

    For a tile that is caught: how far it may come, so as to arrive after its part; and what it must not pass.
    """

    distances: range
    rests: int


class Feed(NamedTuple):
    """Cells by their numbers. Each slide is its phase and its cells from its end back to its start.

    In a looped feed, a tile that is not caught goes on through the cells of `loop`, and waits in the last for a move.
    """

    species: int
    slides: list[tuple[int, range]]
    stock: list[int]
    walls: list[int]
    loop: range = range(0)

    def added_to(self, site: Site, floor: Floor, is_caught: bool) -> Floor:
        """A tile that is caught needs no stop, and rests with its part."""
        stopped, (first, lane) = self.slides[is_caught:], self.slides[-1]
        stock = site.mask(self.stock, self.species)
        walls = site.both(site.mask([*self.walls, *(way[0] - way.step for _, way in stopped)]))
        free = site.both(site.mask(chain(self.loop, *(way for _, way in self.slides))) | stock)
        shut = floor.shut | walls | site.both(stock)
        floor = floor._replace(solid=floor.solid | walls, free=floor.free | free, shut=shut, stock=floor.stock | stock)
        for phase in range(4):
            later = (phase - first) % 4
            rests = [*self.stock[: later > 0], *(way[0] for own, way in stopped if own == phase)]
            rests += self.loop[-1:] if later < 2 else ()
            passes = [*rests, *(cell for own, way in self.slides if own == phase for cell in way[:-1])]
            passes += chain(lane[:-1], self.loop) if self.loop and later in (0, 2) else ()
            claims = [site.claim(site.mask(cells, self.species)) for cells in (rests, passes)]
            floor = floor.with_traffic(phase, *claims).with_traffic(IDLE + phase, *claims)
        return floor


@contextmanager
def _marked(marks: list[tuple[bytearray, int]]) -> Iterator[None]:
    for cells, cell in marks:
        cells[cell] += 1
    yield
    for cells, cell in marks:
        cells[cell] -= 1


class _Lazy(dict[int, bytearray]):
    def __init__(self, masks: tuple[int, ...], unpacked: Callable[[int], bytearray]) -> None:
        self._masks, self._unpacked = masks, unpacked

    def __missing__(self, index: int) -> bytearray:
        return self.setdefault(index, self._unpacked(self._masks[index]))


class Router:
    """A depth-first search backwards from one tile, on a floor that it holds as a byte for each cell."""

    def __init__(self, site: Site, floor: Floor, tile: Part, copies: int, rng: random.Random) -> None:
        self._site, self._age, self._copies, self._rng = site, tile.age, copies, rng
        self._end, self._species = divmod(tile.mask.bit_length() - 1, 2)
        self._steps = [step // 2 for step in site.steps]
        self._solid, self._free, self._shut = map(self._bytes, (floor.solid, floor.free | floor.reserved, floor.shut))
        self._rests, self._passes = (_Lazy(masks, self._bytes) for masks in (floor.rests, floor.passes))
        self._stride: tuple[int, ...] = SLANTED[0]
        self._slides: list[tuple[int, range]] = []
        self._pull, self._noise, self._patience, self._oldest = [0.0] * 4, 0.0, 0, 0

    def _bytes(self, mask: int) -> bytearray:
        size = self._site.box.area // 4 + 1
        data = np.frombuffer((mask & (1 << 8 * size) - 1).to_bytes(size, "little"), np.uint8)
        return bytearray(_CELLS_OF_A_BYTE[self._species].take(data))

    def timed(self, lane: Lane | None, oldest: int, headings: Sequence[int]) -> Feed | None:
        """A feed that sets out in the first cycle, which starts at the age `oldest`, and leans to some heading."""
        rng = self._rng
        heading, lean = rng.choice(headings), rng.uniform(0.6, 1.8)
        self._pull = [{heading: lean, (heading + 2) % 4: -lean}.get(phase, 0.0) for phase in range(4)]
        stride = rng.choice(STRAIGHT if len(headings) == 2 or rng.random() < 0.3 else SLANTED)
        self._stride = stride[-heading:] + stride[:-heading]
        self._noise, self._oldest = rng.uniform(1, 4), oldest
        self._patience = _FIRST_STEPS + _STEPS_A_MOVE * (oldest - self._age)
        if lane is None:
            return self._stopped(self._end, self._age)
        return self._slid(self._end, self._age, lane.distances, self._bytes(lane.rests))

    def looped(self, lane: Lane) -> Feed | None:
        phase, end, free, solid = phase_at(self._age), self._end, self._free, self._solid
        out, turn, home = (IDLE + (phase + later) % 4 for later in range(3))
        forward, down, in_the_way = self._steps[phase], self._steps[phase - 3], self._bytes(lane.rests)
        self._noise = self._rng.uniform(1, 4)

        def is_clear(cell: int) -> bool:
            return not (self._shut[cell] or self._rests[out][cell] or self._rests[home][cell])

        corners = [
            cell
            for cell in takewhile(is_clear, range(end, end + forward * lane.distances.stop, forward))
            if not (free[cell + forward] or free[cell + down] or self._passes[out][cell] or self._passes[turn][cell])
        ]
        if not corners:
            return None
        corner = min(corners[:4], key=lambda c: self._noise * self._rng.random() - solid[c + forward] - solid[c + down])
        way = takewhile(lambda cell: is_clear(cell) and not in_the_way[cell], count(end, -forward))
        longest = len(list(islice(way, lane.distances.stop)))
        tops = [d for d in lane.distances if d <= longest and not free[end - d * forward]]
        loop, walls = range(end, corner + forward, forward), [corner + forward, corner + down]
        with _marked([(free, cell) for cell in loop] + [(self._shut, cell) for cell in walls]):
            found = self._from_a_hopper(end, phase, tops[: 3 * _MOST_FITS], IDLE)
        return found and found._replace(walls=found.walls + walls, loop=loop)

    def _stopped(self, end: int, age: int) -> Feed | None:
        phase = phase_at(age)
        stop, rests, passes = end + self._steps[phase], self._rests[phase], self._passes[phase]
        if self._free[stop] or rests[end] or passes[end]:
            return None
        with _marked([(self._solid, stop), (self._shut, stop), (passes, end)]):
            return self._slid(end, age, range(_LONGEST_SLIDE * (2 if len(self._slides) < 4 else 1)), rests)

    def _slid(self, end: int, age: int, distances: range, in_the_way: bytearray) -> Feed | None:
        phase, free = phase_at(age), self._free
        back, ahead, busy = -self._steps[phase], self._steps[phase - 1], self._passes[(phase - 1) % 4]
        starts, cell, price = [], end, 0.0
        habit = (
            self._stride[-age % len(self._stride)] if self._oldest - age > _FREE_MOVES and len(self._slides) > 1 else -1
        )
        for distance in range(distances.stop):
            if self._shut[cell]:
                break
            if distance in distances and not (busy[cell] or free[cell + ahead]):
                extra = 1.5 * (not self._solid[cell + ahead]) - _HABIT * (distance == habit)
                starts.append((price + extra + self._noise * self._rng.random(), distance))
            if in_the_way[cell]:
                break
            cell += back
            price += (0.3 if free[cell] else 1) - self._pull[phase] * (distance < 3)
        self._patience -= 1
        distances_by_price = [distance for _, distance in sorted(starts)]
        if age > self._oldest - 4:
            self._patience -= 2
            if found := self._from_a_hopper(end, phase, list(filter(None, distances_by_price))[:_MOST_FITS], 0):
                return found
        # The cheapest are near, where it is crowded, so a few of the others are tried too.
        others = distances_by_price[_CHOICES:]
        others = self._rng.sample(others, min(len(others), 1 if len(self._slides) > 1 else 3))
        for distance in distances_by_price[:_CHOICES] + others if age < self._oldest else ():
            if self._patience < 0:
                break
            self._slides.append((phase, way := range(end, end + back * (distance + 1), back)))
            passed = ((self._passes[phase], cell) for cell in way[:-1])
            with _marked([(self._rests[phase], end), *passed, *((free, cell) for cell in way)]):
                found = self._stopped(way[-1], age + 1)
            self._slides.pop()
            if found:
                return found
        return None

    def _from_a_hopper(self, end: int, phase: int, distances: list[int], layer: int) -> Feed | None:
        """A feed that starts at a hopper.

        Only on the move before it sets out is a tile sure to be at its hopper's top while later stages work.
        """
        back, fits = -self._steps[phase], list[tuple[float, Feed]]()
        busy = [self._passes[(phase - 1) % 4], *(self._passes[layer + (phase + later) % 4] for later in (1, 2))]
        for distance in distances:
            way = range(end, end + back * (distance + 1), back)
            if self._free[top := way[-1]] or any(cells[top] for cells in busy) or len(fits) > 3 * _MOST_FITS:
                continue
            with _marked([(self._free, cell) for cell in way[:-1]]):
                for placed in filter(None, (self._placed(hopper, top) for hopper in hoppers(self._copies, phase))):
                    price = (
                        distance + sum(not self._solid[wall] for wall in placed[1]) + self._noise * self._rng.random()
                    )
                    fits.append((price, Feed(self._species, [*self._slides, (phase, way)], *placed)))
        return min(fits, key=lambda fit: fit[0])[1] if fits else None

    def _placed(self, hopper: Hopper, top: int) -> tuple[list[int], list[int]] | None:
        """Each of a hopper's cells is beside an earlier one, so the ring is met before the end of the bytes."""
        width, free, shut = self._site.box.width, self._free, self._shut
        for x, y in hopper.cells:
            if free[cell := top + x + y * width] or shut[cell]:
                return None
        walls = [top + x + y * width for x, y in hopper.walls]
        return None if any(map(free.__getitem__, walls)) else ([top + x + y * width for x, y in hopper.cells], walls)
