"""Named nets and what drives them, in any order, as circuit files have them. The rules that all formats share."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from psynth.model.errors import InputError
from psynth.model.netlist import Netlist, NetlistDraft

Net = Hashable
# Adds a gate's logic to a draft, given the draft's nets for its operands.
Function = Callable[[NetlistDraft, Sequence[int]], int]


class FlipFlop(NamedTuple):
    """One bit of state. `clock` is the edge and the net; without one it takes the circuit's only clock."""

    data: Net
    reset: bool = False
    clock: tuple[str, Net] | None = None


class Network:
    """A fault counts only where some output depends on it."""

    def __init__(self, name_of: Callable[[Net], str] = str) -> None:
        self._name = name_of
        self.inputs: dict[str, Net] = {}
        self.outputs: dict[str, Net] = {}
        self._gates: dict[Net, tuple[Function, Sequence[Net]]] = {}
        self._flip_flops: dict[Net, FlipFlop] = {}
        self._driven: set[Net] = set()
        self._faults: dict[Net, str] = {}

    def add_input(self, name: str, net: Net) -> None:
        self.inputs[name] = self._drive(net)

    def add_gate(self, net: Net, function: Function, operands: Sequence[Net]) -> None:
        self._gates[self._drive(net)] = function, operands

    def add_flip_flop(self, net: Net, flip_flop: FlipFlop) -> None:
        self._flip_flops[self._drive(net)] = flip_flop

    def add_fault(self, net: Net, message: str) -> None:
        self._faults[net] = message

    def drives(self, net: Net) -> bool:
        return net in self._driven

    def _drive(self, net: Net) -> Net:
        if net in self._driven:
            self._faults.setdefault(net, two_drivers(self._name(net)))
        self._driven.add(net)
        return net

    def netlist(self) -> Netlist:
        order = self._needed()
        stored = [net for net in self._flip_flops if net in order]
        clock = self._clock([self._flip_flops[net] for net in stored])
        if clock in order:
            raise InputError(f"the clock {self._name(clock)} is also used as data, which cannot be built")
        inputs = {name: net for name, net in self.inputs.items() if net != clock}
        draft = NetlistDraft(list(inputs), [self._name(net) for net in stored])
        nets = dict(zip([*inputs.values(), *stored], draft.input_nets + draft.register_nets))
        for net in order:
            if net in self._gates:
                function, operands = self._gates[net]
                nets[net] = function(draft, [nets[operand] for operand in operands])
        return draft.finish(
            [(name, nets[net]) for name, net in self.outputs.items()],
            [nets[self._flip_flops[net].data] for net in stored],
            [self._flip_flops[net].reset for net in stored],
        )

    def _needed(self) -> dict[Net, None]:
        """The nets that the outputs depend on, each gate after its operands."""
        done: dict[Net, None] = {}
        roots = list(self.outputs.values())
        for root in roots:
            path, open_nets = [(root, iter(self._operands(root)))], {root}
            while path and root not in done:
                net, operands = path[-1]
                operand = next((operand for operand in operands if operand not in done), None)
                if operand is None:
                    done[path.pop()[0]] = None
                    open_nets.remove(net)
                    roots += [self._flip_flops[net].data] if net in self._flip_flops else []
                elif operand in open_nets:
                    nets = [net for net, _ in path]
                    names = map(self._name, nets[nets.index(operand) :])
                    name = min(names, key=lambda name: (name.startswith("$") or name.isdigit(), name))
                    raise InputError(f"has a combinational loop through {name}, which cannot be built")
                else:
                    path.append((operand, iter(self._operands(operand))))
                    open_nets.add(operand)
        return done

    def _operands(self, net: Net) -> Sequence[Net]:
        self._check(net)
        return self._gates[net][1] if net in self._gates else ()

    def _check(self, net: Net) -> None:
        if net in self._faults or net not in self._driven:
            raise InputError(self._faults.get(net) or undriven(self._name(net)))

    def _clock(self, flip_flops: Sequence[FlipFlop]) -> Net | None:
        edges = {(flip_flop.clock[0], self._source(flip_flop.clock[1])) for flip_flop in flip_flops if flip_flop.clock}
        named = sorted(f"{edge} {self._name(net)}" for edge, net in edges)
        if len(edges) > 1:
            raise InputError(f"has several clocks ({', '.join(named)}), and only one can be built")
        for _, net in edges:
            self._check(net)
            if net not in self.inputs.values():
                raise InputError(f"the clock ({named[0]}) is not an input port; a gated clock cannot be built")
            return net
        return None

    def _source(self, net: Net) -> Net:
        """Where a net comes from, through any chain of buffers."""
        probe = NetlistDraft(["operand"])
        for _ in self._gates:
            function, operands = self._gates.get(net, (buffer, ()))
            if net in self._faults or len(operands) != 1 or [function(probe, probe.input_nets)] != probe.input_nets:
                break
            net = operands[0]
        return net


def buffer(draft: NetlistDraft, operands: Sequence[int]) -> int:
    return operands[0]


def inverter(draft: NetlistDraft, operands: Sequence[int]) -> int:
    return operands[0] ^ 1


def constant(value: int) -> Function:
    return lambda draft, operands: value


def undriven(name: str) -> str:
    return f"nothing drives {name}, and an output depends on it; check its spelling, or give it a value"


def two_drivers(name: str) -> str:
    return f"{name} has two drivers; give it its value in one place"


def is_latch(name: str) -> str:
    return f"{name} is a latch, which cannot be built; use a clocked register"
