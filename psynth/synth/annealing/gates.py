"""Annealing for gates: restarts and shrinking around the kernel, and the way between workspaces and its masks."""

import random
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise
from math import log2

import numpy as np

from psynth.model.geometry import MOVES, Box, Cell
from psynth.model.specs import SPARE, WASTE, GateSpec, Row, is_plumbing, negated
from psynth.model.workspace import SLIDER, Piece, Shape, Workspace
from psynth.proofs.region import Region
from psynth.synth import tuning
from psynth.synth.annealing.gate_kernel import NOTHING, Candidate, Ints, Table, Target, anneal, port_columns
from psynth.synth.annealing.limits import WORD
from psynth.synth.finishing.tidy import shrunk, with_line
from psynth.verifier.checks import passes


class GateAnnealer:
    """Its work is counted in nominal seconds and not by a clock, so a seed fixes all that it does.

    A *layout* is a workspace as the kernel sees it: a closed ring, and pieces.
    """

    def __init__(self, spec: GateSpec, seed: int) -> None:
        self._spec, self._region, self._rng = spec, Region.of(spec), random.Random(seed)
        self.seconds = 0.0
        self.candidates = 0

    def attempt(self, seconds: float) -> Workspace | None:
        """One restart from a random layout. A longer one starts hotter, since it has the time to cool."""
        self.seconds += tuning.GATE_WALK_SECONDS
        if (layout := self._random_layout()) is None:
            return None
        steps = max(tuning.GATE_SHORTEST_WALK, int(seconds / self._step_seconds(layout)))
        cold = self._rng.uniform(*tuning.GATE_FIND_HEAT)
        hot = cold * (1 + self._rng.uniform(*tuning.GATE_HOTTER) * log2(max(1, steps / tuning.GATE_SHORT_WALK)))
        return self._walk(layout, steps, (hot, cold), tuning.GATE_FIND_SQUEEZE, NOTHING)[0]

    def shrink(self, design: Workspace) -> Workspace:
        """Walk among designs toward smaller ones, until several rounds in a row bring nothing."""
        rng, area, stale = self._rng, NOTHING, 0
        self.seconds += tuning.GATE_WALK_SECONDS
        while (
            stale < tuning.GATE_SHRINK_PATIENCE and self._region.least != self._region.most and max(design.box) <= WORD
        ):
            heat, squeeze = rng.uniform(*tuning.GATE_SHRINK_HEAT), rng.uniform(*tuning.GATE_SHRINK_SQUEEZE)
            found, needs = self._walk(
                self._as_layout(self._with_room(design)), tuning.GATE_SHRINK_STEPS, (heat, heat), squeeze, 0
            )
            stale = 0 if found and needs < area else stale + 1
            if found and needs <= area:
                design, area = shrunk(found, self._spec), needs
        return design

    def _allowed(self, box: Box) -> Box:
        return self._region.clipped(Box(*(min(side, WORD) for side in box)))

    def _scattered(self, box: Box, placed: Iterable[Piece], shapes: Iterable[Shape]) -> Workspace | None:
        """Random obstacles around the placed pieces, and before those a piece of each shape, if they fit."""
        spec, rng = self._spec, self._rng
        fixed, pieces = spec.bounds.fixed_cells(box), tuple(placed)
        obstacles = {
            cell for cell in box.interior() if fixed.get(cell, rng.random() < tuning.GATE_FIRST_DENSITY)
        } | set(box.ring())
        layout = Workspace(box, frozenset(obstacles - {(p.x, p.y) for p in pieces}), spec.clock, spec.cycles)
        for shape in shapes:
            places = (Piece(rng.randint(1, box.width - 2), rng.randint(1, box.height - 2), shape) for _ in range(50))
            if (piece := next((p for p in places if not layout.misplacement([p, *pieces])), None)) is None:
                return None
            pieces = (piece, *pieces)
        return replace(layout, pieces=pieces)

    def _with_room(self, design: Workspace) -> Workspace:
        """The design with empty lines put in at random, so that it can trade width for height."""
        box = self._allowed(Box(design.box.width + 2, design.box.height + 2))
        for axis in (0, 1) if self._region.monotone else ():
            while design.box[axis] < box[axis]:
                design = with_line(design, axis, self._rng.randint(1, design.box[axis] - 1))
        return design

    def _step_seconds(self, layout: Workspace) -> float:
        return tuning.GATE_STEP_SECONDS + self._slides(layout) * len(self._spec.moves) * tuning.GATE_SLIDE_SECONDS

    def _for_kernel(self, layout: Workspace) -> tuple[Candidate, Target]:
        spec, box = self._spec, layout.box
        fixed = {cell: solid for cell, solid in spec.bounds.fixed_cells(box).items() if 0 < cell[1] < box.height - 1}
        target = Target(
            box.width,
            box.height,
            _words([len(piece.shape) - 1 for piece in layout.pieces]),
            _words([_masks(box, fixed)[0], _masks(box, filter(fixed.get, fixed))[0]]),
            _words([MOVES.index(move) for move in spec.clock]),
            spec.cycles,
            self._table(box),
        )
        start = _words([[piece.x for piece in layout.pieces], [piece.y for piece in layout.pieces]])
        return Candidate(_words(_masks(box, layout.obstacles)), start), target

    def _walk(
        self, layout: Workspace, steps: int, heats: tuple[float, float], squeeze: float, enough: int
    ) -> tuple[Workspace | None, int]:
        spec, box = self._spec, layout.box
        candidate, target = self._for_kernel(layout)
        taken, area = anneal(candidate, target, self._rng.getrandbits(63), steps, heats, squeeze, enough)
        self.candidates += taken
        self.seconds += taken * self._step_seconds(layout)
        if area == NOTHING:
            return None, area
        rows = candidate.lanes[0].tolist()
        obstacles = frozenset((x, y) for x, y in box.cells() if rows[y] >> x & 1)
        pieces = tuple(piece.at(x, y) for piece, x, y in zip(layout.pieces, *candidate.start.tolist()))
        design = self._as_design(Workspace(box, obstacles, spec.clock, spec.cycles, pieces=pieces))
        # The kernel knows nothing of a template's top and bottom rows where there are no ports.
        return design if design and (not spec.bounds.template or passes(design, spec)) else None, area

    def _random_layout(self) -> Workspace | None:
        spec, rng = self._spec, self._rng
        crowd = max(len(row.inputs) for row in spec.rows) + spec.supply + spec.sliders
        room = (crowd + 2 * spec.cycles) * rng.uniform(*tuning.GATE_ROOM)
        box = self._allowed(Box(self._region.least.width + round(tuning.GATE_ROOM_ASPECT * room), 3 + round(room)))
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

    def _table(self, box: Box) -> Table:
        spec, pins, fixed = self._spec, dict(self._spec.pins), self._spec.bounds.fixed_cells(box)
        runs = [(state, None, (state,)) for state in spec.states] + [(r.state, r, r.next_states) for r in spec.rows]
        top, sides = box.height - 1, (spec.input_ports, self._outputs)
        ports = [(name, y) for names, y in zip(sides, (top, 0)) for name in names]
        orders = [
            [ports.index((name, y)) for name in pair] for o, y in zip(spec.orders, (top, 0)) for pair in pairwise(o)
        ]
        is_tight = all(len(row.inputs) + spec.supply == len(row.outputs) + spec.spare for row in spec.rows)
        return Table(
            states=len(spec.states),
            sliders=spec.sliders,
            rows=_words([self._takes_part(state, row) for state, row, _ in runs]),
            nexts=_words([_mask(state in following for state in spec.states) for _, _, following in runs]),
            outputs=_words(list(map(self._output, self._outputs))),
            allowed=_words(
                [_mask(pins.get(name, x) == x and not fixed.get((x, y)) for x in range(box.width)) for name, y in ports]
            ),
            required=_words([_mask(fixed.get((x, y)) is False for x in range(box.width)) for y in (top, 0)]),
            orders=_words(orders).reshape(-1, 2),
            may_stray=not is_tight,
        )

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
        return gate.with_obstacles(gate.obstacles - gate.port_cells.keys())


def _mask(bits: Iterable[object]) -> int:
    return sum(bool(bit) << i for i, bit in enumerate(bits))


def _words(values: object) -> Ints:
    return np.array(values, np.int64)


_NO_TABLE = Table(0, 0, _words([[]]), _words([]), _words([[]]), _words([]), _words([]), _words([[]]), False)


@cache
def load_kernel() -> None:
    """Compile the kernel, or load it from numba's cache, by taking no steps on a board of one cell."""
    square, line = _words([[0], [0]]), _words([0])
    anneal(
        Candidate(square, square),
        Target(1, 1, line, square, line, 1, _NO_TABLE),
        0,
        0,
        (1.0, 1.0),
        0.0,
        0,
    )


def _masks(box: Box, cells: Iterable[Cell]) -> list[list[int]]:
    rows, columns = [0] * max(box), [0] * max(box)
    for x, y in cells:
        rows[y] |= 1 << x
        columns[x] |= 1 << y
    return [rows, columns]
