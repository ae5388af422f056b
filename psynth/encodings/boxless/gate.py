"""The gate contract, with no box."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, combinations, pairwise
from math import isqrt

from psynth.encodings.boxless.differences import Term
from psynth.encodings.boxless.motion import PARTICLE_SIZE, Frame, Layout, Motion, Token
from psynth.encodings.formula import FALSE
from psynth.encodings.hazards import forbid_hazards
from psynth.encodings.symmetry import assumed_orders
from psynth.model.specs import SPARE, SUPPLY, WASTE, GateSpec, Row, is_plumbing, ports_of
from psynth.model.workspace import Workspace

Ports = Mapping[str, Term]


class BoxlessGate:
    def __init__(self, motion: Motion, spec: GateSpec, every_design: bool = False) -> None:
        self.motion, self.formula, self.spec = motion, motion.formula, spec
        # A particle that stayed in its port would go back out on u, so where u comes first, none does.
        motion.may_wait_in_port = not (spec.clock[1:] + "d").lstrip("lr").startswith("u")
        assumed = ((), ()) if every_design else assumed_orders(spec)
        self.inputs, self.outputs = (
            self._ports(names, y, [*pairwise(order), *pairs])
            for names, y, order, pairs in zip(
                (spec.input_ports, spec.output_ports), (motion.ceiling, motion.floor), spec.orders, assumed
            )
        )
        self.states = {name: motion.anywhere(spec.slider_size, spec.sliders) for name in spec.states}
        self._landings: dict[tuple[str, str], Token] = {}
        self._keep_states_when_idle()
        self._obey_table(every_design)

    @staticmethod
    def slides(spec: GateSpec, every_design: bool = False) -> int:
        if not (spec.sliders or every_design or spec.tilt_table):
            places, moves = len(spec.input_ports), len(spec.moves)
            return isqrt(
                (moves * places) ** 2 + 3 * len(spec.rows) * places * (moves * places + len(spec.output_ports))
            )
        return len(spec.moves) * sum(len(row.inputs) + spec.supply + spec.sliders for row in spec.rows)

    def decode(self, layout: Layout) -> Workspace:
        def columns(ports: Ports) -> dict[str, int]:
            placed = ((name, layout.place(x, self.motion.floor)[0]) for name, x in ports.items())
            return dict(sorted(placed, key=lambda item: item[1]))

        spec, states = self.spec, {name: tuple(map(layout.piece, home)) for name, home in self.states.items() if home}
        return Workspace(
            layout.box, layout.obstacles, spec.clock, spec.cycles, columns(self.inputs), columns(self.outputs), states
        )

    def starts(self, design: Workspace) -> Iterator[tuple[Term, int]]:
        """A design's values for the integers that no move decides."""
        yield from ((x, design.inputs[name]) for name, x in self.inputs.items())
        yield from ((x, design.outputs[name]) for name, x in self.outputs.items())
        for name, home in self.states.items():
            for token, piece in zip(home, sorted(design.states.get(name, ()), key=lambda piece: (piece.y, piece.x))):
                yield from ((token.x, piece.x), (token.y, piece.y))

    def _ports(self, names: Sequence[str], y: Term, orders: Sequence[tuple[str, str]]) -> Ports:
        formula, pins = self.formula, dict(self.spec.pins)
        ports = {name: formula.integer() for name in names}
        for name, x in ports.items():
            self.motion.sweep(Token(x, y), "d", y)
            if name in pins:
                formula.add(formula.equal(x, self.motion.left_wall().plus(pins[name])))
        for a, b in combinations(ports.values(), 2):
            formula.add(formula.at_least(a, b.plus(2)), formula.at_least(b, a.plus(2)))
        for left, right in orders:
            formula.add(formula.at_least(ports[right], ports[left].plus(2)))
        return ports

    def _keep_states_when_idle(self) -> None:
        motion = self.motion
        for name, home in self.states.items():
            frame = motion.move(home, "d", to=home)
            for move in self.spec.clock[1:]:
                frame = motion.move(frame, move)
            self._settle(frame, [name])
        for first, second in self.spec.unlike_states():
            self.formula.add(-motion.look_alike(self.states[first], self.states[second]))

    def _settle(self, sliders: Frame, allowed: Sequence[str]) -> Frame:
        settled = self.motion.move(sliders, "d")
        self.formula.add(*(self.motion.look_alike(settled, self.states[name]) for name in allowed))
        return settled

    def _obey_table(self, every_design: bool) -> None:
        if self.spec.sliders or every_design or self.spec.tilt_table:
            for row in self.spec.rows:
                self._obey(row)
        else:
            self._obey_all_at_once()

    def _obey(self, row: Row) -> None:
        frames = list(accumulate(self.spec.moves[1:], self._moved, initial=self._fed(row)))
        frames.append(self._end_as_told(row, frames[-1]))
        if self.spec.tilt_table:
            ports = [Token(token.x, self.motion.ceiling) for token in frames[0] if token.size == PARTICLE_SIZE]
            forbid_hazards(self.motion, self.spec.moves + "d", [(*ports, *self.states[row.state]), *frames])

    def _fed(self, row: Row) -> Frame:
        """A row's pieces after the first d: the particles, and then the sliders."""
        ports = [*ports_of(SUPPLY, self.inputs), *row.inputs]
        return (*(self._landing(port, row.state) for port in ports), *self.states[row.state])

    def _moved(self, frame: Frame, moves: str) -> Frame:
        for move in moves:
            before, frame = frame, self.motion.move_like_pieces(frame, move, move == "d" and self.spec.waste > 0)
            self._leave_only_as_waste(before, frame)
        return frame

    def _end_as_told(self, row: Row, frame: Frame) -> Frame:
        """Constrain the last d, and return the frame after it."""
        fed = len(frame) - self.spec.sliders
        particles, sliders = frame[:fed], frame[fed:]
        self._fall_out(particles, sliders)
        self._use_allowed_ports(row, particles)
        gone = (particle._replace(present=FALSE) for particle in particles)
        return (*gone, *self._settle(sliders, row.next_states))

    def _fall_out(self, particles: Frame, sliders: Frame) -> None:
        """Require that on the last d nothing stands under any particle: no obstacle, and no slider."""
        formula, motion = self.formula, self.motion
        for particle in particles:
            motion.sweep(particle, "d", motion.floor)
            for slider in sliders:
                formula.add(
                    -particle.present, -motion.overlap(particle, slider, 0), -formula.at_least(particle.y, slider.y)
                )

    def _obey_all_at_once(self) -> None:
        """Require every row of the table in one run.

        With particles alone, every row's picture is part of the one that feeding all ports would give.

        So only the *places* of that picture are followed, and a row is no more than which of them it fills.
        """
        formula, motion, rows = self.formula, self.motion, self.spec.rows
        fed = [port for port in self.inputs if is_plumbing(port) or any(port in row.inputs for row in rows)]
        places = tuple(self._landing(port, rows[0].state) for port in fed)
        fillings = [
            [place.present if is_plumbing(port) or port in row.inputs else FALSE for port, place in zip(fed, places)]
            for row in rows
        ]
        for move in self.spec.moves[1:]:
            may_leave = move == "d" and self.spec.waste > 0
            landed = motion.move_like_pieces(places, move, may_leave)
            self._leave_only_as_waste(places, landed)
            for late, token in enumerate(places):
                for early, other in enumerate(places[:late]):
                    self._pass_forward(fillings, early, late, motion.queue_together(token, other, move, may_leave))
            if may_leave:
                fillings = [[formula.all_of(f, t.present) for f, t in zip(filled, landed)] for filled in fillings]
            places = self._in_use(landed, fillings)
        self._fall_out(places, ())
        for row, filled in zip(rows, fillings):
            self._use_allowed_ports(row, tuple(place._replace(present=f) for place, f in zip(places, filled)))

    def _in_use(self, places: Frame, fillings: Sequence[Sequence[int]]) -> Frame:
        """A place that no row fills is absent."""
        return tuple(place._replace(present=self.formula.any_of(*used)) for place, used in zip(places, zip(*fillings)))

    def _pass_forward(self, fillings: Sequence[list[int]], early: int, late: int, together: int) -> None:
        """Add the clauses that order the places of a segment.

        If two places are in one segment, a row with a particle in only one of them has it in the earlier.
        """
        formula = self.formula
        for filled in fillings:
            filled[early], filled[late] = (
                formula.any_of(filled[early], formula.all_of(together, filled[late])),
                formula.all_of(filled[late], formula.any_of(-together, filled[early])),
            )

    def _landing(self, port: str, state: str) -> Token:
        """Where the first d takes a port's particle. Ports have columns of their own, so no row matters."""
        if (port, state) not in self._landings:
            motion, start = self.motion, (Token(self.inputs[port], self.motion.ceiling),)
            (token,) = landed = motion.move(start, "d", self.spec.waste > 0, resting=self.states[state])
            self._leave_only_as_waste(start, landed)
            if not motion.may_wait_in_port:
                self.formula.add(self.formula.at_least(motion.ceiling, token.y.plus(1)))
            self._landings[port, state] = token
        return self._landings[port, state]

    def _above(self, token: Token, port: str) -> int:
        return self.formula.all_of(token.present, self.formula.equal(token.x, self.outputs[port]))

    def _leave_only_as_waste(self, before: Frame, after: Frame) -> None:
        for was, now in zip(before, after):
            if was.present != now.present:
                self.formula.add(
                    -was.present, now.present, *(self._above(was, p) for p in ports_of(WASTE, self.outputs))
                )

    def _use_allowed_ports(self, row: Row, particles: Frame) -> None:
        formula = self.formula
        required = [*row.outputs, *ports_of(SPARE, self.outputs)]
        allowed = [*required, *(port for group in row.open_outputs for port in group), *ports_of(WASTE, self.outputs)]
        uses = [{port: self._above(token, port) for port in allowed} for token in particles]
        for token, ports in zip(particles, uses):
            formula.add(-token.present, *ports.values())
            formula.at_most_one(ports.values())
        for group in [*((port,) for port in required), *row.open_outputs]:
            users = [ports[port] for ports in uses for port in group]
            formula.at_most_one(users)
            if len(group) == 2 or group[0] in required:
                formula.add(FALSE, *users)
