"""Disjoint sets, and classes of states that behave alike."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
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


def coarsest_classes(ways: Mapping[T, Collection[tuple[Hashable, T]]]) -> dict[T, T]:
    """The coarsest classes of like items: for each item, the first that is like it.

    Like items have ways with the same labels, which lead to like items.
    """
    sources = defaultdict[T, set[T]](set)
    for item, own in ways.items():
        for _, target in own:
            sources[target].add(item)
    # Classes are split until none can be. Only the items that lead to one that has just left its class are looked at.
    classes, sizes, doubtful = dict.fromkeys(ways, 0), [len(ways)], set(ways)
    while doubtful:
        groups = defaultdict(list)
        for item in doubtful:
            groups[classes[item], frozenset((label, classes[target]) for label, target in ways[item])].append(item)
        doubtful = set()
        for (old, _), group in sorted(groups.items(), key=lambda each: len(each[1])):
            if len(group) < sizes[old]:
                sizes[old] -= len(group)
                classes |= dict.fromkeys(group, len(sizes))
                sizes.append(len(group))
                doubtful.update(*(sources[item] for item in group))
    first: dict[int, T] = {}
    return {item: first.setdefault(classes[item], item) for item in ways}
