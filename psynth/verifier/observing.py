"""What a gate or a counter with no spec is seen to do."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, product
from typing import NamedTuple

from psynth.model.errors import InputError
from psynth.model.machine import Machine, Transition
from psynth.model.specs import Row, signals_of
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm
from psynth.sim.feeding import Evaluation, evaluations, states_of
from psynth.verifier.contract import Malformed, Undecided, Wrong, cells_of, check_placement
from psynth.verifier.kinds.gate import checked_row, idle_failures, run_of
from psynth.verifier.twins import picture_of

Signals = Mapping[str, Sequence[str]]


class GateBehaviour(NamedTuple):
    """The rows on which a layout acts as a gate, the pictures of its states, and how it fails on the other rows.

    One that `is_fed_on_rails` has only dual-rail inputs, so every row may occur.
    """

    machine: Machine
    states: dict[str, Sequence[Piece]]
    dual_rail: bool
    is_fed_on_rails: bool
    failures: list[Wrong]


def gate_behaviour(gate: Workspace, most_bits: int) -> GateBehaviour:
    """Feed every row in every state that is drawn, or that a row leads to. Ports A and ~A are one signal's rails."""
    inputs, outputs = signals_of(gate.inputs), signals_of(gate.outputs)
    if not (inputs and outputs and (gate.clock or "").startswith("d")):
        raise Malformed("a gate needs an input, an output, and a clock that starts with d")
    if len(inputs) > most_bits:
        raise InputError(f"has {len(inputs)} inputs, and the limit for a table is {most_bits}")
    are_paired = [all(len(ports) == 2 for ports in side.values()) for side in (inputs, outputs)]
    dual_rail, board, states = all(are_paired), Board(gate), dict(states_of(gate))
    given, shown = (list(side) if dual_rail else list(_ports(side)) for side in (inputs, outputs))
    names = {picture_of(pieces): name for name, pieces in reversed(states.items())}
    transitions, failures = [], []
    for state in (queue := list(states)):
        if len(inputs) + (len(states) - 1).bit_length() > most_bits:
            raise Undecided(f"its inputs and its states take more than the limit of {most_bits} bits for a table")
        check_placement(gate, states[state])
        rows = list(_open_rows(state, inputs, outputs, f"state={state} " * (len(states) > 1)))
        for row, evaluation in zip(rows, evaluations(board, states[state], rows)):
            try:
                left = _checked(gate, row, evaluation, outputs if dual_rail else {})
                if (picture := picture_of(evaluation.residents)) not in names:
                    _check_rests(board, row, evaluation.residents)
            except Wrong as wrong:
                failures.append(wrong)
                continue
            if picture not in names:
                name = names[picture] = next(f"s{n}" for n in count(1) if f"s{n}" not in states)
                states[name] = evaluation.residents
                queue.append(name)
            bits = (
                "".join("01"[port in used] for port in ports) for ports, used in ((given, row.inputs), (shown, left))
            )
            transitions.append(Transition(state, next(bits), names[picture], next(bits)))
    machine = Machine(tuple(given), tuple(shown), tuple(states), tuple(transitions))
    return GateBehaviour(machine, states, dual_rail, are_paired[0], failures)


def _ports(signals: Signals) -> Iterator[str]:
    return (port for ports in signals.values() for port in ports)


def _open_rows(state: str, inputs: Signals, outputs: Signals, title: str) -> Iterator[Row]:
    """Every row, with no demand but that each output port gets at most one particle."""
    free = tuple((port,) for port in _ports(outputs))
    for bits in product((0, 1), repeat=len(inputs)):
        fed = tuple(port for ports, bit in zip(inputs.values(), bits) for port in (ports[:1] if bit else ports[1:]))
        yield Row(state, fed, (), free, (state,), title + " ".join(map("{}={}".format, inputs, bits)))


def _checked(gate: Workspace, row: Row, evaluation: Evaluation, pairs: Signals) -> Counter[str]:
    """The ports that particles left by. Raises Wrong if no spec would allow that, wherever the residents end."""
    checked_row(gate, row, evaluation, {row.state: picture_of(evaluation.residents)})
    left = Counter(each.port for each in evaluation.exits)
    for name, ports in pairs.items():
        if (used := sum(left[port] for port in ports)) != 1:
            cause = f"on the last d, particles leave through {'both rails' if used else 'neither rail'} of {name}"
            cells = [(gate.outputs[port], 0) for port in ports]
            raise Wrong(cause, f"row {row.label}", len(gate.moves()) + 1, cells=cells, run=run_of(gate, row))
    return left


def _check_rests(board: Board, row: Row, residents: Sequence[Piece]) -> None:
    if any(idle_failures(board, {row.state: residents}, {})):
        gate, cause = board.workspace, "the resident pieces end where they do not stay put with no input"
        raise Wrong(cause, f"row {row.label}", len(gate.moves()) + 1, cells=cells_of(residents), run=run_of(gate, row))


def counts_of(counter: Workspace, longest: int) -> list[str]:
    """What the readout shows at each count. Raises Wrong unless the pieces come back to their start."""
    board, swarm, moves = Board(counter), Swarm.of(counter.pieces), counter.moves()
    words, seen = list[str](), dict[bytes, int]()
    while (look := swarm.look()) not in seen:
        if len(words) == longest:
            raise Undecided(f"the pieces are not back at the start after {longest:,} counts, which is the limit")
        seen[look] = len(words)
        held = {(piece.x, piece.y) for piece in swarm.pieces() if piece.is_particle} if counter.readout else set()
        words.append("".join("01"[cell in held] for cell in counter.readout))
        swarm = board.run(swarm, moves)
    lead, period = seen[look], len(words) - seen[look]
    if lead or period == 1:
        loop = "stay as they are" if period == 1 else f"go round a loop of period {period:,}"
        cause = f"the pieces never come back to the start: from count {lead:,} on they {loop}"
        cause = cause if lead else "the pieces are back at the start after every count, so it does not count"
        raise Wrong(cause, f"count {len(words)}", len(words) * len(moves), {"period": period}, run={"in": []})
    if dark := [number for number, bits in enumerate(zip(*words)) if "1" not in bits]:
        cause = f"its period is {period:,}, but readout cell {dark[0]} never holds a particle at the end of a count"
        raise Wrong(cause, details={"period": period}, cells=[counter.readout[number] for number in dark])
    return words
