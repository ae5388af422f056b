"""Which boxes a search may use, and which of them must be empty for a claim to hold."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from psynth.model.errors import InputError
from psynth.model.geometry import Box
from psynth.model.specs import BaseSpec, SearchSpec
from psynth.proofs.kinds import counting_for

MAX_AREA = 4096
# Pairs of pieces, summed over all moves of all rows: the formula's size is proportional to it.
MAX_PAIR_MOVES = 200_000


@dataclass(frozen=True)
class Region:
    """The boxes from `least` to `most`, in both directions.

    A design still fits when its box grows, unless the spec says otherwise: then `monotone` is false, and
    an empty box says nothing of those inside it.
    """

    least: Box
    most: Box | None
    monotone: bool

    @staticmethod
    def of(spec: SearchSpec) -> "Region":
        check_formula_size(spec)
        return Region.of_any_formula(spec)

    @staticmethod
    def of_any_formula(spec: SearchSpec) -> "Region":
        """The region, with no limit on the formula's size, for a search that can do without SAT."""
        bounds, least = spec.bounds, smallest_box(spec)
        given, most = bounds.size or bounds.max_size, largest_box(spec)
        if most and given and (not most.fits_in(given) or bounds.size not in (None, most)):
            raise InputError(f"the template is {most}, which does not match the box {given}")
        if (most or least).area > MAX_AREA:
            raise InputError(f"the box {most or least} is past the search's limit of {MAX_AREA:,} cells")
        if most and not least.fits_in(most):
            lack = "narrow" if most.width < least.width else "low"
            raise InputError(f"the box {most} is too {lack}: it takes at least {least} to hold {_contents(spec)}")
        return Region(bounds.size or least, most, spec.can_grow)

    def holds(self, box: Box) -> bool:
        return self.least.fits_in(box) and (self.most is None or box.fits_in(self.most))

    def clipped(self, box: Box) -> Box:
        """The nearest box of the region."""
        most = self.most or box
        return Box(*(max(low, min(side, high)) for low, side, high in zip(self.least, box, most)))

    def widest(self, below_area: int) -> Iterator[Box]:
        """The staircase: for each height, the widest box of less than this area."""
        tallest = (below_area - 1) // self.least.width
        for height in range(self.least.height, min(tallest, self.most.height if self.most else tallest) + 1):
            yield self.clipped(Box((below_area - 1) // height, height))

    @lru_cache(maxsize=64)  # noqa: B019
    def cover(self, below_area: int | None = None) -> list[Box]:
        """Boxes whose emptiness shows that the region has no design, or none of less than this area."""
        if below_area is None:
            assert self.most
            below_area = self.most.area + 1
        widest = list(self.widest(below_area))
        if not self.monotone:
            boxes = (Box(w, box.height) for box in widest for w in range(self.least.width, box.width + 1))
            return sorted(boxes, key=lambda box: box.area)
        return [box for box, taller in zip(widest, [*widest[1:], Box(0, 0)]) if taller.width < box.width]


def smallest_box(spec: SearchSpec) -> Box:
    """The smallest box: no box is narrower or lower than this, by counting alone."""
    needs = [Box(3, 3), spec.bounds.template_box if spec.bounds.template else Box(3, 3)]
    return Box(*map(max, zip(*needs, *counting_for(spec).needs())))


def largest_box(spec: BaseSpec) -> Box | None:
    """The box that every design must fit in, if the spec has one."""
    bounds = spec.bounds
    return bounds.template_box if bounds.template and not bounds.anchor else bounds.size or bounds.max_size


def _contents(spec: SearchSpec) -> str:
    return ", ".join(counting_for(spec).contents() + ["the template"] * bool(spec.bounds.template)) + " and the ring"


def pair_moves(spec: SearchSpec) -> int:
    return len(spec.clock) * spec.cycles * counting_for(spec).pairs()


def can_be_searched(spec: SearchSpec) -> bool:
    """Whether its formula and its boxes are within the limits."""
    with suppress(InputError):
        return bool(Region.of(spec))
    return False


def check_has_formula(spec: SearchSpec) -> None:
    if cause := counting_for(spec).no_formula:
        raise InputError(cause)


def check_formula_size(spec: SearchSpec) -> None:
    check_has_formula(spec)
    if (size := pair_moves(spec)) > MAX_PAIR_MOVES:
        raise InputError(
            f"too large to search: its inputs, pieces and moves make {size:,} pairs to track, and the limit is "
            f"{MAX_PAIR_MOVES:,}; use `{counting_for(spec).builder}`"
        )
