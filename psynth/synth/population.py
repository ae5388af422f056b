"""The designs that a local search keeps to go on from, and where it looks for more."""

from collections.abc import Container, Iterator
from typing import Generic, NamedTuple, TypeVar

from psynth.synth import tuning

T = TypeVar("T")


class Member(NamedTuple, Generic[T]):
    """A design in whatever form its search uses. `tries` counts the times that it was picked since it last shrank."""

    design: T
    area: int
    tries: int = 0

    @property
    def cost(self) -> float:
        """The member with the least is the most promising."""
        return (1 + self.tries) * float(self.area) ** tuning.GREED


class Population(Generic[T]):
    """The smallest design and the most promising others, each under a number that stays the same as it shrinks."""

    def __init__(self, members: dict[int, Member[T]] | None = None) -> None:
        self.members = members or {}

    def __len__(self) -> int:
        return len(self.members)

    def __iter__(self) -> Iterator[T]:
        return (member.design for member in self.members.values())

    def copy(self) -> "Population[T]":
        return Population(dict(self.members))

    @property
    def smallest(self) -> Member[T] | None:
        return min(self.members.values(), key=lambda member: member.area, default=None)

    def most_promising(self, busy: Container[int] = ()) -> int | None:
        """The number of the member to try next, of those that are not busy."""
        free = (number for number in self.members if number not in busy)
        return min(free, key=lambda number: self.members[number].cost, default=None)

    def check_out(self, number: int) -> Member[T]:
        """Count a try for the member, and return it."""
        member = self.members[number] = self.members[number]._replace(tries=self.members[number].tries + 1)
        return member

    def offer(self, number: int, design: T, area: int, tries: int = 0) -> None:
        """Add a design, or let it replace the member with this number if it is no larger."""
        old = self.members.get(number)
        if old is None or area <= old.area:
            self.members[number] = Member(design, area, max(tries, old.tries) if old and area == old.area else tries)
        if len(self.members) > tuning.POPULATION:
            others = [number for number, member in self.members.items() if member is not self.smallest]
            del self.members[max(others, key=lambda number: self.members[number].cost)]

    def absorb(self, before: "Population[T]", after: "Population[T]") -> None:
        """Take over what a task in another process has changed in its copy."""
        for number, member in after.members.items():
            if member != before.members.get(number):
                self.offer(number, *member)


def merit(prior: float, earned: float, tries: int) -> float:
    """The weight of one way to find new designs: its prior at first, and then what it has earned for each try.

    A try earns 1 for a design as small as the best, and less for a larger one.
    """
    return (prior + earned) / (tuning.TRIES_OF_A_PRIOR + tries)
