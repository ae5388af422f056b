"""Feeding a gate or a circuit one row after another, and reading its outputs and its state from the board."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from psynth.formats.workspaces import embedded_spec
from psynth.model.errors import InputError, located
from psynth.model.results import Result, Status
from psynth.model.specs import WASTE, CircuitSpec, Row, is_plumbing, negated, signals_of
from psynth.model.workspace import Piece, Workspace
from psynth.sim.feeding import fed, gate_moves, states_of
from psynth.sim.running import MAX_MOVES, run_moves
from psynth.verifier.checks import contract_for
from psynth.verifier.kinds.circuit import EXHAUSTIVE_BITS, is_exhaustive
from psynth.verifier.kinds.gate import wrong_exits
from psynth.verifier.twins import picture_of

MAX_STEPS = 100_000


def has_registers(board: Workspace) -> bool:
    with suppress(InputError):
        return bool((spec := embedded_spec(board)) and contract_for(spec).reset)
    return False


def run_sequence(board: Workspace, rows: Sequence[Mapping[str, int]], state: str | None, repeat: int) -> Result:
    if not ((board.inputs or board.outputs) and board.clock):
        raise InputError("--sequence is for a gate or a circuit, and this has no ports, or no clock")
    count, length = len(rows) * repeat, len(gate_moves(board))
    if not 0 <= count <= min(MAX_STEPS, MAX_MOVES // length):
        raise InputError(f"{count:,} rows are outside the limits of 0 to {min(MAX_STEPS, MAX_MOVES // length):,}")
    machine = _Machine(board, state)
    steps = []
    for number, row in enumerate([*rows] * repeat, 1):
        with located(f"step {number}"):
            steps.append(machine.step(row, number))
    after = replace(machine.board, pieces=tuple(machine.pieces), notes=())
    message = f"ran {count:,} step{'s' * (count != 1)} of {length:,} moves"
    result = Result(Status.OK, message, after, details={"steps": steps, "exits": machine.exits})
    return result.with_notes(*board.notes, *machine.notes.values())


class _Machine:
    """A gate or a circuit as it runs. `state` is None while the pieces are in no state that has a name."""

    def __init__(self, board: Workspace, state: str | None) -> None:
        self._contract = contract = contract_for(spec) if (spec := embedded_spec(board)) else None
        reset = contract.reset if contract else None
        states = contract.named_states(board) if contract else board.states
        states = states or ({} if reset else states_of(board))
        self._looks = {name: picture_of(pieces) for name, pieces in states.items()}
        self._signals = signals_of(board.outputs, contract.dual_rail if contract else True)
        self.exits: list[dict[str, Any]] = []
        self.notes: dict[str, str] = {}  # the first of each sort
        own = {name: tuple(pieces) for name, pieces in states.items()}
        self.pieces: Sequence[Piece] = fed(replace(board, states=own), None, state).pieces
        self.state = state or self._read(())
        self._goes_by_netlist = bool(reset) and isinstance(spec, CircuitSpec) and not is_exhaustive(spec.netlist)
        if reset and not board.states and (self._looks or self._goes_by_netlist):
            board, self.state = replace(board, states={reset: board.residents}), self.state or reset
        if self._goes_by_netlist:
            why = f"with more than {EXHAUSTIVE_BITS} inputs and registers, its states have no pictures"
            self.notes[why] = f"{why}; so each is the netlist's from reset, for as long as the outputs agree with that"
        self.board = board

    def step(self, inputs: Mapping[str, int], number: int) -> dict[str, Any]:
        if odd := [name for name, bit in inputs.items() if bit not in (0, 1)]:
            raise InputError(f"{odd[0]} must be 0 or 1")
        board, moves = self.board, gate_moves(self.board)
        ran = run_moves(fed(replace(board, pieces=tuple(self.pieces), states={}), inputs), moves)
        assert ran.workspace
        exits, self.pieces = ran.details["exits"], ran.workspace.pieces
        self.exits += [each | {"move": each["move"] + (number - 1) * len(moves)} for each in exits]
        if any(each["move"] < len(moves) and not each["port"].startswith(WASTE) for each in exits):
            self._note(number, "a particle leaves before the last d")
        left = Counter(each["port"] for each in exits if each["move"] == len(moves))
        outputs = {name: _bit(left, ports) for name, ports in self._signals.items()}
        if None in outputs.values():
            self._note(number, "an output is neither 0 nor 1, as too many or too few particles leave by its ports")
        row = self._row(inputs, number)
        if self._goes_by_netlist:
            self.state = row.next_states[0] if row and not wrong_exits(board, row, left) else None
        else:
            self.state = self._read(row.next_states if row else ())
        if self.state is None:
            self._note(number, "the pieces are in no known state")
        return {"inputs": {name: int(bit) for name, bit in inputs.items()}, "outputs": outputs, "state": self.state}

    def _row(self, inputs: Mapping[str, int], number: int) -> Row | None:
        if not (self._contract and self.state):
            return None
        named = (name if bit else negated(name) for name, bit in inputs.items() if bit or self._contract.dual_rail)
        if not (row := self._contract.row_for(self.state, [port for port in named if not is_plumbing(port)])):
            self._note(number, "the spec has no such row, so the design may do anything")
        return row

    def _read(self, likeliest: Sequence[str]) -> str | None:
        """The state that the pieces are in. Of equivalent states with one picture, it is the one that is expected."""
        look = picture_of(self.pieces)
        return next((name for name in (*likeliest, *self._looks) if self._looks.get(name) == look), None)

    def _note(self, number: int, text: str) -> None:
        self.notes.setdefault(text, f"step {number}: {text}")


def _bit(left: Counter[str], ports: Sequence[str]) -> int | None:
    """A signal's value, from the particles that left by its port, or by its two rails."""
    total = sum(left[port] for port in ports)
    return left[ports[0]] if len(ports) - 1 <= total <= 1 else None
