"""From a state machine and a code for its states to a netlist."""

import random
from collections.abc import Mapping, Sequence

from psynth.formats.netlists.gating import column_builder, cover
from psynth.formats.truth_table import completions, merged
from psynth.model.errors import EngineError
from psynth.model.machine import Machine
from psynth.model.netlist import Netlist, NetlistDraft

Codes = Mapping[str, str]  # a word of bits for each state

_MOST_COLUMN_BITS = 14  # up to so many, the table is also tried as columns, which spends its don't-cares
_MOST_CUBES = 600  # past so many, it is tried only so, if it can be


def numbered(machine: Machine) -> Codes:
    """The states' codes: in binary, in the order of the states."""
    bits = machine.state_bits
    return {state: f"{number:0{bits}b}"[:bits] for number, state in enumerate(machine.states)}


def machine_netlist(machine: Machine, codes: Codes) -> Netlist:
    start = codes[machine.states[0]]
    taken, name = {*machine.inputs, *machine.outputs}, "state"
    while any(signal.startswith(name) for signal in taken):
        name = "_" + name
    rows = [
        (codes[each.state] + each.given, (codes[each.following] if each.following else "-" * len(start)) + each.result)
        for each in machine.transitions
    ]
    is_narrow = len(rows[0][0]) <= _MOST_COLUMN_BITS
    netlists = []
    for build in [_from_columns] * is_narrow + [_from_cubes] * (len(rows) <= _MOST_CUBES or not is_narrow):
        draft = NetlistDraft(machine.inputs, [f"{name}{bit}" for bit in range(len(start))])
        nets = build(draft, rows)
        outputs = list(zip(machine.outputs, nets[len(start) :]))
        netlists.append(draft.finish(outputs, nets[: len(start)], [bit == "1" for bit in start]))
    _check(best := min(netlists, key=lambda netlist: len(netlist.gates)), rows)
    return best


def _from_columns(draft: NetlistDraft, rows: Sequence[tuple[str, str]]) -> list[int]:
    free, table = "-" * len(rows[0][1]), dict[str, str]()
    for given, result in rows:
        for bits in completions(given):
            table[bits] = merged(table.get(bits, result), result) or result
    build = column_builder(draft, draft.register_nets + draft.input_nets)
    return [build("".join(c)) for c in zip(*(table.get(bits, free) for bits in completions("-" * len(rows[0][0]))))]


def _from_cubes(draft: NetlistDraft, rows: Sequence[tuple[str, str]]) -> list[int]:
    """Each column from the rows that give 1, or from those that give 0 if they are fewer."""
    nets = []
    for column in zip(*(result for _, result in rows)):
        bit = min("10", key=column.count)
        cubes = [given for (given, _), mark in zip(rows, column) if mark == bit]
        nets.append(cover(draft, draft.register_nets + draft.input_nets, cubes) ^ (bit == "0"))
    return nets


def _check(netlist: Netlist, rows: Sequence[tuple[str, str]]) -> None:
    """Check the netlist against the table, on each row with its free inputs all 0, all 1, and drawn at random."""
    rng, width = random.Random(0), len(netlist.registers)
    for fill in ("0", "1", "01"):
        tried = ["".join(rng.choice(fill) if mark == "-" else mark for mark in given) for given, _ in rows]
        words = [int("".join(column), 2) for column in zip(*tried)]
        outputs, following = netlist.evaluate(words[width:], words[:width], len(rows))
        for word, wanted in zip(following + outputs, zip(*(result for _, result in rows))):
            if not merged(f"{word:0{len(rows)}b}", "".join(wanted)):
                raise EngineError("the netlist made from the state table differs from it, which is a bug")
