"""Circuits of two-input AND and XOR gates, with negation on the wires.

A *net* is twice a node's number, plus one when negated. Node 0 is the constant false; the inputs
come next, then the registers, then the gates, each of which reads only earlier nodes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

FALSE, TRUE = 0, 1
AND, XOR = "and", "xor"
MAX_GATES = 10_000


class Gate(NamedTuple):
    op: str
    a: int
    b: int


class Register(NamedTuple):
    name: str
    next: int
    reset: bool


@dataclass(frozen=True)
class Netlist:
    inputs: tuple[str, ...]
    registers: tuple[Register, ...]
    gates: tuple[Gate, ...]
    outputs: tuple[tuple[str, int], ...]

    @property
    def first_gate(self) -> int:
        return 1 + len(self.inputs) + len(self.registers)

    @property
    def results(self) -> list[int]:
        """The nets of the outputs, and then of the next state."""
        return [net for _, net in self.outputs] + [register.next for register in self.registers]

    def evaluate(self, inputs: Sequence[int], state: Sequence[int] = (), rows: int = 1) -> tuple[list[int], list[int]]:
        """The outputs and the next state. Each value has a bit for each of the rows."""
        values, flips = self.node_values([*inputs, *state], rows), (0, (1 << rows) - 1)
        results = [values[net >> 1] ^ flips[net & 1] for net in self.results]
        return results[: len(self.outputs)], results[len(self.outputs) :]

    def node_values(self, sources: Sequence[int], rows: int = 1) -> list[int]:
        """Every node's value, from those of the inputs and then the registers."""
        values, flips = [0, *sources], (0, (1 << rows) - 1)
        for op, a, b in self.gates:
            first, second = values[a >> 1] ^ flips[a & 1], values[b >> 1] ^ flips[b & 1]
            values.append(first & second if op == AND else first ^ second)
        return values


class NetlistDraft:
    """Builds a netlist, folding constants and sharing equal gates on the way."""

    def __init__(self, inputs: Sequence[str], registers: Sequence[str] = ()) -> None:
        self._inputs, self._registers = tuple(inputs), tuple(registers)
        self._first_gate = 1 + len(inputs) + len(registers)
        self._gates: dict[Gate, int] = {}
        self.input_nets = [2 * (1 + i) for i in range(len(inputs))]
        self.register_nets = [2 * node for node in range(1 + len(inputs), self._first_gate)]

    @staticmethod
    def like(netlist: Netlist) -> "NetlistDraft":
        return NetlistDraft(netlist.inputs, [register.name for register in netlist.registers])

    @staticmethod
    def tidied(netlist: Netlist) -> Netlist:
        """The netlist with constants folded, and no gate twice or unread.

        One that was written by hand may have those.
        """
        draft = NetlistDraft.like(netlist)
        nets = draft._copy(netlist, draft.input_nets + draft.register_nets)
        return draft.finish_like(netlist, [nets[net >> 1] ^ net & 1 for net in netlist.results])

    def finish_like(self, netlist: Netlist, results: Sequence[int]) -> Netlist:
        """The finished netlist, with that netlist's names and resets."""
        outputs = [(name, net) for (name, _), net in zip(netlist.outputs, results)]
        return self.finish(outputs, results[len(outputs) :], [register.reset for register in netlist.registers])

    def _gate(self, op: str, a: int, b: int) -> int:
        return self._gates.setdefault(Gate(op, a, b), 2 * (self._first_gate + len(self._gates)))

    def and_(self, a: int, b: int) -> int:
        a, b = sorted((a, b))
        if a in (FALSE, b ^ 1):
            return FALSE
        return b if a in (TRUE, b) else self._gate(AND, a, b)

    def or_(self, a: int, b: int) -> int:
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def xor(self, a: int, b: int) -> int:
        flip = (a ^ b) & 1
        a, b = sorted((a & ~1, b & ~1))
        if a == b:
            return flip
        return (b if a == FALSE else self._gate(XOR, a, b)) ^ flip

    def mux(self, select: int, if_true: int, if_false: int) -> int:
        if if_true == if_false:
            return if_true
        if if_true == if_false ^ 1:
            return self.xor(select, if_false)
        if TRUE in (if_true, if_false):
            return self.mux(select, if_true ^ 1, if_false ^ 1) ^ 1
        return self.or_(self.and_(select, if_true), self.and_(select ^ 1, if_false))

    def insert(self, netlist: Netlist, inputs: Sequence[int]) -> list[int]:
        """Add a copy of a netlist, given nets for its inputs and registers, and return those of its results."""
        nets = self._copy(netlist, inputs)
        return [nets[net >> 1] ^ net & 1 for net in netlist.results]

    def _copy(self, netlist: Netlist, sources: Sequence[int]) -> list[int]:
        """The net of each of its nodes."""
        nets = [FALSE, *sources]
        for op, a, b in netlist.gates:
            nets.append((self.and_ if op == AND else self.xor)(nets[a >> 1] ^ a & 1, nets[b >> 1] ^ b & 1))
        return nets

    def finish(
        self, outputs: Sequence[tuple[str, int]], nexts: Sequence[int] = (), resets: Sequence[bool] = ()
    ) -> Netlist:
        """The netlist, less the gates that nothing reads."""
        needed = {net >> 1 for net in (*(net for _, net in outputs), *nexts)}
        for gate, net in reversed(self._gates.items()):
            if net >> 1 in needed:
                needed |= {gate.a >> 1, gate.b >> 1}
        numbers = {node: node for node in range(self._first_gate)}

        def renumber(net: int) -> int:
            return 2 * numbers[net >> 1] + (net & 1)

        gates = []
        for gate, net in self._gates.items():
            if net >> 1 in needed:
                numbers[net >> 1] = len(numbers)
                gates.append(Gate(gate.op, renumber(gate.a), renumber(gate.b)))
        registers = map(Register, self._registers, map(renumber, nexts), resets)
        named = tuple((name, renumber(net)) for name, net in outputs)
        return Netlist(self._inputs, tuple(registers), tuple(gates), named)
