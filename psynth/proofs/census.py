"""What a census can take on, and what it establishes. A census tries every picture of every grid of a counter's box."""

from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeGuard

from psynth.formats import fields
from psynth.formats.kinds.counter import MAX_PERIOD
from psynth.model.errors import InputError
from psynth.model.geometry import Box, axis_of
from psynth.model.specs import ANY_NUMBER, CounterSpec, Spec

VERSION = 1  # of the order of the grids, and of what is counted in them
MOST_CELLS = 63  # inside the ring: a board is one signed word
MOST_OPEN_CELLS = 40  # those that no template fixes
MOST_WIDTH = 20  # all ways to fill a row are listed

# For each period from 2 to the spec's, the number of cycles in the grids that are one room and touch all four sides.
Cycles = Mapping[int, int]


class Census(NamedTuple):
    """A box holds no counter whose pieces are in these ranges. A second count must find the same `cycles`."""

    particles: range
    sliders: range
    cycles: Cycles

    @property
    def is_for_any_pieces(self) -> bool:
        return self.particles == self.sliders == ANY_NUMBER

    def covers(self, spec: CounterSpec) -> bool:
        pairs = (self.particles, spec.particles), (self.sliders, spec.sliders)
        return all(wanted[0] in counted and wanted[-1] in counted for counted, wanted in pairs)


class Tried:
    """The ranges of a box's grids that are known to hold no counter, and their cycles."""

    def __init__(self) -> None:
        self.cycles = Counter[int]()
        self._edges: list[int] = []  # where each range begins and ends

    def add(self, grids: range, cycles: Cycles) -> bool:
        """Returns whether it is new. One that overlaps another is left out, or it would be counted twice."""
        place = bisect(self._edges, grids.start)
        if place % 2 or place != bisect(self._edges, grids.stop - 1):
            return False
        self._edges = sorted({*self._edges} ^ {grids.start, grids.stop})
        self.cycles.update(cycles)
        return True

    def gaps(self, grids: int) -> Iterator[range]:
        edges = [0, *self._edges, grids]
        return filter(None, map(range, edges[::2], edges[1::2]))


def applies(spec: Spec) -> TypeGuard[CounterSpec]:
    """Whether the spec is of the kind that a census can settle. It does not see hazards."""
    return isinstance(spec, CounterSpec) and not spec.tilt_table


def grids_of(spec: CounterSpec, box: Box) -> int:
    """The number of a box's grids, which is 0 if the template would open the ring."""
    fixed = spec.bounds.fixed_cells(box)
    if not all(fixed.get(cell, True) for cell in box.ring()):
        return 0
    return 1 << sum(cell not in fixed for cell in box.interior())


def can_take(spec: CounterSpec, box: Box) -> bool:
    is_small = 3 <= box.width <= MOST_WIDTH and 0 < (box.width - 2) * (box.height - 2) <= MOST_CELLS
    return is_small and len(set(map(axis_of, spec.clock))) == 2 and grids_of(spec, box) <= 1 << MOST_OPEN_CELLS


def written_cycles(cycles: Cycles) -> dict[str, int]:
    return {str(period): cycles[period] for period in sorted(cycles)}


def read_cycles(value: object) -> Cycles:
    given = fields.mapping(value, "cycles")
    if not all(key.isascii() and key.isdigit() and len(key) <= len(str(MAX_PERIOD)) for key in given):
        raise InputError("cycles must have periods as its keys")
    return {int(period): fields.integer(number, "cycles", 1, 2**63) for period, number in given.items()}
