"""AIGER 1.9, in text and in binary. A literal is twice a variable's number, plus one if negated, as a net is."""

import io
import re
from collections.abc import Iterator

from psynth.formats import fields
from psynth.formats.files import decode_code
from psynth.formats.netlists.logic import Logic
from psynth.formats.netlists.network import FlipFlop, Network, constant, inverter
from psynth.model.errors import InputError
from psynth.model.netlist import FALSE

MAX_ITEMS = 1_000_000
_SECTIONS = "miloabcjf"  # as the header counts them
_LEFT_OUT = {"c": "invariant constraints", "j": "justice properties", "f": "fairness constraints"}


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.is_binary = data.startswith(b"aig")
        self._file = io.BytesIO(data if self.is_binary else decode_code(data).encode())

    def line(self) -> str | None:
        """The next that is not empty."""
        return next(filter(None, (line.decode(errors="replace").strip() for line in self._file)), None)

    def numbers(self, what: str, *counts: int) -> list[int]:
        if (line := self.line()) is None:
            raise InputError(f"ends where {what} should follow; its header promises more")
        if not re.fullmatch(r"[0-9]{1,10}(\s+[0-9]{1,10})*", line) or len(line.split()) not in counts:
            raise InputError(f"has {fields.shown(line)} where {what} should be")
        return list(map(int, line.split()))

    def delta(self) -> int:
        """Seven bits to a byte, lowest first; the top bit says that more follow."""
        value = 0
        for shift in range(0, 35, 7):
            if not (byte := self._file.read(1)):
                break
            value |= (byte[0] & 127) << shift
            if byte[0] < 128:
                return value
        raise InputError("its gates are cut short or damaged")


def parse_aiger(data: bytes, name: str) -> Logic:
    """A bad-state property is one more output. The other properties say nothing of what the circuit computes."""
    reader = _Reader(data)
    header = re.fullmatch(r"a[ai]g((?:\s+[0-9]{1,10}){5,9})", reader.line() or "")
    if not header:
        raise InputError("is not AIGER, whose first line is `aag` or `aig` and then five to nine numbers")
    count = dict.fromkeys(_SECTIONS, 0) | dict(zip(_SECTIONS, map(int, header[1].split())))
    if (most := max(count[section] for section in _SECTIONS[1:])) > MAX_ITEMS:
        raise InputError(f"has {most:,} items of one kind, and the limit is {MAX_ITEMS:,}")
    inputs, latches = _inputs_and_latches(reader, count)
    outputs = {section: [reader.numbers("a literal", 1)[0] for _ in range(count[section])] for section in "obc"}
    sizes = [reader.numbers("a justice property's size", 1)[0] for _ in range(count["j"])]
    for _ in range(sum(sizes) + count["f"]):
        reader.numbers("a literal", 1)
    gates = list(_gates(reader, count))
    symbols = _symbols(reader)

    # Names for what has none are those that Yosys gives.
    names = {literal: symbols.get(f"i{i}", f"$aiger$i{literal >> 1}") for i, literal in enumerate(inputs)}
    names |= {literal: symbols.get(f"l{i}", f"$aiger$l{literal >> 1}") for i, (literal, _, _) in enumerate(latches)}
    shown = [(symbols.get(f"o{i}", f"$aiger$o{i}"), literal) for i, literal in enumerate(outputs["o"])]
    shown += [(symbols.get(f"b{i}", _literal_name(literal)), literal) for i, literal in enumerate(outputs["b"])]
    for side, kind in (([names[literal] for literal in inputs], "inputs"), ([name for name, _ in shown], "outputs")):
        if len(set(side)) < len(side):
            raise InputError(f"two of its {kind} are called {next(n for n in side if side.count(n) > 1)}")

    network = _network(names, inputs, latches, gates)
    network.outputs |= shown
    notes = [
        f"left out its {kind} ({count[section]}), which only a model checker uses"
        for section, kind in _LEFT_OUT.items()
        if count[section]
    ]
    notes += ["each bad-state property is taken as an output"] * bool(count["b"])
    notes += [f"{names[latch]} has no initial value, and starts at 0" for latch, _, start in latches if start == latch]
    return Logic(name, network.netlist(), tuple(notes))


def _literal_name(literal: int) -> str:
    return f"$aiger1${literal >> 1}{'b' * (literal & 1)}"


def _inputs_and_latches(reader: _Reader, count: dict[str, int]) -> tuple[list[int], list[tuple[int, int, int]]]:
    """A latch is its literal, its next value and its first. A binary file leaves out each one's own literal."""
    inputs = [2 * (1 + i) if reader.is_binary else reader.numbers("an input", 1)[0] for i in range(count["i"])]
    latches = []
    for i in range(count["l"]):
        own = [2 * (1 + count["i"] + i)] * reader.is_binary
        literal, following, start = [*own, *reader.numbers("a latch", 2 - len(own), 3 - len(own)), 0][:3]
        if start not in (0, 1, literal):
            raise InputError(f"latch {i} starts as the literal {start}, and not as 0 or 1")
        latches.append((literal, following, start))
    return inputs, latches


def _gates(reader: _Reader, count: dict[str, int]) -> Iterator[list[int]]:
    for i in range(count["a"]):
        if reader.is_binary:
            literal = 2 * (1 + count["i"] + count["l"] + i)
            first = literal - reader.delta()
            yield [literal, first, first - reader.delta()]
        else:
            yield reader.numbers("an AND gate", 3)


def _symbols(reader: _Reader) -> dict[str, str]:
    symbols = {}
    while (line := reader.line()) and (symbol := re.fullmatch(r"([ilobcjf][0-9]+)\s+(.+)", line)):
        symbols[symbol[1]] = fields.port_name(symbol[2])
    if line and not line.startswith("c"):
        raise InputError(f"has {fields.shown(line)} after the gates that its header counts")
    return symbols


def _network(
    names: dict[int, str], inputs: list[int], latches: list[tuple[int, int, int]], gates: list[list[int]]
) -> Network:
    """The network of an AIGER file. Its nets are the literals."""

    network = Network(lambda net: names.get(net, f"the literal {net}"))  # type: ignore[call-overload]
    defined = [*inputs, *(latch[0] for latch in latches), *(gate[0] for gate in gates)]
    if odd := [literal for literal in defined if literal & 1 or not literal]:
        raise InputError(f"defines the literal {odd[0]}, which is negated or a constant")
    network.add_gate(0, constant(FALSE), ())
    for literal in (0, *defined):
        network.add_gate(literal + 1, inverter, [literal])
    for literal in inputs:
        network.add_input(names[literal], literal)
    for literal, following, start in latches:
        network.add_flip_flop(literal, FlipFlop(following, start == 1))
    for literal, *operands in gates:
        network.add_gate(literal, lambda draft, nets: draft.and_(*nets), operands)
    return network
