"""What can be said of a spec by counting alone, with no solver. See docs/internals/proofs.md."""

from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from psynth.model.geometry import Box
from psynth.model.specs import BaseSpec

S = TypeVar("S", bound=BaseSpec)


@dataclass(frozen=True)
class Obstruction:
    """The rows at fault, and why no design can obey them."""

    rows: tuple[str, ...]
    reason: str


class Counting(Generic[S]):
    """The counts for one kind of design that can be searched for."""

    builder: ClassVar[str]  # what to use when the spec is too large to search
    advice: ClassVar[str] = ""  # what to add when a search finds nothing
    no_formula: ClassVar[str] = ""  # the error for a kind that no formula describes
    piece_keys: ClassVar[tuple[str, ...]] = ()  # the settings that an any-size claim holds fixed
    growth: ClassVar[str] = "A design still works with a column added at its right, or with its bottom row repeated."

    def __init__(self, spec: S) -> None:
        self.spec = spec

    def needs(self) -> list[Box]:
        """Boxes that must fit in any design's."""
        raise NotImplementedError

    def pairs(self) -> int:
        """Pairs of pieces, summed over the runs that a formula follows."""
        raise NotImplementedError

    def contents(self) -> list[str]:
        """What `needs` makes room for, in words."""
        return ["the pieces"]

    def timing(self) -> dict[str, str]:
        """The moves that a claim about boxes holds fixed."""
        return {"clock": f"clock {self.spec.clock}", "cycles": counted(self.spec.cycles, "cycle")}

    def pieces(self) -> dict[str, str]:
        """What even an any-size claim holds fixed: words for each setting."""
        return {}

    def absent(self) -> dict[str, str]:
        """Words for those of `piece_keys` that `pieces` passes over, since there are none."""
        return {}

    def rules(self) -> dict[str, str]:
        """What else a claim about boxes holds fixed, besides the clock and the cycles."""
        return {}

    def conventions(self) -> dict[str, str]:
        """The rules of its kind that every claim holds fixed, although the spec does not spell them out."""
        return {}

    def obstruction(self) -> Obstruction | None:
        """An argument that rules the spec out at any size, with any clock and any number of cycles."""
        return None


def counted(count: int | range, noun: str) -> str:
    if isinstance(count, range):
        return counted(count[0], noun) if len(count) == 1 else f"{count[0]} to {count[-1]} {noun}s"
    return f"{count or 'no'} {noun}{'s' * (count != 1)}"
