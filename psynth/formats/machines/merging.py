"""Merging the states that no inputs can tell apart."""

from collections.abc import Hashable
from dataclasses import replace

from psynth.formats.machines.checking import spelled_out
from psynth.model.machine import Machine
from psynth.model.partition import coarsest_classes

_MOST_ROWS = 1 << 16  # past so many, rows are compared as they are written, which may miss some twins
_MOST_NAMED = 8


def minimized(machine: Machine) -> tuple[Machine, list[str]]:
    """With the first state of each set of equivalent ones, and a note on those. A don't-care equals only another."""
    is_small = sum(2 ** each.given.count("-") for each in machine.transitions) <= _MOST_ROWS
    ways: dict[str, list[tuple[Hashable, str]]] = {state: [] for state in machine.states}
    for each in spelled_out(machine) if is_small else machine.transitions:
        ways[each.state].append(((each.given, each.result, bool(each.following)), each.following or machine.states[0]))
    kept = coarsest_classes(ways)
    if not (twins := [f"{state} into {into}" for state, into in kept.items() if state != into]):
        return machine, []
    transitions = tuple(
        each._replace(following=each.following and kept[each.following])
        for each in machine.transitions
        if kept[each.state] == each.state
    )
    named = ", ".join(twins[:_MOST_NAMED]) + f" and {len(twins) - _MOST_NAMED} more" * (len(twins) > _MOST_NAMED)
    states = tuple(dict.fromkeys(kept.values()))
    note = f"equivalent states are merged, which leaves {len(states)} of {len(kept)}: {named}"
    return replace(machine, states=states, transitions=transitions), [note]
