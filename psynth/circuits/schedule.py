"""From a netlist to levels of cells.

Here a *net* also names a rail: the one that carries a particle when the net is true. So NOT costs
nothing, supply and spare particles are both the net TRUE, and all copies of a net are interchangeable.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from psynth.circuits.library import DELAY
from psynth.model.netlist import AND, FALSE, TRUE, XOR, Netlist
from psynth.model.specs import SPARE, SUPPLY, negated, numbered

WIDEST_FANOUT = 32
# Uses this many levels after the first get their copies from a later fan-out, which saves carrying them.
_FAR_APART = 3

Nets = Mapping[str, int]


class Binding(NamedTuple):
    """The net at each of a cell's input and output ports."""

    inputs: Nets
    outputs: Nets


class Operation(NamedTuple):
    """A cell's job, with each way of connecting it that does that job."""

    kind: str
    bindings: tuple[Binding, ...]


def _rails(**signals: int) -> dict[str, int]:
    return {port: rail for name, net in signals.items() for port, rail in ((name, net), (negated(name), net ^ 1))}


_SPARE = {f"{SPARE}1": TRUE}


def delay(net: int) -> Operation:
    return Operation(DELAY, (Binding({"A": net}, {"Y": net}),))


def stored_bit(write: int, data: int, shown: int, unused: int) -> list[Operation]:
    """A latch and its decoder. The three rails between them are the nets `unused`, and 2 and 4 past it."""
    commands = {"S": unused, "C": unused + 2, "R": unused + 4}
    return [
        Operation("decode", (Binding(_rails(W=write, D=data), commands | _SPARE),)),
        Operation("latch", (Binding(commands, _rails(M=shown)),)),
    ]


def _split(net: int) -> Operation:
    return Operation("split", (Binding({"A": net, f"{SUPPLY}1": TRUE}, {"T1": net, "T2": net, "F": net ^ 1}),))


def _fanout(net: int, copies: int) -> Operation:
    supply = dict.fromkeys(numbered(SUPPLY, copies - 1), TRUE)
    bindings = (
        Binding(_rails(A=rail) | supply, _rails(**dict.fromkeys(numbered("A", copies), rail)))
        for rail in (net, net ^ 1)
    )
    return Operation(f"fanout{copies}", tuple(bindings))


def logic(netlist: Netlist) -> list[Operation]:
    """A cell for each gate, in order; but an AND and an XOR of the same two signals share a half adder."""
    nets = {gate: 2 * node for node, gate in enumerate(netlist.gates, netlist.first_gate)}
    partners = {(gate.a & ~1, gate.b & ~1): gate for gate in netlist.gates if gate.op == AND}
    operations, done = [], set()
    for gate, net in nets.items():
        op, a, b = gate
        signals = a & ~1, b & ~1
        if (XOR, *signals) in nets and signals in partners and (op == XOR or gate == partners[signals]):
            if signals not in done:
                done.add(signals)
                _, a, b = carry = partners[signals]
                outputs = _rails(S=nets[gate._replace(op=XOR, a=signals[0], b=signals[1])] ^ (a ^ b) & 1, C=nets[carry])
                operations.append(Operation("half-adder", _either_way(a, b, outputs)))
        elif op == AND:
            operations.append(Operation(AND, _either_way(a, b, _rails(Y=net) | _SPARE)))
        else:
            flips = [_either_way(a ^ i, b ^ j, _rails(Y=net ^ i ^ j) | _SPARE) for i in (0, 1) for j in (0, 1)]
            operations.append(Operation(XOR, sum(flips, ())))
    return operations


def _either_way(a: int, b: int, outputs: Nets) -> tuple[Binding, ...]:
    return Binding(_rails(A=a, B=b), outputs), Binding(_rails(A=b, B=a), outputs)


@dataclass(frozen=True)
class Schedule:
    """The cells of each level, delays among them, and how many supply particles the first level needs."""

    levels: list[list[Operation]]
    supply: int


def schedule(
    operations: Sequence[Operation],
    given: Sequence[int],
    wanted: Sequence[int],
    *,
    single_rail: Sequence[int] = (),
    recycle: bool = False,
) -> Schedule:
    """Level the operations, which are in dependency order, and add fan-outs and delays.

    `given` are the rails that enter at the top and `wanted` those that leave at the bottom. The nets in
    `single_rail` enter without their false rail. With `recycle`, as many TRUE rails leave as must enter.
    """
    levels = _levelled(operations, wanted, single_rail)
    supply = _with_delays(levels, given, wanted).supply
    return _with_delays(levels, given, [*wanted, *[TRUE] * (supply * recycle)])


def _signals(nets: Nets) -> set[int]:
    return {net & ~1 for net in nets.values()} - {FALSE}


def _fanout_depth(uses: int) -> int:
    return 0 if uses < 2 else 1 + _fanout_depth(-(-uses // WIDEST_FANOUT))


def _levelled(
    operations: Sequence[Operation], wanted: Sequence[int], single_rail: Sequence[int]
) -> list[list[Operation]]:
    """Logic runs as early as it can, and fan-outs as late, when spare particles are on hand to supply them."""
    rails = Counter(wanted)
    leaving = {net & ~1: max(rails[net], rails[net ^ 1]) for net in rails if net > TRUE}
    uses = Counter(leaving) + Counter(net for op in operations for net in _signals(op.bindings[0].inputs))
    placed = [(0, _split(net)) for net in single_rail if uses[net]]
    made = dict.fromkeys(single_rail, 1)
    use_levels = defaultdict(list)

    def ready(net: int) -> int:
        return made.get(net, 0) + _fanout_depth(uses[net])

    for operation in operations:
        inputs, outputs = map(_signals, operation.bindings[0])
        level = max(map(ready, inputs))
        placed.append((level, operation))
        made |= dict.fromkeys(outputs, level + 1)
        for net in inputs:
            use_levels[net].append(level)
    depth = max([1, *map(ready, leaving), *(level + 1 for level, _ in placed)])
    for net in sorted(uses):
        placed += _fanouts(net, sorted(use_levels[net] + [depth] * leaving.get(net, 0)))
    levels: list[list[Operation]] = [[] for _ in range(depth)]
    for level, operation in placed:
        levels[level].append(operation)
    return levels


def _fanouts(net: int, uses: list[int]) -> Iterator[tuple[int, Operation]]:
    """Fan-outs, with their levels, that make a copy in time for each of these uses."""
    while len(uses) > WIDEST_FANOUT:
        groups = [uses[i : i + WIDEST_FANOUT] for i in range(0, len(uses), WIDEST_FANOUT)]
        yield from ((group[0] - 1, _fanout(net, len(group))) for group in groups if len(group) > 1)
        uses = [group[0] - (len(group) > 1) for group in groups]
    while len(uses) > 1:
        later = [level for level in uses if level >= uses[0] + _FAR_APART]
        yield uses[0] - 1, _fanout(net, len(uses) - len(later) + bool(later))
        uses = later


def _with_delays(levels: Sequence[Sequence[Operation]], given: Sequence[int], wanted: Sequence[int]) -> Schedule:
    """Carry each rail that a later level needs and none in between makes. The others will go to waste."""
    needed = Counter(net for net in wanted if net != FALSE)
    result: list[list[Operation]] = []
    for level in reversed(levels):
        carried = needed - Counter(net for op in level for net in op.bindings[0].outputs.values())
        result.insert(0, [*level, *map(delay, carried.elements())])
        needed = carried + Counter(net for op in level for net in op.bindings[0].inputs.values())
    # A rail that nothing reads must still land somewhere on its way to waste.
    result[0] += map(delay, (Counter(given) - needed).elements())
    return Schedule(result, needed[TRUE])
