"""Choosing the bits that stand for a machine's states, by what its cells then cost."""

import random
from collections.abc import Callable, Iterator
from math import inf, prod

from psynth.builders.counters.demands import prime_factors
from psynth.circuits.mapping import Mapped, Mapper
from psynth.circuits.planning import Plan
from psynth.circuits.schedule import Circuit, schedule
from psynth.formats.netlists.coding import Codes, machine_netlist, numbered
from psynth.model.machine import Machine
from psynth.model.netlist import MAX_GATES, Netlist
from psynth.timing import clock

Wrap = Callable[[Netlist, Mapped], Circuit]

_PATIENCE_A_STATE = 12  # changes in a row that gain nothing


def best_code(machine: Machine, wrap: Wrap, deadline: float, rng: random.Random) -> tuple[Codes, Netlist]:
    """The best of the usual codes; and then two words trade places, for as long as that gains."""

    def cost(codes: Codes) -> tuple[float, Codes, Netlist]:
        netlist = machine_netlist(machine, codes)
        if len(netlist.gates) > MAX_GATES:
            return inf, codes, netlist
        circuit = wrap(netlist, Mapper(netlist).mapped(rng))
        return Plan(circuit, schedule(circuit)).cost, codes, netlist

    usual = _usual_codes(machine)
    best, failures = cost(next(usual)), 0
    while failures < _PATIENCE_A_STATE * len(machine.states) and clock() < deadline:
        tried = cost(next(usual, {}) or _traded(best[1], rng))
        best, failures = (tried, 0) if tried[0] < best[0] else (best, failures + 1)
    return best[1:]


def _usual_codes(machine: Machine) -> Iterator[Codes]:
    """Binary; digits, which make a counter a chain of small ones, each enabled by the carry before it; and Gray."""
    yield (binary := numbered(machine))
    factors = prime_factors(len(machine.states))
    for radices in dict.fromkeys([tuple(factors), tuple(factors[::-1])]):
        places = [(prod(radices[:place]), radix) for place, radix in enumerate(radices)][::-1]
        digits = {
            state: "".join(f"{number // unit % radix:0{(radix - 1).bit_length()}b}" for unit, radix in places)
            for number, state in enumerate(machine.states)
        }
        yield from [digits] * (digits != binary)
    yield {state: f"{number ^ number >> 1:0{machine.state_bits}b}" for number, state in enumerate(machine.states)}


def _traded(codes: Codes, rng: random.Random) -> Codes:
    """One state takes another word, and any that had it takes the first one's."""
    state = rng.choice(list(codes))
    old = codes[state]
    new = f"{int(old, 2) ^ rng.randrange(1, 1 << len(old)):0{len(old)}b}"
    return {name: {old: new, new: old}.get(word, word) for name, word in codes.items()}
