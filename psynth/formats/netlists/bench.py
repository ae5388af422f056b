"""BENCH, the format of the ISCAS circuits: `INPUT(a)`, `OUTPUT(y)` and `y = NAND(a, b)`."""

import re
from collections.abc import Sequence
from functools import partial

from psynth.formats import fields
from psynth.formats.netlists.gating import all_of, any_of, balanced, column_builder
from psynth.formats.netlists.logic import Logic
from psynth.formats.netlists.network import FlipFlop, Function, Network, buffer, constant, inverter
from psynth.model.errors import InputError, located
from psynth.model.netlist import FALSE, TRUE, NetlistDraft

_NAME = r"[^\s(),=]+"
_PORT = re.compile(rf"(INPUT|OUTPUT)\s*\(\s*({_NAME})\s*\)", re.IGNORECASE)
_GATE = re.compile(rf"({_NAME})\s*=\s*(\w+)(?:\s+0x([0-9a-fA-F]+))?\s*(?:\(([^()]*)\))?")
_MAX_LUT_INPUTS = 15


def _parity(draft: NetlistDraft, operands: Sequence[int]) -> int:
    return balanced(draft.xor, operands, FALSE)


def _negated(function: Function) -> Function:
    return lambda draft, operands: function(draft, operands) ^ 1


def _lookup(bits: int, draft: NetlistDraft, operands: Sequence[int]) -> int:
    """ABC's LUT, in which the first operand is the lowest bit of the row's number."""
    return column_builder(draft, operands[::-1])(f"{bits:0{2 ** len(operands)}b}"[::-1])


# Each gate's function, and its number of operands if that is fixed.
_GATES: dict[str, tuple[Function, int | None]] = {
    **{name: (function, None) for name, function in (("AND", all_of), ("OR", any_of), ("XOR", _parity))},
    **{name: (_negated(function), None) for name, function in (("NAND", all_of), ("NOR", any_of), ("XNOR", _parity))},
    **dict.fromkeys(("BUF", "BUFF", "DFF", "DFF0", "DFF1"), (buffer, 1)),
    **dict.fromkeys(("NOT", "INV"), (inverter, 1)),
    "GND": (constant(FALSE), 0),
    "VDD": (constant(TRUE), 0),
}


def parse_bench(text: str, name: str) -> Logic:
    network = Network()
    for number, line in enumerate(text.split("\n"), 1):
        if line := line.partition("#")[0].strip():
            with located(f"line {number}"):
                _add(network, line)
    # ABC uses these two without saying what they are.
    for net, value in (("gnd", FALSE), ("vdd", TRUE)):
        if not network.drives(net):
            network.add_gate(net, constant(value), ())
    return Logic(name, network.netlist())


def _add(network: Network, line: str) -> None:
    if port := _PORT.fullmatch(line):
        if port[1].upper() == "INPUT":
            network.add_input(port[2], port[2])
        else:
            network.outputs[port[2]] = port[2]
        return
    if not (gate := _GATE.fullmatch(line)):
        raise InputError(f"{fields.shown(line)} is not INPUT(a), OUTPUT(y) or a gate such as y = AND(a, b)")
    net, kind, operands = gate[1], gate[2].upper(), re.findall(_NAME, gate[4] or "")
    if kind == "LUT":
        if not gate[3] or len(operands) > _MAX_LUT_INPUTS or int(gate[3], 16) >> 2 ** len(operands):
            raise InputError(
                f"a LUT needs a bit for each row, as in LUT 0x8 (a, b), and up to {_MAX_LUT_INPUTS} inputs"
            )
        return network.add_gate(net, partial(_lookup, int(gate[3], 16)), operands)
    if kind == "DFFRSE":
        if len(operands) != 5 or set(operands[1:]) != {"gnd"}:
            raise InputError(
                "DFFRSE is read as ABC writes it, with data and four times gnd; use DFF and gates for more"
            )
        kind, operands = "DFF", operands[:1]
    if kind not in _GATES:
        raise InputError(f"there is no gate called {gate[2]}; {fields.suggestion(kind, _GATES)}")
    function, count = _GATES[kind]
    if len(operands) != count and (count is not None or not operands):
        raise InputError(
            f"{kind} takes {'one or more' if count is None else count} input{'s' * (count != 1)}, not {len(operands)}"
        )
    if kind.startswith("DFF"):
        network.add_flip_flop(net, FlipFlop(operands[0], reset=kind == "DFF1"))
    else:
        network.add_gate(net, function, operands)
