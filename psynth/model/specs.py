"""What a design must do. formats/ builds these from files, and has checked them by then."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from psynth.model.geometry import Box, Cell
from psynth.model.netlist import Netlist

HOME = "home"
SUPPLY, SPARE, WASTE = "supply", "spare", "waste"
ANCHORS = ("bottom-left", "bottom-right", "top-left", "top-right")

Matrix = tuple[tuple[str, ...], ...]


def negated(signal: str) -> str:
    """The port of a dual-rail signal's false rail."""
    return f"~{signal}"


def ports_of(role: str, ports: Iterable[str]) -> list[str]:
    """Those of the ports that are supply, spare or waste."""
    return [port for port in ports if port.startswith(role)]


def is_plumbing(port: str) -> bool:
    return port.startswith((SUPPLY, SPARE, WASTE))


def numbered(role: str, count: int) -> tuple[str, ...]:
    return tuple(f"{role}{i + 1}" for i in range(count))


@dataclass(frozen=True)
class Bounds:
    """Limits on the box, and cells that are fixed. A template with no anchor is the whole box."""

    size: Box | None = None
    max_size: Box | None = None
    template: tuple[str, ...] = ()
    anchor: str | None = None

    @property
    def template_box(self) -> Box:
        return Box(len(self.template[0]), len(self.template))

    def fixed_cells(self, box: Box) -> dict[Cell, bool]:
        """For each cell that the template fixes in this box, whether it is an obstacle."""
        if not self.template:
            return {}
        anchor = self.anchor or ANCHORS[0]
        left = box.width - self.template_box.width if anchor.endswith("right") else 0
        top = (box.height if anchor.startswith("top") else self.template_box.height) - 1
        return {
            (left + x, top - down): mark == "#"
            for down, row in enumerate(self.template)
            for x, mark in enumerate(row)
            if mark != "?"
        }


@dataclass(frozen=True, kw_only=True)
class BaseSpec:
    """`document` is the spec as its author wrote it; the other fields are its meaning.

    `notes` are remarks on how it was read, which results pass on.
    """

    kind: ClassVar[str]
    clock: str
    cycles: int = 1
    bounds: Bounds = Bounds()
    name: str = field(default="", compare=False)
    document: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True)
class Row:
    """One row of a gate's table, in ports. Supply, spare and waste are not listed.

    Each entry of `open_outputs` is a don't-care: a lone port gets at most one particle, and a
    pair of rails gets exactly one between them.
    """

    state: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    open_outputs: tuple[tuple[str, ...], ...]
    next_states: tuple[str, ...]
    label: str = field(compare=False)

    @property
    def fewest_outputs(self) -> int:
        return len(self.outputs) + sum(len(group) == 2 for group in self.open_outputs)

    @property
    def most_outputs(self) -> int:
        return len(self.outputs) + len(self.open_outputs)


@dataclass(frozen=True, kw_only=True)
class GateSpec(BaseSpec):
    kind: ClassVar[str] = "gate"
    dual_rail: bool
    input_signals: tuple[str, ...]
    output_signals: tuple[str, ...]
    state_signals: tuple[str, ...]
    states: tuple[str, ...]
    rows: tuple[Row, ...]
    sliders: int
    supply: int
    spare: int
    waste: int
    pins: tuple[tuple[str, int], ...] = ()
    orders: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())

    @property
    def input_ports(self) -> tuple[str, ...]:
        return rails(self.input_signals, self.dual_rail) + numbered(SUPPLY, self.supply)

    @property
    def output_ports(self) -> tuple[str, ...]:
        plumbing = numbered(SPARE, self.spare) + numbered(WASTE, self.waste)
        return rails(self.output_signals, self.dual_rail) + plumbing


def rails(signals: Iterable[str], dual_rail: bool) -> tuple[str, ...]:
    """The ports of these signals."""
    return tuple(port for name in signals for port in ((name, negated(name)) if dual_rail else (name,)))


@dataclass(frozen=True, kw_only=True)
class CounterSpec(BaseSpec):
    """`code[k][i]` is '1' when readout cell i holds a particle at count k."""

    kind: ClassVar[str] = "counter"
    period: int
    particles: range
    sliders: range
    code: tuple[str, ...]

    @property
    def readout_cells(self) -> int:
        return len(self.code[0])


@dataclass(frozen=True, kw_only=True)
class PermutationSpec(BaseSpec):
    """Matrices are top row first."""

    kind: ClassVar[str] = "permutation"
    source: Matrix
    targets: tuple[Matrix, ...]


def shape_of(matrix: Matrix) -> Box:
    return Box(len(matrix[0]), len(matrix))


def entries(matrix: Matrix) -> list[tuple[Cell, str]]:
    """Each entry's offset from the block's lower-left corner, and its label, in reading order."""
    top = len(matrix) - 1
    return [((x, top - down), label) for down, row in enumerate(matrix) for x, label in enumerate(row)]


@dataclass(frozen=True, kw_only=True)
class CircuitSpec(BaseSpec):
    """A gate whose table is given by a netlist, and may be too long to list."""

    kind: ClassVar[str] = "circuit"
    netlist: Netlist
    dual_rail: bool = True


@dataclass(frozen=True, kw_only=True)
class MazeSpec(BaseSpec):
    """A CNF formula in DIMACS literals, whose maze's goal can be reached exactly when it is satisfiable."""

    kind: ClassVar[str] = "maze"
    variables: int
    clauses: tuple[tuple[int, ...], ...]


SearchSpec = GateSpec | CounterSpec | PermutationSpec
Spec = SearchSpec | CircuitSpec | MazeSpec
