"""Gates: ports, and a table over them."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, ClassVar, Self

from psynth.model.geometry import Box
from psynth.model.openings import Role
from psynth.model.specs.base import BaseSpec

HOME = "home"
SUPPLY, SPARE, WASTE = "supply", "spare", "waste"
PLUMBING = (SUPPLY, SPARE, WASTE)
SLIDER_SIZE = Box(2, 1)


def negated(signal: str) -> str:
    """The port of a dual-rail signal's false rail."""
    return f"~{signal}"


def ports_of(role: str, ports: Iterable[str]) -> list[str]:
    """Those of the ports that are supply, spare or waste."""
    return [port for port in ports if port.startswith(role)]


def is_plumbing(port: str) -> bool:
    return port.startswith(PLUMBING)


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
    """The spec of a gate: a table, with or without state.

    `twins` pairs each named state that is equivalent to an earlier one with the first such, its *leader*.

    Equivalent states may share a picture, or not. All others must look different.
    """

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
    slider_size: Box = SLIDER_SIZE
    pins: tuple[tuple[str, int], ...] = ()
    orders: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())
    twins: tuple[tuple[str, str], ...] = ()

    @property
    def fewest_pictures(self) -> int:
        return len(self.states) - len(self.twins)

    @property
    def state_bits(self) -> int:
        """The bits of state: as it names them, or else the fewest that would tell its pictures apart."""
        return len(self.state_signals) or (self.fewest_pictures - 1).bit_length()

    @property
    def leaders(self) -> dict[str, str]:
        """Each state's leader: for each state, the first that is equivalent to it."""
        return {state: state for state in self.states} | dict(self.twins)

    def unlike_states(self) -> Iterator[tuple[str, str]]:
        """The pairs that must look different."""
        leaders = self.leaders
        return ((a, b) for a, b in combinations(self.states, 2) if leaders[a] != leaders[b])

    def with_merged_states(self) -> Self:
        """The spec with one picture for each set of equivalent states.

        A design for that is one for this spec. The converse fails if there are sliders, so no claim may rest on it.
        """
        if not self.twins:
            return self
        leaders = self.leaders
        rows = [row for row in self.rows if leaders[row.state] == row.state]
        if self.fewest_pictures == 1:
            leaders = dict.fromkeys(leaders, HOME)
            rows = [replace(row, state=HOME, label=row.label.partition(" ")[2]) for row in rows]
        rows = [replace(row, next_states=tuple(dict.fromkeys(leaders[s] for s in row.next_states))) for row in rows]
        return replace(self, states=tuple(dict.fromkeys(leaders.values())), rows=tuple(rows), twins=())

    @property
    def input_ports(self) -> tuple[str, ...]:
        return rails(self.input_signals, self.dual_rail) + numbered(SUPPLY, self.supply)

    @property
    def output_ports(self) -> tuple[str, ...]:
        plumbing = numbered(SPARE, self.spare) + numbered(WASTE, self.waste)
        return rails(self.output_signals, self.dual_rail) + plumbing

    @property
    def row_labels(self) -> tuple[str, ...]:
        return tuple(row.label for row in self.rows)

    def openings(self) -> Mapping[Role, Sequence[str]]:
        return {Role.INPUT: self.input_ports, Role.OUTPUT: self.output_ports}

    def with_rows(self, labels: Iterable[str]) -> Self:
        """The same ports, pieces and states, held to only some of the rows. No file can say that, so it has no task."""
        wanted = set(labels)
        return replace(self, rows=tuple(row for row in self.rows if row.label in wanted), task={})

    def settings(self) -> dict[str, Any]:
        pieces = {"sliders": self.sliders, "slider_size": str(self.slider_size)}
        ports = {"pins": dict(self.pins), "input_order": list(self.orders[0]), "output_order": list(self.orders[1])}
        return super().settings() | pieces | self.plumbing | ports

    def defaults(self) -> dict[str, Any]:
        # The plumbing's defaults depend on each other, so if one is not at its default, all must be written.
        given = {role: count for role, count in self.plumbing.items() if role in self.stated}
        plumbing = self.plumbing if least_plumbing(self.rows, self.dual_rail, given) == self.plumbing else {}
        usual = {"sliders": 0, "slider_size": str(SLIDER_SIZE), "pins": {}, "input_order": [], "output_order": []}
        return super().defaults() | usual | plumbing

    @property
    def plumbing(self) -> dict[str, int]:
        return {SUPPLY: self.supply, SPARE: self.spare, WASTE: self.waste}

    def meaning(self) -> dict[str, Any]:
        rows = sorted((row.state, row.inputs, row.outputs, row.open_outputs, row.next_states) for row in self.rows)
        meaning = super().meaning() | {"rows": rows}
        usual = {"slider_size": SLIDER_SIZE, "twins": ()}  # saved searches know these by their absence
        return {key: value for key, value in meaning.items() if key not in usual or value != usual[key]}


def least_plumbing(rows: Sequence[Row], dual_rail: bool, given: Mapping[str, int]) -> dict[str, int]:
    """The numbers of supply, spare and waste ports: as given, or the fewest that conserve particles."""
    shortage = max((row.fewest_outputs - len(row.inputs) for row in rows), default=0)
    supply = given.get(SUPPLY, max(0, shortage + given.get(SPARE, 0)))
    surplus = max(0, supply + max((len(row.inputs) - row.most_outputs for row in rows), default=0))
    spare = given.get(SPARE, surplus if dual_rail and not given.get(WASTE) else 0)
    return {SUPPLY: supply, SPARE: spare, WASTE: given.get(WASTE, int(surplus > spare))}


def rails(signals: Iterable[str], dual_rail: bool) -> tuple[str, ...]:
    """The ports of these signals."""
    return tuple(port for name in signals for port in ((name, negated(name)) if dual_rail else (name,)))


def signals_of(ports: Collection[str], may_pair: bool = True) -> dict[str, tuple[str, ...]]:
    """The other way round: each signal's port, or its true and its false rail. Plumbing is left out."""
    named = [port for port in ports if not is_plumbing(port)]
    false_rails = {negated(port) for port in named if may_pair}.intersection(named)
    signals = sorted(port for port in named if port not in false_rails)
    return {name: (name, negated(name)) if negated(name) in false_rails else (name,) for name in signals}
