"""Compiled circuits, checked by simulation against their netlists."""

import random
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, product
from typing import Any

from psynth.model.netlist import Netlist
from psynth.model.specs import HOME, CircuitSpec, GateSpec, Row, negated, rails
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm
from psynth.sim.feeding import States, states_of
from psynth.verifier.contract import (
    Contract,
    Entry,
    Passed,
    Scenario,
    Wrong,
    arrangement,
    cells_of,
    check_placement,
    raise_first,
    scenario_of,
)
from psynth.verifier.kinds.feeder import Feeder
from psynth.verifier.kinds.gate import check_interface, failing_rows, idle_failures, row_scenarios, run_of

EXHAUSTIVE_BITS = 12
RANDOM_ROWS = 256
STREAMED_ROWS = 256
SEED = 0

Bits = tuple[int, ...]


class CircuitContract(Contract[CircuitSpec]):
    def __init__(self, spec: CircuitSpec) -> None:
        super().__init__(spec)
        self.dual_rail = spec.dual_rail
        self.reset = spec.state_name(reset_state(spec.netlist)) if spec.netlist.registers else None

    def check(self, workspace: Workspace) -> Passed:
        _check_ports(workspace, self.spec)
        return (_compute_with_state if self.reset else _compute_rows)(Board(self._at_reset(workspace)), self.spec)

    def fails_by_runs(self, workspace: Workspace) -> bool:
        """Not with registers, since a state's picture comes of the runs that lead to it."""
        return not self.reset

    def named_states(self, workspace: Workspace) -> States:
        """With registers, the pictures that simulation finds: only if all rows can be tried, and all pass."""
        if not self.reset:
            return workspace.states
        pictures, is_sound = self._pictures(workspace)
        named = {name: self.spec.state_name(self.spec.bits_of(name)) for name, _ in self.spec.codes}
        merged = {name: pictures[first] for name, first in named.items() if first in pictures}
        return pictures | merged if is_sound else {}

    def _pictures(self, workspace: Workspace) -> tuple[dict[str, Sequence[Piece]], bool]:
        """The states that are reached from reset by rows that pass, and whether those are all."""
        spec, start, resting, is_sound = self.spec, self._at_reset(workspace), dict[Bits, Swarm](), False
        if is_exhaustive(spec.netlist):
            with suppress(Wrong):
                _check_ports(start, spec)
                is_sound = not list(_failing_transitions(_feeder(Board(start), spec), spec, resting))
        pictures = {spec.state_name(bits): swarm.pieces() for bits, swarm in resting.items()}
        return {self.reset or HOME: start.residents, **pictures}, is_sound

    def _at_reset(self, workspace: Workspace) -> Workspace:
        """A run leaves the pieces in another state, and keeps their first places as a state of that name."""
        return (
            replace(workspace, pieces=workspace.states.get(self.reset, workspace.pieces)) if self.reset else workspace
        )

    def scenarios(self, workspace: Workspace) -> Iterator[Scenario]:
        states = self._pictures(workspace)[0] if self.reset else states_of(workspace)
        rows = (row for row in self._rows(len(states) > 1) if row.state in states or not self.reset)
        return row_scenarios(workspace, rows, states)

    def scenario_of(self, workspace: Workspace, failure: Mapping[str, Any]) -> Scenario | None:
        return scenario_of(workspace, failure, self._pictures(workspace)[0] if self.reset else workspace.states)

    def row_for(self, state: str, ports: Collection[str]) -> Row | None:
        bits = tuple(int(name in ports) for name in self.spec.netlist.inputs)
        return circuit_row(self.spec, bits, self.spec.bits_of(state) if self.reset else ())[0]

    def table(self) -> Iterator[Row]:
        return self._rows() if is_exhaustive(self.spec.netlist) else iter(())

    def _rows(self, goes_on: bool = True) -> Iterator[Row]:
        """The rows at reset; and if it goes on, those of each state that they lead to."""
        seen = set(states := [reset_state(self.spec.netlist)])
        for state in states:
            for bits in product((0, 1), repeat=len(self.spec.netlist.inputs)):
                row, following = circuit_row(self.spec, bits, state)
                states += [following] * (goes_on and following not in seen)
                seen.add(following)
                yield row


def circuit_row(spec: CircuitSpec, inputs: Bits, state: Bits = ()) -> tuple[Row, Bits]:
    """What the netlist says of these inputs, and its next state."""
    netlist, name = spec.netlist, spec.state_name(state)
    outputs, following = netlist.evaluate(inputs, state)

    def ports(names: Sequence[str], bits: Sequence[int]) -> tuple[str, ...]:
        return tuple(name if bit else negated(name) for name, bit in zip(names, bits) if bit or spec.dual_rail)

    stored = [("state", name)] if spec.codes else [(each.name, str(bit)) for each, bit in zip(netlist.registers, state)]
    label = " ".join(f"{key}={value}" for key, value in (*stored, *zip(netlist.inputs, inputs)))
    asserted = ports([name for name, _ in netlist.outputs], outputs)
    row = Row(name, ports(netlist.inputs, inputs), asserted, (), (spec.state_name(following),), label)
    return row, tuple(following)


def obeys_table(circuit: CircuitSpec, gate: GateSpec) -> bool:
    """Whether the netlist has the gate's signals, and does what each of its rows asks."""
    netlist, gate = circuit.netlist, gate.with_merged_states()
    if gate.state_bits and not gate.state_signals:
        return _follows_machine(circuit, gate)
    names = netlist.inputs, *(tuple(item[0] for item in items) for items in (netlist.outputs, netlist.registers))
    if (*names, circuit.dual_rail) != (gate.input_signals, gate.output_signals, gate.state_signals, gate.dual_rail):
        return False
    for row in gate.rows:
        state = tuple(map(int, row.state)) if netlist.registers else ()
        done, following = circuit_row(circuit, tuple(int(name in row.inputs) for name in netlist.inputs), state)
        outputs = set(done.outputs).difference(*row.open_outputs)
        if outputs != set(row.outputs) or ("".join(map(str, following)) or HOME) not in row.next_states:
            return False
    return True


def _follows_machine(circuit: CircuitSpec, gate: GateSpec) -> bool:
    """Whatever its code: from reset, through every named state that the rows lead to."""
    netlist, leaving = circuit.netlist, defaultdict(list)
    names = netlist.inputs, tuple(name for name, _ in netlist.outputs), circuit.dual_rail
    if names != (gate.input_signals, gate.output_signals, gate.dual_rail):
        return False
    for row in gate.rows:
        leaving[row.state].append(row)
    pairs = [(gate.states[0], reset_state(netlist))]
    seen = set(pairs)
    for state, bits in pairs:
        for row in leaving[state]:
            done, following = circuit_row(circuit, tuple(int(name in row.inputs) for name in netlist.inputs), bits)
            if set(done.outputs).difference(*row.open_outputs) != set(row.outputs):
                return False
            if len(row.next_states) == 1 and (pair := (row.next_states[0], following)) not in seen:
                seen.add(pair)
                pairs.append(pair)
    return True


def reset_state(netlist: Netlist) -> Bits:
    return tuple(int(register.reset) for register in netlist.registers)


def is_exhaustive(netlist: Netlist) -> bool:
    """Whether it is small enough to be tried on every row."""
    return len(netlist.inputs) + len(netlist.registers) <= EXHAUSTIVE_BITS


def inputs_of(probe: str) -> list[Bits]:
    return [tuple(map(int, word)) for word in probe.split(" ")]


def random_inputs(netlist: Netlist, count: int = RANDOM_ROWS) -> list[Bits]:
    rng = random.Random(SEED)
    return [tuple(rng.getrandbits(1) for _ in netlist.inputs) for _ in range(count)]


def rows_from_reset(spec: CircuitSpec, inputs: Sequence[Bits]) -> Iterator[Row]:
    state = reset_state(spec.netlist)
    for bits in inputs:
        row, state = circuit_row(spec, bits, state)
        yield row


def _check_ports(workspace: Workspace, spec: CircuitSpec) -> None:
    outputs = [name for name, _ in spec.netlist.outputs]
    check_interface(workspace, rails(spec.netlist.inputs, spec.dual_rail), rails(outputs, spec.dual_rail))


def _feeder(board: Board, spec: CircuitSpec) -> Feeder:
    check_placement(board.workspace, board.workspace.pieces)
    return Feeder(board, board.workspace.cycles, len(spec.netlist.inputs))


def _compute_with_state(board: Board, spec: CircuitSpec) -> Passed:
    netlist, feeder, reached = spec.netlist, _feeder(board, spec), ""
    if is_exhaustive(netlist):
        resting: dict[Bits, Swarm] = {}
        raise_first(_failing_transitions(feeder, spec, resting))
        reached = f"all {len(resting) << len(netlist.inputs)} rows that reset can reach, and "
    for inputs in (random_inputs(netlist), *map(inputs_of, spec.probes)):
        feeder.check_stream(list(rows_from_reset(spec, inputs)))
    chosen = f", and {len(spec.probes)} runs chosen by SAT (not all runs)" * bool(spec.probes)
    return Passed(f"{reached}{RANDOM_ROWS} seeded random inputs back to back from reset{chosen}")


def _compute_rows(board: Board, spec: CircuitSpec) -> Passed:
    netlist, states = spec.netlist, states_of(board.workspace)
    if is_exhaustive(netlist):
        inputs = list(product((0, 1), repeat=len(netlist.inputs)))
        alone = f"all {len(inputs)} rows"
    else:
        chosen = [bits for probe in spec.probes for bits in inputs_of(probe)]
        inputs = random_inputs(netlist) + chosen
        alone = f"{RANDOM_ROWS} seeded random rows{f' and {len(chosen)} chosen by SAT' * bool(chosen)} (not all rows)"
    rows = [circuit_row(spec, bits)[0] for bits in inputs]
    table: list[Entry] = []
    raise_first(chain(failing_rows(board, states, rows, table), idle_failures(board, states, {})))
    streamed = random.Random(SEED).sample(rows, min(len(rows), STREAMED_ROWS))
    Feeder(board, 1, len(netlist.inputs)).check_stream(streamed)
    return Passed(f"{alone}, and {len(streamed)} of them back to back", tuple(table))


def _failing_transitions(feeder: Feeder, spec: CircuitSpec, resting: dict[Bits, Swarm]) -> Iterator[Wrong]:
    """Try every input in every state that reset can reach. A state must always look as it then does in `resting`.

    The states that are equally far from reset go through the simulator together.
    """
    workspace, start = feeder.board.workspace, reset_state(spec.netlist)
    resting[start] = feeder.board.tilt(feeder.empty, "d")
    looks, reached = {start: resting[start].look()}, [start]
    while reached:
        words = product((0, 1), repeat=len(spec.netlist.inputs))
        cases, reached = [(state, *circuit_row(spec, bits, state)) for bits in words for state in reached], []
        endings = feeder.evaluated([(resting[state], row) for state, row, _ in cases])
        for (_, row, following), ending in zip(cases, endings):
            if isinstance(ending, Wrong):
                yield ending
            elif following not in looks:
                resting[following], looks[following] = ending, ending.look()
                reached.append(following)
            elif ending.look() != looks[following]:
                astray = cells_of(arrangement(ending.pieces()) - arrangement(resting[following].pieces()))
                cause, last = "the pieces are not where the next state puts them", len(workspace.moves()) + 1
                yield Wrong(cause, f"row {row.label}", last, cells=astray, run=run_of(workspace, row))
