"""Drums: two shafts full of items but for one hole, round which the items go, one place in each cycle.

Drawn for dlur, the shafts lie one over the other, and an item is a block of particles and sliders:

    #########      On d the top left item drops into the hole, and on l the upper shaft follows it.
    #0 1 2 3#      On u the bottom right item rises, and on r the lower shaft follows that.
    #. 6 5 4#      So item 1 is now where item 0 was.
    #########

That takes an odd number of items. For each more, one shaft *overhangs* the other by a place at both ends.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from psynth.model.geometry import Cell

PARTICLE_MARK, SLIDER_MARK, EITHER = "1", "0", "?"


class Room(NamedTuple):
    """A rectangle of free cells, by its first and last column and row."""

    left: int
    bottom: int
    right: int
    top: int

    @staticmethod
    def between(first: Cell, second: Cell) -> "Room":
        (left, right), (bottom, top) = (sorted(ends) for ends in zip(first, second))
        return Room(left, bottom, right, top)

    def moved(self, dx: int, dy: int) -> "Room":
        return Room(self.left + dx, self.bottom + dy, self.right + dx, self.top + dy)

    def cells(self) -> Iterator[Cell]:
        return ((x, y) for y in range(self.top, self.bottom - 1, -1) for x in range(self.left, self.right + 1))


def around(rooms: Iterable[Room]) -> Room:
    lefts, bottoms, rights, tops = zip(*rooms)
    return Room(min(lefts), min(bottoms), max(rights), max(tops))


@dataclass(frozen=True)
class Drum:
    """An item is `length` cells along the shafts and `height` across. The hole's bottom-left cell is (0, 0).

    One that `has_rod` has a row between its shafts, for the rod that can stop it.
    """

    items: int
    length: int
    height: int
    has_rod: bool = False
    is_upper_longer: bool = False
    most_places: int | None = None  # of the shorter shaft

    @property
    def places(self) -> int:
        """The places of the shorter shaft."""
        return min((self.items + 1) // 2, self.most_places or self.items)

    @property
    def overhang(self) -> int:
        return self.items + 1 - 2 * self.places

    @property
    def upper(self) -> range:
        """The numbers of the items that rest in the upper shaft."""
        return range(self.places + self.overhang * self.is_upper_longer)

    @property
    def lower(self) -> range:
        return range(len(self.upper), self.items)

    def shafts(self) -> Iterator[Room]:
        for is_upper in (False, True):
            over, bottom = self.overhang * (is_upper == self.is_upper_longer), self._bottom(is_upper)
            yield Room(-over * self.length, bottom, (self.places + over) * self.length - 1, bottom + self.height - 1)

    def _bottom(self, is_upper: bool) -> int:
        return (self.height + self.has_rod) * is_upper

    def corner(self, number: int, lead: int) -> Cell:
        """Where that item is, so many moves into a cycle. From l on, the items have their next numbers."""
        is_upper, is_left = number in self.upper, lead >= 2
        over = self.overhang * (is_upper == self.is_upper_longer)
        place = number - over * is_left if is_upper else self.items - number - (over + 1) * is_left
        return place * self.length, self._bottom(is_upper)

    def crossing(self, lead: int) -> int | None:
        """The item that is then in the other shaft, if the drum steps."""
        return {1: self.upper[0], 2: self.upper[-1]}.get(lead)


def tiled(marks: str) -> str | None:
    """A row of an item with each EITHER decided, so that sliders can be laid. They are preferred, as they are dark."""
    rests: list[str | None] = [*[None] * len(marks), "", None]
    for at in reversed(range(len(marks))):
        if PARTICLE_MARK not in marks[at : at + 2] and (rest := rests[at + 2]) is not None:
            rests[at] = 2 * SLIDER_MARK + rest
        elif marks[at] != SLIDER_MARK and (rest := rests[at + 1]) is not None:
            rests[at] = PARTICLE_MARK + rest
    return rests[0]
