"""The gate contract as constraints."""

from collections.abc import Mapping, Sequence, Set
from itertools import combinations, pairwise

from psynth.encodings.formula import FALSE, Formula, Number, is_at_least, is_equal, require_at_least
from psynth.encodings.grid import Grid
from psynth.encodings.hazards import forbid_hazards
from psynth.encodings.implied import one_column_has_one_port
from psynth.encodings.motion import Motion
from psynth.encodings.problem import Problem
from psynth.encodings.symmetry import assumed_orders
from psynth.encodings.tokens import (
    Frame,
    Token,
    look_alike,
    number_in_order,
    overlap,
    pieces_of,
    places_in_order,
    require_places,
    stand_apart_on_free_cells,
)
from psynth.model.geometry import Box, Cell
from psynth.model.specs import HOME, SPARE, SUPPLY, WASTE, GateSpec, Row, ports_of
from psynth.model.workspace import Workspace

Ports = Mapping[str, Number]


def encode_gate(spec: GateSpec, box: Box, break_symmetry: bool = True) -> Problem:
    """The formula for a gate in a box.

    Without `break_symmetry` the models are exactly the gates; with it, one of each set of renamings.
    """
    formula = Formula()
    assumed = assumed_orders(spec) if break_symmetry else ((), ())
    inputs, outputs = (
        _place_ports(formula, box, names, dict(spec.pins), [*pairwise(order), *pairs])
        for names, order, pairs in zip((spec.input_ports, spec.output_ports), spec.orders, assumed)
    )
    openings = _open_ring(formula, box, inputs, box.height - 1) | _open_ring(formula, box, outputs, 0)
    grid = Grid.unknown(formula, box, spec.bounds, openings)
    gate = _Gate(Motion(formula, grid, bool(spec.tilt_table)), spec, inputs, outputs)
    gate.keep_states_when_idle()
    for row in spec.rows:
        gate.obey(row)
    gate.motion.relate_journeys()
    one_column_has_one_port(formula, gate.exits, spec.output_ports)

    def decode(model: Set[int]) -> Workspace:
        def columns(ports: Ports) -> dict[str, int]:
            return dict(sorted(((name, x.value(model)) for name, x in ports.items()), key=lambda item: item[1]))

        states = {name: pieces_of(frame, model) for name, frame in gate.states.items() if frame}
        return Workspace(box, grid.obstacles(model), spec.clock, spec.cycles, columns(inputs), columns(outputs), states)

    def hold(layout: Workspace) -> None:
        for ports, columns in ((inputs, layout.inputs), (outputs, layout.outputs)):
            for name, x in ports.items():
                formula.add(x.equals(formula, columns[name]))
        for name, pieces in (layout.states or {HOME: layout.pieces}).items():
            if name in gate.states:
                require_places(formula, gate.states[name], places_in_order(pieces))

    return Problem(formula, grid, [*inputs.values(), *outputs.values()], decode, hold)


def _place_ports(
    formula: Formula, box: Box, names: Sequence[str], pins: Mapping[str, int], orders: Sequence[tuple[str, str]]
) -> Ports:
    ports = {name: Number.between(formula, 1, box.width - 2) for name in names}
    for name in names:
        if name in pins:
            formula.add(ports[name].equals(formula, pins[name]))
    for left, right in orders:
        require_at_least(formula, ports[right], ports[left].plus(2))
    return ports


def _open_ring(formula: Formula, box: Box, ports: Ports, y: int) -> dict[Cell, int]:
    """Each port has a cell of its own in row y, with no port beside it. Returns when each cell is a port."""
    is_port = {}
    for x in range(1, box.width - 1):
        here = [port.equals(formula, x) for port in ports.values()]
        formula.at_most_one(here)
        is_port[x, y] = formula.any_of(*here)
    for left, right in pairwise(is_port.values()):
        formula.add(-left, -right)
    return is_port


class _Gate:
    def __init__(self, motion: Motion, spec: GateSpec, inputs: Ports, outputs: Ports) -> None:
        self.motion, self.formula, self.box = motion, motion.formula, motion.grid.box
        self.spec, self.inputs, self.outputs = spec, inputs, outputs
        self.states: dict[str, Frame] = {
            name: tuple(Token.anywhere(self.formula, self.box, spec.slider_size) for _ in range(spec.sliders))
            for name in spec.states
        }
        self._landings: dict[tuple[str, str], Token] = {}
        self.exits: dict[Number, dict[str, int]] = {}

    def keep_states_when_idle(self) -> None:
        formula = self.formula
        for home in self.states.values():
            stand_apart_on_free_cells(formula, self.motion.grid, home)
            number_in_order(formula, home)
            formula.add(look_alike(formula, self.motion.move(home, "d"), home))
            frame = home
            for move in self.spec.clock[1:] + "d":
                frame = self.motion.move(frame, move)
            formula.add(look_alike(formula, frame, home))
        for first, second in self.spec.unlike_states():
            formula.add(-look_alike(formula, self.states[first], self.states[second]))

    def obey(self, row: Row) -> None:
        # Supply comes first, since rows share the variables of the particles that they begin with.
        fed = [*ports_of(SUPPLY, self.inputs), *row.inputs]
        frame = (*(self._landing(port, row.state) for port in fed), *self.states[row.state])
        frames = [frame]
        for move in self.spec.moves[1:]:
            may_leave = move == "d" and self.spec.waste > 0
            before, frame = frame, self.motion.move_like_pieces(frame, move, may_leave)
            frames.append(frame)
            if may_leave:
                self._leave_only_as_waste(before, frame)
        particles, sliders = frame[: len(fed)], frame[len(fed) :]
        self._fall_out(particles, sliders)
        if self.spec.waste or row.open_outputs:
            self._use_allowed_ports(row, particles)
        else:
            self._match_particles_to_ports(row, particles)
        settled = self.motion.move(sliders, "d")
        self.formula.add(*(look_alike(self.formula, settled, self.states[name]) for name in row.next_states))
        if self.spec.tilt_table:
            start = (*(self._in_port(port) for port in fed), *self.states[row.state])
            gone = (particle._replace(present=FALSE) for particle in particles)
            forbid_hazards(self.motion, self.spec.moves + "d", [start, *frames, (*gone, *settled)])

    def _in_port(self, port: str) -> Token:
        return Token(self.inputs[port], Number(self.box.height - 1))

    def _landing(self, port: str, state: str) -> Token:
        """Where the first d takes a port's particle. Ports have columns of their own, so no row matters."""
        if (port, state) not in self._landings:
            start = (self._in_port(port),)
            (token,) = landed = self.motion.move(start, "d", self.spec.waste > 0, resting=self.states[state])
            self._leave_only_as_waste(start, landed)
            if (self.spec.clock[1:] + "d").lstrip("lr").startswith("u"):
                # A particle that stayed in its port would go back out, so spare the solver that row.
                self.formula.add(token.y.at_most(self.box.height - 2))
                token = token._replace(y=Number(token.y.low, token.y.steps[:-1]))
            self._landings[port, state] = token
        return self._landings[port, state]

    def _at(self, ports: Sequence[str], x: int) -> list[int]:
        return [self.outputs[port].equals(self.formula, x) for port in ports]

    def _leave_only_as_waste(self, before: Frame, after: Frame) -> None:
        waste = ports_of(WASTE, self.outputs)
        for was, now in zip(before, after):
            for x in was.x.values:
                self.formula.add(-was.present, now.present, -was.x.equals(self.formula, x), *self._at(waste, x))

    def _fall_out(self, particles: Frame, sliders: Frame) -> None:
        """Require that on the last d nothing stands under any particle: no obstacle, and no slider."""
        formula = self.formula
        for particle in particles:
            absent = -particle.present
            for y, wall in enumerate(self.motion.walls(particle, "d")):
                formula.add(absent, -particle.y.at_least(y), -wall)
            for slider in sliders:
                above = is_at_least(formula, particle.y, slider.y)
                formula.add(absent, -overlap(formula, particle, slider, 0), -above)

    def _match_particles_to_ports(self, row: Row, particles: Frame) -> None:
        formula, required = self.formula, [*row.outputs, *ports_of(SPARE, self.outputs)]
        matches = [{port: is_equal(formula, token.x, self.outputs[port]) for port in required} for token in particles]
        for token, ports in zip(particles, matches):
            formula.exactly_one(list(ports.values()))
            self.exits.setdefault(token.x, ports)
        for port in required:
            formula.exactly_one([ports[port] for ports in matches])

    def _use_allowed_ports(self, row: Row, particles: Frame) -> None:
        """Require that a row's particles leave by ports that it allows.

        With waste or don't-cares there is no fixed matching, so this goes column by column.
        """
        formula = self.formula
        required = [*row.outputs, *ports_of(SPARE, self.outputs)]
        used = {port: formula.fresh() for group in row.open_outputs for port in group}
        for group in row.open_outputs:
            if len(group) == 2:
                formula.exactly_one([used[port] for port in group])
        for x in range(1, self.box.width - 1):
            falling = [formula.all_of(token.present, token.x.equals(formula, x)) for token in particles]
            waste = self._at(ports_of(WASTE, self.outputs), x)
            for port in self._at(required, x):
                formula.add(-port, *falling)
            for port, is_used in zip(self._at(list(used), x), used.values()):
                formula.equate(is_used, formula.any_of(*falling), unless=[-port])
            for particle in falling:
                formula.add(-particle, *self._at([*required, *used], x), *waste)
            for first, second in combinations(falling, 2):
                formula.add(-first, -second, *waste)
