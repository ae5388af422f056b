"""Annealing for gates."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from psynth.model.geometry import Box
from psynth.model.specs import SPARE, WASTE, GateSpec, Row, is_plumbing, negated
from psynth.model.workspace import SLIDER, Piece, Workspace
from psynth.synth.annealing.annealer import Annealer, words
from psynth.synth.annealing.kernel import Ints, Table, port_columns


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
            box,
            (Piece(x, box.height - 2) for x in rng.sample(columns, ports)),
            [SLIDER] * spec.sliders * len(spec.states),
        )

    @cached_property
    def _outputs(self) -> list[str]:
        """In the order in which they choose their columns: spare ports, the hardest to serve, first; waste last."""
        return sorted(self._spec.output_ports, key=lambda port: not port.startswith(WASTE))[::-1]

    def _output(self, port: str) -> list[int]:
        rows, earlier = self._spec.rows, self._outputs[: self._outputs.index(port)]
        is_waste = port.startswith(WASTE)
        used = _mask(port in row.outputs or port.startswith(SPARE) for row in rows)
        cared = _mask(not is_waste and not any(port in group for group in row.open_outputs) for row in rows)
        rail = earlier.index(negated(port)) if self._spec.dual_rail and negated(port) in earlier else -1
        return [used, cared, rail, is_waste]

    def _takes_part(self, state: str, row: Row | None) -> list[bool]:
        """For each piece of a layout, whether this row has it."""
        spec = self._spec
        fed = [row is not None and (port in row.inputs or is_plumbing(port)) for port in spec.input_ports]
        return [name == state for name in spec.states for _ in range(spec.sliders)] + fed

    def _aim(self, box: Box) -> tuple[int, Ints, Ints, Table]:
        spec, pins, fixed = self._spec, dict(self._spec.pins), self._spec.bounds.fixed_cells(box)
        runs = [(state, None, (state,)) for state in spec.states] + [(r.state, r, r.next_states) for r in spec.rows]
        top, sides = box.height - 1, (spec.input_ports, self._outputs)
        ports = [(name, y) for names, y in zip(sides, (top, 0)) for name in names]
        orders = [
            [ports.index((name, y)) for name in pair] for o, y in zip(spec.orders, (top, 0)) for pair in pairwise(o)
        ]
        is_tight = all(len(row.inputs) + spec.supply == len(row.outputs) + spec.spare for row in spec.rows)
        table = Table(
            states=len(spec.states),
            sliders=spec.sliders,
            rows=words([self._takes_part(state, row) for state, row, _ in runs]),
            nexts=words([_mask(state in following for state in spec.states) for _, _, following in runs]),
            outputs=words(list(map(self._output, self._outputs))),
            allowed=words(
                [_mask(pins.get(name, x) == x and not fixed.get((x, y)) for x in range(box.width)) for name, y in ports]
            ),
            required=words([_mask(fixed.get((x, y)) is False for x in range(box.width)) for y in (top, 0)]),
            orders=words(orders).reshape(-1, 2),
            may_stray=not is_tight,
        )
        return 0, words([[]]), words([]), table

    def _slides(self, layout: Workspace) -> int:
        return sum(sum(self._takes_part(row.state, row)) + 2 for row in self._spec.rows)

    def _as_layout(self, design: Workspace) -> Workspace:
        entries = (Piece(design.inputs[port], design.box.height - 2) for port in self._spec.input_ports)
        sliders = (piece for state in self._spec.states for piece in design.states.get(state, ()))
        return Workspace(design.box, design.obstacles.union(design.box.ring()), pieces=(*sliders, *entries))

    def _as_design(self, layout: Workspace) -> Workspace | None:
        """Open a port over each input particle, and under the column that each output has chosen."""
        spec, columns = self._spec, port_columns(*self._for_kernel(layout))
        inputs, outputs = (
            dict(sorted(zip(names, xs), key=lambda item: item[1]))
            for names, xs in ((spec.input_ports, columns), (self._outputs, columns[len(spec.input_ports) :]))
        )
        homes = (layout.pieces[i * spec.sliders : (i + 1) * spec.sliders] for i in range(len(spec.states)))
        gate = replace(
            layout,
            inputs=inputs,
            outputs=outputs,
            pieces=(),
            states=dict(zip(spec.states, homes)) if spec.sliders else {},
        )
        gate = gate.with_obstacles(gate.obstacles - gate.port_cells.keys())
        return gate


def _mask(bits: Iterable[object]) -> int:
    return sum(bool(bit) << i for i, bit in enumerate(bits))
