"""Shapes in a line, each as near to the one before as a wall allows, in the least box.

A shape is some rooms round an *anchor*: a stretch of the line, from x = 0 on. Only the gaps between anchors are
limited, so a shape may reach far over or under its neighbours.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from psynth.builders.counters.drums import Room, around
from psynth.model.geometry import Box
from psynth.timing import check_time

_BEAM = 1000  # lines that go on from each anchor: 100 gives a clock of half as much area again, and 5,000 none smaller
_FAR = 1 << 28

Ints = NDArray[np.int32]


class Shape(Protocol):
    @property
    def rooms(self) -> Sequence[Room]: ...

    @property
    def width(self) -> int:
        """The width of its anchor."""

    @property
    def pieces(self) -> int: ...


S = TypeVar("S", bound=Shape)


class Limits(NamedTuple):
    gaps: range
    box: Box
    area: int
    pieces: int


class Lineup(NamedTuple, Generic[S]):
    """Shapes in a row.

    `placed` has each shape with its anchor's x. `front` is the last free cell at each height, from `end`.
    """

    placed: tuple[tuple[S, int], ...]
    reach: Room
    end: int
    pieces: int
    front: Ints

    @property
    def box(self) -> Box:
        return Box(self.reach.right - self.reach.left + 3, self.reach.top - self.reach.bottom + 3)


class _Choices(Generic[S]):
    """The shapes for one place in the line. `backs` have the first cell at each height that must not be free."""

    def __init__(self, shapes: Sequence[S], heights: Ints) -> None:
        self.shapes = shapes
        self.reaches = np.array([around(shape.rooms) for shape in shapes]).T
        self.pieces = np.array([shape.pieces for shape in shapes])
        self.backs, self.fronts = (np.full((len(shapes), len(heights)), far, np.int32) for far in (_FAR, -_FAR))
        for shape, back, front in zip(shapes, self.backs, self.fronts):
            for left, bottom, right, top in shape.rooms:
                low, high = heights.searchsorted([bottom, top + 1])
                np.minimum(back[low:high], left - 1, out=back[low:high])
                np.minimum(back[low - 1 : high + 1], left, out=back[low - 1 : high + 1])
                np.maximum(front[low:high], right, out=front[low:high])

    def fitting(self, line: Lineup[S], limits: Limits) -> Iterator[tuple[int, int, int]]:
        """The area with each that can follow the line; its number; and the gap before it."""
        gaps = np.maximum((line.front - self.backs).max(axis=1) + 1, limits.gaps[0] * bool(line.placed))
        (left, bottom, right, top), x = self.reaches, line.end + gaps
        widths = np.maximum(line.reach.right, x + right) - np.minimum(line.reach.left, x + left) + 3
        heights = np.maximum(line.reach.top, top) - np.minimum(line.reach.bottom, bottom) + 3
        fits = (gaps <= limits.gaps[-1]) & (widths <= limits.box.width) & (heights <= limits.box.height)
        (numbers,) = np.nonzero(fits & (widths * heights <= limits.area) & (line.pieces + self.pieces <= limits.pieces))
        return zip((widths * heights)[numbers].tolist(), numbers.tolist(), gaps[numbers].tolist())

    def after(self, line: Lineup[S], number: int, gap: int) -> Lineup[S]:
        shape, x = self.shapes[number], line.end + gap
        reach = around((line.reach, Room(*self.reaches[:, number].tolist()).moved(x, 0)))
        front = np.maximum(np.maximum(line.front - gap, self.fronts[number]) - shape.width, -_FAR)
        return Lineup((*line.placed, (shape, x)), reach, x + shape.width, line.pieces + shape.pieces, front)


def lined_up(shapes: Mapping[range, Sequence[S]], places: int, limits: Limits) -> Lineup[S] | None:
    """One shape for each of some runs of places that cover them all. It is a beam search, from left to right."""
    rooms = {room for each in shapes.values() for shape in each for room in shape.rooms}
    heights = np.array(sorted({y for _, bottom, _, top in rooms for y in (bottom - 1, bottom, top, top + 1)}), np.int32)
    choices = {run: _Choices(each, heights) for run, each in shapes.items() if each}
    steps = defaultdict[int, list[tuple[tuple[int, int, int], Lineup[S], _Choices[S]]]](list)
    beam: list[Lineup[S]] = [Lineup((), Room(0, 0, 0, 0), 0, 0, np.full(len(heights), -_FAR, np.int32))]
    for place in range(places):
        for line in beam:
            check_time()
            for run, choice in (item for item in choices.items() if item[0].start == place):
                found = list(choice.fitting(line, limits))
                if found and run.stop == places:
                    found = [min(found)]
                    limits = limits._replace(area=found[0][0])
                steps[run.stop] += [(step, line, choice) for step in found]
        smallest = sorted(steps.pop(place + 1, ()), key=lambda each: each[0])[:_BEAM]
        beam = [choice.after(line, number, gap) for (_, number, gap), line, choice in smallest]
    return next(iter(beam), None)
