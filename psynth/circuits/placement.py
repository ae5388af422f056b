"""Where each cell of a level stands, and which rail from the level above feeds each of its ports."""

import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from statistics import fmean
from typing import NamedTuple

from psynth.circuits.library import DELAY, Part, variants
from psynth.circuits.schedule import Binding, Operation
from psynth.circuits.wiring import FIRST_COLUMN, Wire, must_wait_for
from psynth.model.netlist import TRUE


class Rail(NamedTuple):
    net: int
    column: int


class Placed(NamedTuple):
    part: Part
    binding: Binding
    left: int

    def inputs(self) -> list[Rail]:
        return [Rail(self.binding.inputs[port], self.left + x) for port, x in self.part.inputs.items()]

    def outputs(self) -> list[Rail]:
        return [Rail(self.binding.outputs[port], self.left + x) for port, x in self.part.outputs.items()]


@dataclass(frozen=True)
class Level:
    """A level's cells, the wires that feed them, and the columns above whose particles are not wanted."""

    cells: list[Placed]
    wires: list[Wire]
    waste: list[int]


class _Choice(NamedTuple):
    """A part and a way to connect it: where it would like to be, and each (source column, port offset)."""

    part: Part
    binding: Binding
    ideal: float
    feeds: list[tuple[int, int]]

    @property
    def pitch(self) -> int:
        return self.part.size.width - 1  # neighbours share a wall


def place(levels: Sequence[Sequence[Operation]], rng: random.Random | None) -> list[Level]:
    """Each level follows the one above it. With `rng`, the first level is shuffled, for another try."""
    width = max(sum(min(part.size.width - 1 for part in variants(op.kind)) for op in level) for level in levels)
    placed = [_first_level(levels, rng)]
    for operations in levels[1:]:
        placed.append(_next_level(operations, [rail for cell in placed[-1].cells for rail in cell.outputs()], width))
    return placed


def _first_level(levels: Sequence[Sequence[Operation]], rng: random.Random | None) -> Level:
    """Signals stand in the order of their first use further down, with the supply spread among them."""
    first_use: dict[int, int] = {}
    for operation in (op for level in levels[1:] for op in level if op.kind != DELAY):
        for net in operation.bindings[0].inputs.values():
            first_use.setdefault(net >> 1, len(first_use))

    def signals(operation: Operation) -> list[int]:
        return [net >> 1 for net in operation.bindings[0].outputs.values() if net != TRUE]

    logic = [op for op in levels[0] if signals(op)]
    logic.sort(key=lambda op: min((first_use.get(node, len(first_use)), node) for node in signals(op)))
    supply = [op for op in levels[0] if not signals(op)]
    spread = [((i + 0.5) / len(group), op) for group in (logic, supply) for i, op in enumerate(group)]
    cells, left = [], FIRST_COLUMN - 1
    for _, operation in sorted(spread, key=lambda item: rng.random() if rng else item[0]):
        parts = variants(operation.kind)
        part = rng.choice(parts) if rng else min(parts, key=lambda part: part.size.area)
        cells.append(Placed(part, rng.choice(operation.bindings) if rng else operation.bindings[0], left))
        left += part.size.width - 1
    return Level(cells, [], [])


def _next_level(operations: Sequence[Operation], above: Iterable[Rail], width: int) -> Level:
    pools: dict[int, list[int]] = defaultdict(list)
    for net, column in sorted(above):
        pools[net].append(column)
    # Cells choose their sources before delays do, which are happy with any.
    choices = [_choose(op, pools) for op in sorted(operations, key=lambda op: op.kind == DELAY)]
    choices.sort(key=lambda choice: choice.ideal + choice.pitch / 2)
    waste = [column for pool in pools.values() for column in pool]
    sources = {*waste, *(source for choice in choices for source, _ in choice.feeds)}
    targets: dict[int, int] = {}
    cells, cursor = [], FIRST_COLUMN - 1
    for choice, ideal in zip(choices, _packed(choices, width)):
        left = _nudged(choice, max(cursor, ideal - 2), ideal, sources, targets)
        targets |= {source: left + x for source, x in choice.feeds}
        cells.append(Placed(choice.part, choice.binding, left))
        cursor = left + choice.pitch
    return Level(cells, [Wire(*pair) for pair in targets.items()], waste)


def _choose(operation: Operation, pools: dict[int, list[int]]) -> _Choice:
    """Take the nearest copy of each rail, and the part whose ports best line up with them."""
    nets = sorted(operation.bindings[0].inputs.values(), reverse=True)
    middles = [fmean(pools[net]) for net in nets if net != TRUE and operation.kind != DELAY]
    near = fmean(middles) if middles else 0.0
    taken: dict[int, list[int]] = defaultdict(list)
    for net in nets:
        column = min(pools[net], key=lambda column: abs(column - near)) if near else pools[net][0]
        pools[net].remove(column)
        taken[net].append(column)
    options = []
    for part in variants(operation.kind):
        for binding in operation.bindings:
            ports = sorted((binding.inputs[port], x) for port, x in part.inputs.items())
            feeds = list(zip((c for net in sorted(taken) for c in sorted(taken[net])), (x for _, x in ports)))
            guides = [feed for feed, (net, _) in zip(feeds, ports) if net != TRUE] or feeds
            ideal = fmean(source - x for source, x in guides)
            cost = sum(abs(source - x - ideal) for source, x in feeds) + 3 * sum(part.size)
            options.append((cost, _Choice(part, binding, ideal, feeds)))
    return min(options, key=lambda option: option[0])[1]


def _packed(choices: Sequence[_Choice], width: int) -> list[int]:
    """The positions nearest the ideal ones that keep the order, do not overlap, and stay within the width."""
    offsets = [0, *accumulate(choice.pitch for choice in choices)]
    clumps: list[tuple[float, int]] = []  # the sum of its members' wishes for the shift, and their number
    for choice, offset in zip(choices, offsets):
        total, members = choice.ideal - offset, 1
        while clumps and clumps[-1][0] / clumps[-1][1] > total / members:
            earlier = clumps.pop()
            total, members = total + earlier[0], members + earlier[1]
        clumps.append((total, members))
    slack = max(0, width - offsets[-1])
    shifts = [min(slack, max(0, round(total / members))) for total, members in clumps for _ in range(members)]
    return [offset + shift for offset, shift in zip(offsets, shifts)]


def _nudged(choice: _Choice, start: int, ideal: int, sources: set[int], targets: dict[int, int]) -> int:
    """A place from `start` on where the wires need not wait for each other in a circle, and few wait at all.

    Right of every source no wire waits, so there always is one.
    """
    while True:
        options = []
        for left in range(start, start + 4):
            mine = {source: left + x for source, x in choice.feeds}
            if not any(_waits_for_itself(source, mine, targets) for source in mine):
                waits = sum(column in sources for target in mine.values() for column in must_wait_for(target))
                options.append((2 * waits + abs(left - ideal), left))
        if options:
            return min(options)[1]
        start += 4


def _waits_for_itself(source: int, mine: dict[int, int], targets: dict[int, int]) -> bool:
    pending, seen = [source], set()
    while pending:
        column = pending.pop()
        target = mine.get(column, targets.get(column))
        for earlier in () if target is None else must_wait_for(target):
            if earlier == source:
                return True
            if earlier not in seen:
                seen.add(earlier)
                pending.append(earlier)
    return False
