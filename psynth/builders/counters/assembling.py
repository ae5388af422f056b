"""Choosing a closed form for each part of a code, and putting parts together."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from psynth.builders.counters.codes import drum_for
from psynth.builders.counters.demands import Demand, joined, split
from psynth.builders.counters.dividers import divider
from psynth.builders.counters.drawing import drawn
from psynth.builders.counters.loops import loop, loop_box
from psynth.builders.counters.packing import packed, packing
from psynth.builders.counters.plans import MAX_AREA, Plan
from psynth.builders.counters.queues import queues
from psynth.builders.counters.showing import showing
from psynth.builders.counters.turning import ClockTurn
from psynth.model.errors import InputError
from psynth.model.geometry import Cell
from psynth.model.placing import filled_up
from psynth.model.specs import CounterSpec, DisplaySpec
from psynth.model.workspace import Workspace

_FEW_PARTS = 32

Parts = Sequence[tuple[Demand, Workspace]]


def closed_ways(spec: CounterSpec) -> list[list[Plan]]:
    """Ways to make the counter from parts, smallest first. Larger ones may have fewer sliders or particles."""
    whole = Demand.of(spec)
    together = split(whole)
    # A loop or a drum shows any number of copies of a pattern at different starts, and a divider only one.
    apart = [Demand(part.period, (column,)) for part in together for column in part.columns]
    divisions = [together, *[[whole]] * bool(not whole.columns or queues(whole))]
    divisions += [apart + [part for part in together if not part.columns]] * (len(together) < len(apart) <= _FEW_PARTS)
    forms = cache(lambda demand: list(_forms(demand, spec)))
    ways: list[list[Plan]] = []
    for demands, kinds in ((demands, kinds) for demands in divisions for kinds in (3, 2, 1)):
        options = [list(filter(None, forms(demand)[:kinds])) for demand in demands]
        if all(options) and (way := [min(each, key=lambda plan: plan.box.area) for each in options]) not in ways:
            ways.append(way)
    return sorted(ways, key=_area)


def _area(way: Sequence[Plan]) -> int:
    """Tall parts beside wide ones leave much waste, so a few parts are packed to find out."""
    boxes = [plan.box for plan in way]
    return packing(boxes, None)[0].area if len(boxes) <= _FEW_PARTS else sum(box.area for box in boxes)


def _forms(demand: Demand, spec: CounterSpec) -> Iterator[Plan | None]:
    """The closed forms: with no slider, with a few, and with many. Only the first is free of hazards."""
    box, particles = loop_box(demand.period, spec.clock, spec.cycles), "".join(demand.columns[:1]).count("1")
    is_one_pattern = len(split(demand)) == 1 or not demand.columns
    yield Plan(demand, box, particles, lambda: loop(demand, spec.clock, spec.cycles)) if is_one_pattern else None
    if spec.sliders[-1] and not spec.tilt_table and (turn := ClockTurn.to(spec.clock)):
        layout = (queues(demand) or divider(demand)) if spec.cycles == 1 else None
        yield _laid(layout, turn, demand) if layout else None
        yield drum_for(demand, spec, layout.area if layout else MAX_AREA)


def _laid(layout: Workspace, turn: ClockTurn, demand: Demand) -> Plan:
    return Plan(demand, layout.box, len(layout.pieces), lambda: showing(turn.applied(layout), demand))


def assembled(parts: Parts, spec: CounterSpec) -> Workspace | None:
    """The parts as one counter, with idle pieces in pockets if the spec wants more. None if it is past the limits."""
    designs = [design for _, design in parts]
    particles = sum(piece.is_particle for design in designs for piece in design.pieces)
    sliders = sum(len(design.pieces) for design in designs) - particles
    if idle := "@" * (spec.particles[0] - particles) + "[]" * (spec.sliders[0] - sliders):
        designs.append(drawn(["#" * (len(idle) + 2), f"#{idle}#", "#" * (len(idle) + 2)]))
    try:
        whole = packed(designs, spec.bounds.size or spec.bounds.max_size)
    except InputError:
        return None
    if not isinstance(spec, DisplaySpec):
        whole = replace(whole, readout=_readout(parts, whole, Demand.of(spec)))
    if (size := spec.bounds.size) and whole.box.fits_in(size):
        return filled_up(whole, size)
    return whole


def side_by_side(parts: Parts, demand: Demand) -> Workspace:
    """The parts as one design for a demand that they meet between them."""
    whole = packed([design for _, design in parts])
    return replace(whole, readout=_readout(parts, whole, demand))


def _readout(parts: Parts, whole: Workspace, demand: Demand) -> tuple[Cell, ...]:
    """The packed parts' cells, in the demand's order."""
    cells = defaultdict(list)
    for column, cell in zip(joined([Demand(demand.period), *(own for own, _ in parts)]).columns, whole.readout):
        cells[column].append(cell)
    return tuple(cells[column].pop() for column in demand.columns)
