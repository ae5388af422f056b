"""Covering a netlist with the library's cells."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, permutations, product
from typing import NamedTuple

from psynth.circuits.library import function, size
from psynth.model.netlist import AND, Netlist, NetlistDraft

_SINGLE_OUTPUT = (
    *("and", "xor", "and3", "and-or", "and-xor", "majority"),
    *("multiplexer", "exactly-one", "all-equal", "xor-of-or", "toffoli"),
)
_PASSING = {"and": "and-pass", "xor": "xor-pass"}
_COLUMNS, _ALL = (0xAA, 0xCC, 0xF0), 0xFF  # of a table of three inputs
_PARITIES = (0x96, 0x69)
_MOST_CUTS = 12


class Use(NamedTuple):
    """A cell, and the net at each of its signals."""

    kind: str
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]


class Mapped(NamedTuple):
    """A netlist as uses of library cells.

    `results` are the nets of the netlist's outputs and next states. Uses are in dependency order.
    """

    uses: list[Use]
    results: list[int]

    def netlist(self, like: Netlist) -> Netlist:
        """What the cells compute, by their own specs."""
        draft, nets = self._drafted(like)
        return draft.finish_like(like, [nets[net >> 1] ^ net & 1 for net in self.results])

    def cell_inputs(self, like: Netlist) -> tuple[Netlist, list[list[int]]]:
        """A netlist with the cells' logic, and its nets at each cell's inputs."""
        draft, nets = self._drafted(like)
        read = [nets[net >> 1] ^ net & 1 for use in self.uses for net in use.inputs]
        nexts = [nets[net >> 1] ^ net & 1 for net in self.results[len(like.outputs) :]]
        netlist = draft.finish([("", net) for net in read], nexts, [register.reset for register in like.registers])
        kept = iter(netlist.results)
        return netlist, [[next(kept) for _ in use.inputs] for use in self.uses]

    def _drafted(self, like: Netlist) -> tuple[NetlistDraft, dict[int, int]]:
        """The cells' logic, and the net there of each node that they read or make."""
        draft = NetlistDraft.like(like)
        nets = {node: 2 * node for node in range(like.first_gate)}
        for kind, inputs, outputs in self.uses:
            made = draft.insert(function(kind), [nets[net >> 1] ^ net & 1 for net in inputs])
            nets |= {net >> 1: value ^ net & 1 for net, value in zip(outputs, made)}
        return draft, nets


class _Cut(NamedTuple):
    leaves: tuple[int, ...]
    table: int


# How a cell makes a table: the leaf at each input, as a net among the leaves, and 1 if its output is negated.
_Match = tuple[str, tuple[int, ...], int]


def connections(inputs: int) -> Iterator[tuple[int, ...]]:
    """Every order and sign of so many signals, as nets."""
    for order, signs in product(permutations(range(inputs)), product((0, 1), repeat=inputs)):
        yield tuple(2 * leaf + sign for leaf, sign in zip(order, signs))


def tables(kind: str, connection: Sequence[int]) -> list[int]:
    return function(kind).evaluate([_COLUMNS[net >> 1] ^ _ALL * (net & 1) for net in connection], rows=8)[0]


@cache
def _matches() -> dict[tuple[int, int], _Match]:
    found: dict[tuple[int, int], _Match] = {}
    for kind in _SINGLE_OUTPUT:
        for connection, sign in product(connections(len(function(kind).inputs)), (0, 1)):
            found.setdefault((len(connection), tables(kind, connection)[0] ^ _ALL * sign), (kind, connection, sign))
    return found


@cache
def _spread(table: int, places: tuple[int, ...]) -> int:
    """The table, once its inputs are at these places among three."""
    return sum((table >> sum((row >> place & 1) << i for i, place in enumerate(places)) & 1) << row for row in range(8))


class Mapper:
    def __init__(self, netlist: Netlist) -> None:
        self._netlist = netlist
        self._cuts: dict[int, list[_Cut]] = defaultdict(list)
        for node, (op, a, b) in enumerate(netlist.gates, netlist.first_gate):
            found = {}
            for pair in product(*([_Cut((net >> 1,), _COLUMNS[0]), *self._cuts[net >> 1]] for net in (a, b))):
                if len(leaves := tuple(sorted({*pair[0].leaves, *pair[1].leaves}))) <= 3:
                    first, second = (
                        _spread(cut.table, tuple(map(leaves.index, cut.leaves))) ^ _ALL * (net & 1)
                        for cut, net in zip(pair, (a, b))
                    )
                    found[leaves] = _Cut(leaves, first & second if op == AND else first ^ second)
            self._cuts[node] = list(found.values())[:_MOST_CUTS]  # the gate's own comes first

    def mapped(self, rng: random.Random) -> Mapped:
        """One of many mappings. Each draws its own prices for a level and for a fan-out, and some noise."""
        fresh = count(2 * (self._netlist.first_gate + len(self._netlist.gates)), 2)
        adders = self._adders() if rng.random() < 0.7 else {}
        chosen = self._chosen(adders, rng)
        # Half an adder would make a signal that nothing reads, and a closed circuit has nowhere to drop one.
        while any(node in chosen and not chosen.keys() >= set(pair) for node, (_, *pair) in adders.items()):
            adders = {node: adder for node, adder in adders.items() if chosen.keys() >= set(adder[1:])}
            chosen = self._chosen(adders, rng)
        return _with_passing(self._covered(chosen, adders, fresh), fresh, rng)

    def gate_by_gate(self) -> Mapped:
        """The mapping with cells of two inputs alone, which have the least to route in a rigid layout."""
        own = {
            node: next(cut for cut in self._cuts[node] if cut.leaves == tuple(sorted((a >> 1, b >> 1))))
            for node, (_, a, b) in enumerate(self._netlist.gates, self._netlist.first_gate)
        }
        return self._covered(own, {}, iter(()))

    def _covered(
        self, chosen: dict[int, _Cut], adders: dict[int, tuple[_Cut, int, int]], fresh: Iterator[int]
    ) -> Mapped:
        uses: dict[object, Use] = {}
        twos = {(cut.leaves, self._use(node, cut).kind): node for node, cut in chosen.items() if node not in adders}
        for node, cut in sorted(chosen.items()):
            if node in adders:
                total, carry = adders[node][1:]
                if (cut.leaves, "carry") not in uses:
                    first, second = self._adder(cut.leaves, total, carry, next(fresh), next(fresh))
                    uses[cut.leaves, "carry"], uses[cut.leaves, "sum"] = first, second
            elif len(cut.leaves) == 2 and all((cut.leaves, kind) in twos for kind in ("and", "xor")):
                both, odd = (
                    self._use(twos[cut.leaves, kind], chosen[twos[cut.leaves, kind]]) for kind in ("and", "xor")
                )
                if node in (both.outputs[0] >> 1, odd.outputs[0] >> 1):
                    total = odd.outputs[0] ^ sum(both.inputs + odd.inputs) & 1
                    uses.setdefault(cut.leaves, Use("half-adder", both.inputs, (total, both.outputs[0])))
                else:
                    uses[node] = self._use(node, cut)
            else:
                uses[node] = self._use(node, cut)
        return Mapped(list(uses.values()), self._netlist.results)

    def _use(self, node: int, cut: _Cut) -> Use:
        kind, connection, sign = _matches()[len(cut.leaves), cut.table]
        return Use(kind, tuple(2 * cut.leaves[net >> 1] + (net & 1) for net in connection), (2 * node + sign,))

    def _adders(self) -> dict[int, tuple[_Cut, int, int]]:
        """The full adders in the netlist.

        For each node that is half of a full adder: its cut, and the nodes of the sum and the carry.
        """
        sums = {cut.leaves: (node, cut) for node, cuts in self._cuts.items() for cut in cuts if cut.table in _PARITIES}
        found: dict[int, tuple[_Cut, int, int]] = {}
        for carry, cuts in self._cuts.items():
            for cut in cuts:
                if _matches().get((len(cut.leaves), cut.table), ("",))[0] == "majority" and cut.leaves in sums:
                    total, own = sums[cut.leaves]
                    if not found.keys() & {total, carry}:
                        found |= {total: (own, total, carry), carry: (cut, total, carry)}
        return found

    def _adder(self, leaves: tuple[int, ...], total: int, carry: int, early: int, differ: int) -> tuple[Use, Use]:
        own, other = (next(cut for cut in self._cuts[node] if cut.leaves == leaves) for node in (total, carry))
        majority = self._use(carry, other)
        sign = (sum(majority.inputs) + _PARITIES.index(own.table)) & 1
        first = Use("carry", majority.inputs, (early, differ))
        return first, Use("xor-pass", (early, differ), (2 * total + sign, majority.outputs[0]))

    def _chosen(self, adders: dict[int, tuple[_Cut, int, int]], rng: random.Random) -> dict[int, _Cut]:
        """A cut for each node, chosen by area flow: a leaf's cost is shared among its readers, whose number each pass
        estimates from the last.
        """
        netlist, matches = self._netlist, _matches()
        level_price, fanout_price, noise = rng.uniform(0, 60), rng.uniform(10, 60), rng.uniform(0, 0.3)
        counted = Counter(net >> 1 for net in (*(net for gate in netlist.gates for net in gate[1:]), *netlist.results))
        readers: dict[int, float] = defaultdict(lambda: 1.0, counted)
        for _ in range(3):
            flows, levels, best = defaultdict[int, float](float), defaultdict[int, float](float), {}
            for node in range(netlist.first_gate, netlist.first_gate + len(netlist.gates)):
                options = []
                for cut in [adders[node][0]] if node in adders else self._cuts[node]:
                    if (match := matches.get((len(cut.leaves), cut.table))) or node in adders:
                        flow = size(match[0] if match else "xor-pass") * (1 + noise * rng.random())
                        flow += sum((flows[n] + fanout_price * (readers[n] - 1)) / readers[n] for n in cut.leaves)
                        level = 1 + max(levels[n] + min(1, readers[n] - 1) for n in cut.leaves)
                        options.append((flow + level_price * level, flow, level, cut))
                _, flows[node], levels[node], best[node] = min(options)
            counted, chosen = Counter(net >> 1 for net in netlist.results), {}
            for node in reversed(best):
                if counted[node]:
                    chosen[node] = best[node]
                    counted.update(best[node].leaves)
            for node in list(readers):
                readers[node] = max(1.0, (readers[node] + 2 * counted[node]) / 3)
        return chosen


def _with_passing(mapped: Mapped, fresh: Iterator[int], rng: random.Random) -> Mapped:
    """Let some cells pass an input on to its later readers, which spares a copy."""
    levels: dict[int, int] = defaultdict(int)
    for use in mapped.uses:
        levels |= dict.fromkeys((net >> 1 for net in use.outputs), 1 + max(levels[net >> 1] for net in use.inputs))
    left = Counter(net >> 1 for net in (*(net for use in mapped.uses for net in use.inputs), *mapped.results))
    share, most_left = rng.choice([0, 0.5, 1, 1]), rng.randint(1, 4)
    passed: dict[int, int] = {}

    def current(net: int) -> int:
        return passed.get(net >> 1, net & ~1) ^ net & 1

    uses = []
    for kind, inputs, outputs in sorted(mapped.uses, key=lambda use: levels[use.outputs[0] >> 1]):
        left.subtract(net >> 1 for net in inputs)
        wanted = [net for net in inputs if 0 < left[net >> 1] <= most_left]
        if kind in _PASSING and wanted and rng.random() < share:
            first, copy = rng.choice(wanted), next(fresh)
            inputs = (first, *(net for net in inputs if net != first))
            uses.append(Use(_PASSING[kind], tuple(map(current, inputs)), (*outputs, copy ^ first & 1)))
            passed[first >> 1] = copy
        else:
            uses.append(Use(kind, tuple(map(current, inputs)), outputs))
    return Mapped(uses, list(map(current, mapped.results)))
