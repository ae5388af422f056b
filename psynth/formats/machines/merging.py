"""Equivalent states: those that no inputs can tell apart."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

from psynth.formats.machines.checking import spelled_out
from psynth.model.machine import Machine
from psynth.model.partition import coarsest_classes

MAX_SPELLED_ROWS = 1 << 18
_MOST_NAMED = 8


def spelled_rows(machine: Machine) -> int:
    """How many rows it has once every don't-care among its inputs is spelled out, counting overlaps again."""
    return sum(2 ** each.given.count("-") for each in machine.transitions)


def twins_of(machine: Machine) -> dict[str, str]:
    """The twins of a machine: for each state that is equivalent to an earlier one, the first such.

    A don't-care equals only another.

    A machine that is too wide for a gate has its rows compared as they are written, which may miss some.
    """
    ways: dict[str, list[tuple[Hashable, str]]] = {state: [] for state in machine.states}
    for each in spelled_out(machine) if spelled_rows(machine) <= MAX_SPELLED_ROWS else machine.transitions:
        ways[each.state].append(((each.given, each.result, bool(each.following)), each.following or machine.states[0]))
    return {state: leader for state, leader in coarsest_classes(ways).items() if state != leader}


def listed(twins: Mapping[str, str], word: str) -> str:
    named = ", ".join(f"{state} {word} {leader}" for state, leader in list(twins.items())[:_MOST_NAMED])
    return named + f" and {len(twins) - _MOST_NAMED} more" * (len(twins) > _MOST_NAMED)


def minimized(machine: Machine, twins: Mapping[str, str]) -> tuple[Machine, list[str]]:
    """The machine with the first state of each set of equivalent ones, for the compiler; and a note on those."""
    if not twins:
        return machine, []
    transitions = tuple(
        each._replace(following=each.following and twins.get(each.following, each.following))
        for each in machine.transitions
        if each.state not in twins
    )
    states = tuple(state for state in machine.states if state not in twins)
    left = f"{len(states)} of {len(machine.states)}"
    note = f"equivalent states are merged, which leaves {left}: {listed(twins, 'into')}"
    return replace(machine, states=states, transitions=transitions), [note]
