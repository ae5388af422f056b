"""Compiled circuits, checked by simulation against their netlists."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from psynth.model.netlist import Netlist
from psynth.model.specs import HOME, CircuitSpec, GateSpec, Row, negated, rails
from psynth.model.workspace import Workspace
from psynth.sim.board import Board
from psynth.sim.feeding import states_of
from psynth.verifier.contract import Contract, Passed, Scenario, Wrong, check_placement
from psynth.verifier.kinds.feeder import Feeder
from psynth.verifier.kinds.gate import check_idle, check_interface, check_rows, row_scenarios

EXHAUSTIVE_BITS = 12
RANDOM_ROWS = 256
STREAMED_ROWS = 256
SEED = 0

Bits = tuple[int, ...]


class CircuitContract(Contract[CircuitSpec]):
    def __init__(self, spec: CircuitSpec) -> None:
        super().__init__(spec)
        self.dual_rail = spec.dual_rail

    def check(self, workspace: Workspace) -> Passed:
        return _compute(workspace, self.spec)

    def scenarios(self, workspace: Workspace) -> Iterator[Scenario]:
        return row_scenarios(workspace, self._rows_at_reset(), states_of(workspace))

    def table(self) -> Iterator[Row]:
        return iter(()) if self.spec.netlist.registers else self._rows_at_reset()

    def _rows_at_reset(self) -> Iterator[Row]:
        netlist = self.spec.netlist
        for bits in product((0, 1), repeat=len(netlist.inputs)):
            yield circuit_row(self.spec, bits, reset_state(netlist))[0]


def circuit_row(spec: CircuitSpec, inputs: Bits, state: Bits = ()) -> tuple[Row, Bits]:
    """What the netlist says of these inputs, and its next state."""
    netlist = spec.netlist
    outputs, following = netlist.evaluate(inputs, state)

    def ports(names: Sequence[str], bits: Sequence[int]) -> tuple[str, ...]:
        return tuple(name if bit else negated(name) for name, bit in zip(names, bits) if bit or spec.dual_rail)

    names = [*(register.name for register in netlist.registers), *netlist.inputs]
    label = " ".join(f"{name}={bit}" for name, bit in zip(names, state + inputs))
    asserted = ports([name for name, _ in netlist.outputs], outputs)
    return Row(HOME, ports(netlist.inputs, inputs), asserted, (), (HOME,), label), tuple(following)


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


def _compute(workspace: Workspace, spec: CircuitSpec) -> Passed:
    netlist = spec.netlist
    outputs = [name for name, _ in netlist.outputs]
    check_interface(workspace, rails(netlist.inputs, spec.dual_rail), rails(outputs, spec.dual_rail))
    board = Board(workspace)
    return _compute_with_state(board, spec) if netlist.registers else _compute_rows(board, spec)


def _compute_with_state(board: Board, spec: CircuitSpec) -> Passed:
    workspace, netlist = board.workspace, spec.netlist
    check_placement(workspace, workspace.pieces)
    feeder = Feeder(board, workspace.cycles, len(netlist.inputs))
    reached = (
        f"all {_check_transitions(feeder, spec)} rows that reset can reach, and " if is_exhaustive(netlist) else ""
    )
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
    table = tuple(check_rows(board, states, rows))
    check_idle(board, states, {})
    streamed = random.Random(SEED).sample(rows, min(len(rows), STREAMED_ROWS))
    Feeder(board, 1, len(netlist.inputs)).check_stream(streamed)
    return Passed(f"{alone}, and {len(streamed)} of them back to back", table)


def _check_transitions(feeder: Feeder, spec: CircuitSpec) -> int:
    """Try every input in every state that reset can reach. A state must always look the same.

    The states that are equally far from reset go through the simulator together.
    """
    start = reset_state(spec.netlist)
    resting = {start: feeder.board.tilt(feeder.empty, "d")}
    looks, reached, checked = {start: resting[start].look()}, [start], 0
    while reached:
        words = product((0, 1), repeat=len(spec.netlist.inputs))
        cases, reached = [(state, *circuit_row(spec, bits, state)) for bits in words for state in reached], []
        endings = feeder.evaluated([(resting[state], row) for state, row, _ in cases])
        for (_, row, following), ending in zip(cases, endings):
            if following not in looks:
                resting[following], looks[following] = ending, ending.look()
                reached.append(following)
            if ending.look() != looks[following]:
                last_move = len(feeder.board.workspace.moves()) + 1
                raise Wrong("the pieces are not where the next state puts them", f"row {row.label}", last_move)
        checked += len(cases)
    return checked
