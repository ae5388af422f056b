"""Closed workspaces side by side in one box. Neighbours share a wall."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from psynth.builders.canvas import check_size
from psynth.model.geometry import Box, Cell
from psynth.model.placing import embedded
from psynth.model.workspace import Workspace


def packed(parts: Sequence[Workspace], within: Box | None = None) -> Workspace:
    """The parts in one box, with the least area that is found, in that box if that can be.

    The readout is the parts', in their order.
    """
    return merged(parts, *packing([part.box for part in parts], within))


def packing(boxes: Sequence[Box], within: Box | None) -> tuple[Box, list[Cell]]:
    """A box that holds these, and the place of each."""
    found = _packings([Box(box.width - 1, box.height - 1) for box in boxes])
    return min(found, key=lambda each: (bool(within and not each[0].fits_in(within)), each[0].area))


def merged(parts: Sequence[Workspace], box: Box, places: Sequence[Cell]) -> Workspace:
    """The parts at their places, unless the box is past the limits."""
    check_size(box, box.area)
    return embedded(parts, box, places)


def _packings(sizes: Sequence[Box]) -> Iterator[tuple[Box, list[Cell]]]:
    """Largest first, each goes to the lowest corner that is left, in strips of several widths; and the same upright."""
    for axis in (0, 1):
        turned = [Box(size[axis], size[1 - axis]) for size in sizes]
        for measure in (lambda size: size, lambda size: size[::-1], lambda size: size.area):
            order = sorted(range(len(sizes)), key=lambda i: measure(turned[i]), reverse=True)
            widest = max(size.width for size in turned)
            for width in dict.fromkeys(max(widest, w) for w in accumulate(turned[i].width for i in order[:8])):
                places = dict(zip(order, _lowest_corners([turned[i] for i in order], width)))
                cells = [(places[i][axis], places[i][1 - axis]) for i in range(len(sizes))]
                yield Box(*(1 + max(cell[a] + size[a] for cell, size in zip(cells, sizes)) for a in (0, 1))), cells


def _lowest_corners(sizes: Sequence[Box], width: int) -> Iterator[Cell]:
    skyline = {0: 0}  # from each x on, how high the strip is filled
    for size in sizes:
        bottom, left = min(
            (max(y for at, y in skyline.items() if x <= at < x + size.width), x)
            for x in skyline
            if x + size.width <= width
        )
        right = left + size.width
        beyond = skyline[max(x for x in skyline if x <= right)]
        skyline = {x: y for x, y in skyline.items() if not left <= x < right} | {
            left: bottom + size.height,
            right: beyond,
        }
        yield left, bottom
