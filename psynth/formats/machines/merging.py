"""Merging the states that no inputs can tell apart."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from psynth.formats.machines.checking import spelled_out
from psynth.model.machine import Machine, Transition

_MOST_ROWS = 1 << 16  # past so many, rows are compared as they are written, which may miss some twins
_MOST_NAMED = 8


def minimized(machine: Machine) -> tuple[Machine, list[str]]:
    """With the first state of each set of equivalent ones, and a note on those. A don't-care equals only another."""
    is_small = sum(2 ** each.given.count("-") for each in machine.transitions) <= _MOST_ROWS
    classes = _classes(machine.states, spelled_out(machine) if is_small else machine.transitions)
    first: dict[int, str] = {}
    kept = {state: first.setdefault(classes[state], state) for state in machine.states}
    if not (twins := [f"{state} into {into}" for state, into in kept.items() if state != into]):
        return machine, []
    transitions = tuple(
        each._replace(following=each.following and kept[each.following])
        for each in machine.transitions
        if kept[each.state] == each.state
    )
    named = ", ".join(twins[:_MOST_NAMED]) + f" and {len(twins) - _MOST_NAMED} more" * (len(twins) > _MOST_NAMED)
    note = f"equivalent states are merged, which leaves {len(first)} of {len(kept)}: {named}"
    return replace(machine, states=tuple(first.values()), transitions=transitions), [note]


def _classes(states: Sequence[str], transitions: Sequence[Transition]) -> dict[str, int]:
    """Split classes until none can be. Only the states that lead to one that has just left its class are looked at."""
    leaving, sources = defaultdict(list), defaultdict(set)
    for each in transitions:
        leaving[each.state].append(each)
        sources[each.following].add(each.state)
    classes, sizes, doubtful = dict.fromkeys(states, 0), [len(states)], set(states)
    while doubtful:
        groups = defaultdict(list)
        for state in doubtful:
            rows = frozenset((t.given, t.result, classes[t.following] if t.following else -1) for t in leaving[state])
            groups[classes[state], rows].append(state)
        doubtful = set()
        for (old, _), group in sorted(groups.items(), key=lambda item: len(item[1])):
            if len(group) < sizes[old]:
                sizes[old] -= len(group)
                classes |= dict.fromkeys(group, len(sizes))
                sizes.append(len(group))
                doubtful.update(*(sources[state] for state in group))
    return classes
