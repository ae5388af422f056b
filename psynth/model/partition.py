"""Disjoint sets, and classes of states that behave alike."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Partition(Generic[T]):
    """Each item is alone until it is joined. `parents` has those that are no longer the root of their set."""

    def __init__(self) -> None:
        self.parents: dict[T, T] = {}

    def root(self, item: T) -> T:
        parents = self.parents
        while item in parents:
            parents[item] = parents.get(parents[item], parents[item])
            item = parents[item]
        return item

    def join(self, first: T, second: T) -> bool:
        """The first one's root stays. Returns whether the two were apart."""
        first, second = self.root(first), self.root(second)
        if first != second:
            self.parents[second] = first
        return first != second


def coarsest_classes(ways: Mapping[T, Iterable[tuple[Hashable, T]]]) -> dict[T, T]:
    """For each item, the first that is like it. Like items have ways with the same labels, which lead to like items."""
    first = dict.fromkeys(ways, next(iter(ways)))
    while True:
        leaders: dict[Hashable, T] = {}
        looks = ((item, frozenset((label, first[target]) for label, target in ways[item])) for item in ways)
        finer = {item: leaders.setdefault((first[item], look), item) for item, look in looks}
        if finer == first:
            return first
        first = finer
