"""Choosing inputs for a circuit that is too large to try on every row.

Random rows never make a wide AND true, so they leave most of it untested. A *target* is a row of one gate or cell, or
a value of one output: some nets that must all be true at once. SAT finds inputs for those that random rows miss. A
*probe* is a run of such inputs from reset; with no registers it is a single row.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from pysat.solvers import Solver

from psynth.formats.netlists.clauses import Clauses
from psynth.model.netlist import TRUE, Netlist
from psynth.model.specs import MAX_PROBED_ROWS, CircuitSpec
from psynth.stepwise import SOLVER, solved
from psynth.verifier.kinds.circuit import Bits, inputs_of, random_inputs

Target = tuple[int, ...]

MAX_PROBE_LENGTH = 16  # inputs from reset; a state that lies further away is not sought
_MOST_UNROLLED_GATES, _CONFLICTS_A_TARGET, _CONFLICTS_IN_ALL = 50_000, 2_000, 300_000
_TRIES_TO_SHARE = 24  # other targets that each probe is asked to hit as well


def rows_of(nets: Sequence[int]) -> Iterator[Target]:
    """A target for each row of a gate that reads these nets."""
    return (tuple(net ^ sign for net, sign in zip(nets, signs)) for signs in product((0, 1), repeat=len(nets)))


def probed(spec: CircuitSpec, cells: tuple[Netlist, Iterable[Sequence[int]]] | None = None) -> CircuitSpec:
    """The spec with more probes: for its outputs and its gates, and for `cells`, a netlist and each cell's inputs."""
    netlist = spec.netlist
    readers = [*([net] for net in netlist.results), *((a, b) for _, a, b in netlist.gates)]
    for circuit, groups in [(netlist, readers), *([cells] if cells else [])]:
        known = [random_inputs(circuit), *map(inputs_of, spec.probes)]
        targets = _missed(circuit, dict.fromkeys(row for nets in groups for row in rows_of(nets)), known)
        room = MAX_PROBED_ROWS - sum(map(len, known[1:]))
        found = (" ".join("".join(map(str, bits)) for bits in probe) for probe in _probes(circuit, targets, room))
        spec = replace(spec, probes=(*spec.probes, *found))
    return spec


def _missed(netlist: Netlist, targets: Iterable[Target], runs: Iterable[Sequence[Bits]]) -> list[Target]:
    """Those that no step of these runs from reset hits."""
    steps = []
    for run in runs:
        state = [int(register.reset) for register in netlist.registers]
        for bits in run:
            steps.append([*bits, *state])
            state = netlist.evaluate(bits, state)[1] if state else []
    sources = [sum(bit << step for step, bit in enumerate(column)) for column in zip(*steps)]
    values, every = netlist.node_values(sources, len(steps)), (1 << len(steps)) - 1

    def is_hit(target: Target) -> bool:
        hits = every
        for net in target:
            hits &= values[net >> 1] ^ every * (net & 1)
        return hits > 0

    return [target for target in targets if not is_hit(target)]


def _probes(netlist: Netlist, targets: list[Target], room: int) -> Iterator[list[Bits]]:
    """The shortest probes first, of at most `room` rows in all. A target that SAT cannot settle is left out."""
    longest = min(MAX_PROBE_LENGTH, _MOST_UNROLLED_GATES // (1 + len(netlist.gates))) if netlist.registers else 1
    with Solver(name=SOLVER) as solver:
        unrolled = _Unrolled(solver, netlist)
        for length in range(1, longest + 1):
            unrolled.add_step()
            waiting, targets = targets, []
            while waiting and length <= room:
                if not unrolled.can_hit(aim := waiting.pop(0)):
                    targets.append(aim)
                    continue
                probe = unrolled.inputs()
                for other in waiting[:_TRIES_TO_SHARE]:
                    if unrolled.can_hit(aim + other):
                        aim, probe = aim + other, unrolled.inputs()
                waiting, room = _missed(netlist, waiting, [probe]), room - length
                yield probe


class _Unrolled:
    """A copy of the netlist for each step from reset."""

    def __init__(self, solver: Solver, netlist: Netlist) -> None:
        self._solver, self._clauses, self._netlist = solver, Clauses(solver), netlist
        self._literals = [1, -1]  # of each net in the last step; at first only of the constants
        self._inputs: list[list[int]] = []

    def add_step(self) -> None:
        netlist = self._netlist
        state = [self._literals[r.next if self._inputs else TRUE * r.reset] for r in netlist.registers]
        self._inputs.append([self._clauses.fresh() for _ in netlist.inputs])
        self._literals = self._clauses.add_copy(netlist, [*self._inputs[-1], *state])

    def can_hit(self, target: Target) -> bool:
        """Whether some input reaches the target at the last step."""
        if self._solver.accum_stats()["conflicts"] > _CONFLICTS_IN_ALL:
            return False
        return bool(solved(self._solver, [self._literals[net] for net in target], _CONFLICTS_A_TARGET))

    def inputs(self) -> list[Bits]:
        """The inputs of the last model. An input that no clause names is 0."""
        model = self._solver.get_model()
        return [tuple(int(v <= len(model) and model[v - 1] > 0) for v in step) for step in self._inputs]
