"""Choosing the netlist, the mapping and the schedule that leave the least to lay out."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from psynth.circuits.library import DELAY, size
from psynth.circuits.mapping import Mapped, Mapper
from psynth.circuits.optimizing import rewritten
from psynth.circuits.schedule import Circuit, Schedule, schedule
from psynth.formats.netlists.clauses import are_equivalent, has_aigverse
from psynth.model.errors import EngineError
from psynth.model.netlist import Netlist
from psynth.timing import clock

_MAPPINGS_A_NETLIST, _MAPPINGS_OF_THE_BEST = 3, 24
_WORSE_IS_WALKED_TO = 1.08


@dataclass(frozen=True, eq=False)
class Plan:
    circuit: Circuit
    schedule: Schedule

    @cached_property
    def cost(self) -> int:
        """Fan-outs and delays count like any other cell, and a supply port as a delay."""
        cells = sum(size(operation.kind) for level in self.schedule.levels for operation in level)
        return max(1, cells + size(DELAY) * self.schedule.supply)


def planned(
    netlist: Netlist, wrap: Callable[[Mapped], Circuit], deadline: float, rng: random.Random
) -> tuple[Plan, Mapped, bool]:
    """The best plan by the deadline, its cells, and whether SAT has proven that they compute the netlist.

    Rewriting ends once it has failed as many times in a row as the best plan has cells. A library does the rewriting,
    so where SAT finds the result wrong, or cannot prove it right, the netlist that was read is mapped as it is.
    """
    rewriting_ends = (clock() + 2 * deadline) / 3

    def best_mapping(candidate: Netlist, tries: int, until: float) -> tuple[Plan, Mapped]:
        mapper, found = Mapper(candidate), list[tuple[Plan, Mapped]]()
        while not found or (len(found) < tries and clock() < until):
            circuit = wrap(mapped := mapper.mapped(rng))
            found.append((Plan(circuit, schedule(circuit, rng.choice([1, 2, 2, 3]))), mapped))
        return min(found, key=lambda pair: pair[0].cost)

    plain = best = best_mapping(netlist, _MAPPINGS_OF_THE_BEST, (2 * clock() + rewriting_ends) / 3)
    walking = fittest = netlist
    failures = 0
    while has_aigverse() and len(best[1].uses) > max(1, failures) and clock() < rewriting_ends:
        failures += 1
        for candidate in rewritten(walking, rng):
            if clock() > rewriting_ends or len(candidate.gates) > 4 * len(netlist.gates):
                break
            found = best_mapping(candidate, _MAPPINGS_A_NETLIST, rewriting_ends)
            walking = candidate if found[0].cost < _WORSE_IS_WALKED_TO * best[0].cost else walking
            if found[0].cost < best[0].cost:
                best, fittest, failures = found, candidate, 0
    if fittest is not netlist:
        again = best_mapping(fittest, _MAPPINGS_OF_THE_BEST, (rewriting_ends + deadline) / 2)
        best = min(best, again, key=lambda pair: pair[0].cost)
    if best is not plain and are_equivalent(netlist, best[1].netlist(netlist)):
        return _retimed(best[0], deadline, rng), best[1], True
    return _retimed(plain[0], deadline, rng), plain[1], is_proven_to_compute(plain[1], netlist)


def is_proven_to_compute(mapped: Mapped, netlist: Netlist) -> bool:
    """Whether SAT proves the mapping equal to the netlist.

    For a mapping of the netlist itself, which can only be wrong by our fault. False where SAT gives up.
    """
    if (verdict := are_equivalent(netlist, mapped.netlist(netlist))) is False:
        raise EngineError("the cells' logic differs from the netlist that was read, which is a bug")
    return bool(verdict)


def _retimed(best: Plan, deadline: float, rng: random.Random) -> Plan:
    """Let one cell after another wait, where that carries fewer rails."""
    circuit, cells = best.circuit, len(best.circuit.operations)
    if clock() > deadline:
        return best
    plans = {far_apart: Plan(circuit, schedule(circuit, far_apart)) for far_apart in (1, 2, 3)}
    far_apart, best = min(plans.items(), key=lambda item: item[1].cost)
    waits: dict[int, int] = {}
    for number in rng.sample(range(cells), cells) * 2:
        if clock() > deadline:
            break
        tried = waits | {number: waits.get(number, 0) + rng.choice([1, 1, 2])}
        if (later := Plan(circuit, schedule(circuit, far_apart, tried))).cost < best.cost:
            best, waits = later, tried
    return best
