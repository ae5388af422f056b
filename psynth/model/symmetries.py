"""Renamings that turn one gadget's transitions into another's, or into its own."""

from collections.abc import Iterator
from typing import NamedTuple

from psynth.model.specs import GadgetSpec

_MOST_TRIES = 100_000  # partial maps of states. Missing a renaming only costs a name, or a way to search


class Renaming(NamedTuple):
    """Each port's and each merged state's number in the other gadget. The ports are turned, or mirrored."""

    ports: tuple[int, ...]
    states: tuple[int, ...]
    is_mirrored: bool


def renamings(spec: GadgetSpec, other: GadgetSpec) -> Iterator[Renaming]:
    """The start need not stay the start."""
    (size, ways), (other_size, other_ways), count = _numbered(spec), _numbered(other), len(spec.ports)
    if (count, size, len(ways)) != (len(other.ports), other_size, len(other_ways)):
        return
    tries = _MOST_TRIES
    for sign, shift in ((sign, shift) for sign in (1, -1) for shift in range(count)):
        ports = tuple((shift + sign * port) % count for port in range(count))
        partial: list[tuple[int, ...]] = [()]
        while partial and (tries := tries - 1) > 0:
            states = partial.pop()
            newest = (way for way in ways if max(way[0], way[3]) == len(states) - 1)
            if not all((states[a], ports[entry], ports[exit], states[b]) in other_ways for a, entry, exit, b in newest):
                continue
            if len(states) == size:
                yield Renaming(ports, states, sign < 0)
            partial += [(*states, image) for image in reversed(range(size)) if image not in states]


def _numbered(spec: GadgetSpec) -> tuple[int, set[tuple[int, int, int, int]]]:
    states, transitions = spec.merged()
    port, state = spec.ports.index, states.index
    return len(states), {(state(a), port(entry), port(exit), state(b)) for a, entry, exit, b in transitions}
