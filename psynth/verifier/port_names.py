"""Working out which port each opening is, on a board whose file has no names for them."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from psynth.model.errors import InputError
from psynth.model.specs import SPARE, WASTE, GateSpec, Row
from psynth.model.workspace import Workspace
from psynth.sim.board import Board, Swarm, departures
from psynth.sim.feeding import fed_particles, gate_moves, states_of

MOST_NAMINGS = 720

Ports = dict[str, int]


def with_ports(bare: Workspace, spec: GateSpec, works: Callable[[Workspace], bool]) -> Workspace:
    """The first naming of the openings under which the gate works, or else the one from left to right."""
    width, height = bare.box
    top, bottom = ([x for x in range(width) if (x, y) not in bare.obstacles] for y in (height - 1, 0))
    if not top and not bottom:
        return bare
    if (len(top), len(bottom)) != (len(spec.input_ports), len(spec.output_ports)):
        raise InputError(
            f"has no ports, and its {len(top)} and {len(bottom)} openings at the top and the bottom cannot be "
            f"{', '.join(spec.input_ports)} and {', '.join(spec.output_ports)}; "
            "convert it to JSON, and add inputs and outputs"
        )
    if spec.sliders and not bare.residents:
        raise InputError("has no ports and no sliders; convert it to JSON, and add inputs, outputs and states")
    in_order = replace(bare, inputs=dict(zip(spec.input_ports, top)), outputs=dict(zip(spec.output_ports, bottom)))
    pins = dict(spec.pins)
    allowed = {port: [pins[port]] if pins.get(port) in top else top for port in spec.input_ports}
    namings = _matchings(allowed, {})
    for inputs in islice(namings, MOST_NAMINGS):
        gate = replace(in_order, inputs=inputs)
        columns = _fitting_columns(gate, spec)
        columns |= {port: [x for x in columns[port] if x == pins[port]] for port in columns if port in pins}
        for outputs in islice(_matchings(columns, {}), 1):
            if works(gate := replace(gate, outputs=outputs)):
                return _noted(gate, "were worked out")
    if next(namings, None):
        raise InputError("has too many openings to work out which port each is; give the inputs' x as pins in the spec")
    return _noted(in_order, "work under no naming; left to right they are")


def _noted(gate: Workspace, how: str) -> Workspace:
    named = ", ".join(f"{port} at x = {x}" for ports in (gate.inputs, gate.outputs) for port, x in ports.items())
    return replace(gate, notes=(*gate.notes, f"the workspace names no ports, and its openings {how}: {named}"))


def _fitting_columns(gate: Workspace, spec: GateSpec) -> dict[str, list[int]]:
    """The columns that fit: for each output port, the openings that particles leave by in just the rows that they
    should.
    """
    board, states = Board(gate), states_of(gate)
    columns = {port: sorted(gate.outputs.values()) for port in spec.output_ports}
    for row in spec.rows:
        before = board.run(Swarm.of([*states.get(row.state, ()), *fed_particles(gate, row)]), gate_moves(gate)[:-1])
        exits = Counter(x for _, x in departures(before, board.tilt(before, "d")))
        columns = {port: [x for x in xs if _allows(row, port, exits[x])] for port, xs in columns.items()}
        if not all(columns.values()):
            break
    return columns


def _allows(row: Row, port: str, count: int) -> bool:
    if port.startswith(WASTE) or (count <= 1 and any(port in group for group in row.open_outputs)):
        return True
    return count == (port in row.outputs or port.startswith(SPARE))


def _matchings(allowed: Mapping[str, Sequence[int]], chosen: Ports) -> Iterator[Ports]:
    """Every way to give each port a column of its own. The ports with the least choice go first."""
    left = {port: [x for x in xs if x not in chosen.values()] for port, xs in allowed.items() if port not in chosen}
    if not left:
        yield {port: chosen[port] for port in allowed}
        return
    port = min(left, key=lambda port: len(left[port]))
    for x in left[port]:
        yield from _matchings(allowed, chosen | {port: x})
