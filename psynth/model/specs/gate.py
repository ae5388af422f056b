"""Gates: ports, and a table over them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, ClassVar

from psynth.model.specs.base import BaseSpec

HOME = "home"
SUPPLY, SPARE, WASTE = "supply", "spare", "waste"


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
    first_move: ClassVar[str] = "d"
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

    def meaning(self) -> dict[str, Any]:
        rows = sorted((row.state, row.inputs, row.outputs, row.open_outputs, row.next_states) for row in self.rows)
        return super().meaning() | {"rows": rows}


def rails(signals: Iterable[str], dual_rail: bool) -> tuple[str, ...]:
    """The ports of these signals."""
    return tuple(port for name in signals for port in ((name, negated(name)) if dual_rail else (name,)))
