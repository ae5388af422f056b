"""Annealing for gates."""

from collections import defaultdict
from dataclasses import replace

from psynth.model.geometry import Box
from psynth.model.specs import GateSpec, Row, is_plumbing
from psynth.model.workspace import SLIDER, Piece, Workspace
from psynth.sim.board import Board, Swarm
from psynth.synth.annealing.annealer import Annealer, words
from psynth.synth.annealing.kernel import Ints


class GateAnnealer(Annealer):
    _spec: GateSpec

    def _random_layout(self) -> Workspace | None:
        spec, rng = self._spec, self._rng
        crowd = max(len(row.inputs) for row in spec.rows) + spec.supply + spec.sliders
        room = (crowd + 2 * spec.cycles) * rng.uniform(0.9, 1.3)
        box = self._allowed(Box(self._region.least.width + round(1.2 * room), 3 + round(room)))
        ports = len(spec.input_ports)
        columns = [x + i for i, x in enumerate(sorted(rng.sample(range(1, box.width - ports), ports)))]
        return self._scattered(
            box, (Piece(x, box.height - 2) for x in rng.sample(columns, ports)), [SLIDER] * spec.sliders
        )

    def _pattern(self, port: str) -> int:
        return sum(1 << i for i, row in enumerate(self._spec.rows) if port in row.outputs or is_plumbing(port))

    def _takes_part(self, row: Row | None) -> list[bool]:
        """For each piece of a layout, whether this row has it."""
        fed = [row is not None and (port in row.inputs or is_plumbing(port)) for port in self._spec.input_ports]
        return [True] * self._spec.sliders + fed

    def _aim(self) -> tuple[int, Ints, Ints, Ints]:
        # Spare ports choose their columns first: they are the hardest to serve.
        patterns = [self._pattern(port) for port in reversed(self._spec.output_ports)]
        return 0, words([patterns]), words([]), words(list(map(self._takes_part, [None, *self._spec.rows])))

    def _slides(self, layout: Workspace) -> int:
        return sum(sum(self._takes_part(row)) + 2 for row in self._spec.rows)

    def _as_layout(self, design: Workspace) -> Workspace:
        entries = (Piece(design.inputs[port], design.box.height - 2) for port in self._spec.input_ports)
        closed = design.obstacles.union(design.box.ring())
        return Workspace(design.box, closed, pieces=(*design.residents, *entries))

    def _as_design(self, layout: Workspace) -> Workspace | None:
        """Open a port over each input particle, and under each column that an output's particles fall down."""
        spec, board = self._spec, Board(layout)
        falls: dict[int, int] = defaultdict(int)
        for i, row in enumerate(spec.rows):
            pieces = [piece for piece, present in zip(layout.pieces, self._takes_part(row)) if present]
            for particle in board.run(Swarm.of(pieces), spec.moves).pieces()[spec.sliders :]:
                falls[particle.x] |= 1 << i
        outputs: dict[str, int] = {}
        for x in sorted(falls):
            outputs[next(p for p in spec.output_ports if p not in outputs and self._pattern(p) == falls[x])] = x
        sliders, entries = layout.pieces[: spec.sliders], layout.pieces[spec.sliders :]
        inputs = dict(sorted(zip(spec.input_ports, (piece.x for piece in entries)), key=lambda item: item[1]))
        gate = replace(
            layout, inputs=inputs, outputs=outputs, pieces=(), states={spec.states[0]: sliders} if sliders else {}
        )
        return gate.with_obstacles(gate.obstacles - gate.port_cells.keys())
