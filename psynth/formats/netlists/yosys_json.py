"""Yosys's JSON: mending a design as it was written, and reading the gates that it is then reduced to.

Yosys takes an x, an undriven net or a second driver as leave to do what suits it. So before it may optimize, each of
those is given the meaning that a simulator gives it, or else made an extra input that no output may depend on.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from psynth.formats.netlists import network
from psynth.formats.netlists.network import FlipFlop, Function, Network
from psynth.model.errors import InputError
from psynth.model.netlist import FALSE, TRUE, Netlist

# Yosys numbers each wire's bit, and writes constants as strings.
_Bit = int | str
_Json = dict[str, Any]

_NO_HARDWARE = re.compile(r"\$(scopeinfo|print|check|assert|assume|cover|live|fair|spec\w+)")
_LATCH = re.compile(r"\$_?(a?dlatch\w*|sr(_\w+)?)", re.IGNORECASE)
_TRI_STATE = re.compile(r"\$tribuf|\$_TBUF_")
_EDGES = {"$_DFF_P_": "posedge", "$_DFF_N_": "negedge"}
_GATES: dict[str, Function] = {
    "$_AND_": lambda draft, nets: draft.and_(*nets),
    "$_XOR_": lambda draft, nets: draft.xor(*nets),
    "$_NOT_": network.inverter,
    "$_BUF_": network.buffer,
}


class Module:
    """The top module of a flattened design."""

    def __init__(self, path: Path) -> None:
        modules = json.loads(path.read_text(encoding="utf-8", errors="replace"))["modules"]
        tops = [name for name, module in modules.items() if "top" in module["attributes"]]
        if not tops:
            raise InputError("has no module with ports")
        self.name = tops[0]
        self._module: _Json = modules[self.name]
        cells = self._module["cells"]
        self._cells = self._module["cells"] = {k: c for k, c in cells.items() if not _NO_HARDWARE.fullmatch(c["type"])}
        wires = sorted(self._module["netnames"].items(), key=lambda item: (-item[1]["hide_name"], -len(item[0])))
        self._names = {bit: name for wire in wires for name, bit in _named_bits(*wire)}
        self._starts = {
            bit: value
            for _, wire in wires
            for bit, value in zip(wire["bits"], reversed(wire["attributes"].get("init", "")))
            if value in "01"
        }

    def _name(self, bit: Any) -> str:
        return self._names.get(bit, str(bit))

    def _ports(self, direction: str) -> list[tuple[str, _Bit]]:
        ports = self._module["ports"].items()
        return [bit for name, port in ports if port["direction"] == direction for bit in _named_bits(name, port)]

    def _pins(self, direction: str) -> Iterator[tuple[str, list[_Bit]]]:
        """The bits that cells and the outside drive ("output") or read ("input"), with the type of each cell."""
        for cell in self._cells.values():
            for pin, bits in cell["connections"].items():
                if cell["port_directions"][pin] == direction:
                    yield cell["type"], bits
        yield from (("port", port["bits"]) for port in self._module["ports"].values() if port["direction"] != direction)

    def mend(self, path: Path) -> dict[str, str]:
        """Write the mended design. Returns the extra inputs, and what is wrong if an output depends on one."""
        for name, _ in self._ports("inout"):
            raise InputError(f"{name} is an inout port, which cannot be built; use an input and an output")
        for cell in self._cells.values():
            if not cell["type"].startswith("$") or "port_directions" not in cell:
                raise InputError(f"has a cell of type {cell['type']}, which cannot be built")
        self._settle_comparisons()
        faults = self._faults()
        fresh = count(1 + max(bit for bit in (1, *self._names) if isinstance(bit, int)))
        for _, bits in self._pins("output"):
            bits[:] = [next(fresh) if bit in faults else bit for bit in bits]
        for name, port in self._module["ports"].items():
            if name in self._module["netnames"]:
                self._module["netnames"][name]["bits"] = port["bits"]
        self._module["ports"] |= {f"?{bit}": {"direction": "input", "bits": [bit]} for bit in faults}
        path.write_text(json.dumps({"modules": {self.name: self._module}}, ensure_ascii=False), encoding="utf-8")
        return {f"?{bit}": message for bit, message in faults.items()}

    def _settle_comparisons(self) -> None:
        """A wire holds 0 or 1, so it is never identical to x or z, and never matches a case that has one."""
        wired = {
            c["connections"]["Y"][0]: c["connections"]["A"][0] for c in self._cells.values() if c["type"] == "$_BUF_"
        }

        def value(bit: _Bit) -> _Bit:
            for _ in wired:
                if bit not in wired:
                    break
                bit = wired[bit]
            return bit

        for cell in self._cells.values():
            if cell["type"] not in ("$eqx", "$nex", "$eq", "$ne"):
                continue
            pins, parameters = cell["connections"], cell["parameters"]
            width, signed = max(len(pins["A"]), len(pins["B"])), "1" in parameters["A_SIGNED"]
            a, b = ((pins[pin] + (pins[pin][-1:] if signed else ["0"]) * width)[:width] for pin in "AB")
            for i, pair in enumerate(zip(map(value, a), map(value, b))):
                if "x" in pair or "z" in pair:
                    # == and != give x there, which counts as false.
                    alike = cell["type"] == "$ne" or (cell["type"] != "$eq" and pair[0] == pair[1])
                    a[i], b[i] = "0", "0" if alike else "1"
            pins |= {"A": a, "B": b}
            parameters |= dict.fromkeys(("A_WIDTH", "B_WIDTH"), f"{width:032b}")

    def _faults(self) -> dict[_Bit, str]:
        drivers = defaultdict(list)
        for kind, bits in self._pins("output"):
            for bit in bits:
                drivers[bit].append(kind)
        faults = {}
        for cell in self._cells.values():
            if cell["type"] == "$_BUF_" and cell["connections"]["A"] == ["z"]:
                faults[cell["connections"]["Y"][0]] = network.undriven(self._name(cell["connections"]["Y"][0]))
        for bit in {bit for _, bits in self._pins("input") for bit in bits if isinstance(bit, int)}:
            name, kinds = self._name(bit), drivers[bit]
            if any(map(_TRI_STATE.fullmatch, kinds)):
                faults[bit] = f"{self._name(self._onward(bit))} is a tri-state driver, which cannot be built; use a mux"
            elif len(kinds) > 1:
                faults[bit] = network.two_drivers(name)
            elif any(map(_LATCH.fullmatch, kinds)):
                faults[bit] = network.is_latch(name)
            elif not kinds and bit in self._starts:  # a reg that keeps its initial value
                pins = {"A": [self._starts[bit]], "Y": [bit]}
                directions = {"A": "input", "Y": "output"}
                self._cells[f"$held{bit}"] = {"type": "$_BUF_", "connections": pins, "port_directions": directions}
            elif not kinds:
                faults[bit] = network.undriven(name)
        return faults

    def _onward(self, bit: _Bit) -> _Bit:
        """The wire that an unnamed bit is assigned to."""
        buffers = (cell["connections"] for cell in self._cells.values() if cell["type"] == "$_BUF_")
        return next((pins["Y"][0] for pins in buffers if pins["A"] == [bit] and self._name(bit)[0] == "$"), bit)

    def netlist(self, faults: dict[str, str]) -> Netlist:
        nets = Network(self._name)
        for bit, value in (("0", FALSE), ("x", FALSE), ("1", TRUE)):
            nets.add_gate(bit, network.constant(value), ())
        for name, net in self._ports("input"):
            if name in faults:
                nets.add_fault(net, faults[name])
            else:
                nets.add_input(name, net)
        nets.outputs |= self._ports("output")
        for cell in self._cells.values():
            kind, pins = cell["type"], {pin: bits[0] for pin, bits in cell["connections"].items() if bits}
            if kind in _GATES:
                nets.add_gate(pins["Y"], _GATES[kind], [pins[pin] for pin in "AB" if pin in pins])
            elif kind in (*_EDGES, "$_FF_"):
                clock = (_EDGES[kind], pins["C"]) if kind in _EDGES else None
                nets.add_flip_flop(pins["Q"], FlipFlop(pins["D"], self._starts.get(pins["Q"]) == "1", clock))
            else:
                raise InputError(f"has a cell of type {kind}, which cannot be built")
        return nets.netlist()


def _named_bits(name: str, wire: _Json) -> list[tuple[str, _Bit]]:
    """A wire's bits as the source names them: `a`, or `a[0]`, `a[1]` and so on."""
    bits, offset = wire["bits"], wire.get("offset", 0)
    if len(bits) == 1 and not offset:
        return [(name, bits[0])]
    return [(f"{name}[{offset + i}]", bit) for i, bit in enumerate(reversed(bits) if wire.get("upto") else bits)]
