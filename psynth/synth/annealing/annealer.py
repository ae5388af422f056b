"""Restarts and shrinking around the kernel, and the way between workspaces and its bit masks."""

import random
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from math import log2

import numpy as np

from psynth.model.geometry import Box, Cell, axis_of, is_forward
from psynth.model.specs import SearchSpec
from psynth.model.workspace import Piece, Shape, Workspace
from psynth.proofs.region import Region
from psynth.synth.annealing.kernel import NOTHING, Candidate, Ints, Table, Target, anneal
from psynth.synth.annealing.limits import WORD
from psynth.synth.tidy import shrunk, with_line
from psynth.verifier.checks import passes

_SECONDS_PER_SLIDE = 9e-9

# Searching: the last temperature, in wrong bits, and a faint pull toward small layouts.
_FIND_HEAT, _FIND_SQUEEZE = (0.18, 0.3), 0.001
_SHORT_WALK = 60_000
# Shrinking: too cold to stay broken for long, with a row or column worth about the temperature.
_SHRINK_HEAT, _SHRINK_SQUEEZE, _SHRINK_STEPS, _PATIENCE = (0.1, 0.25), (0.01, 0.04), 30_000, 10


class Annealer(ABC):
    """Its work is counted in nominal seconds and not by a clock, so a seed fixes all that it does.

    A *layout* is a workspace as the kernel sees it: a closed ring, and pieces.
    """

    def __init__(self, spec: SearchSpec, seed: int) -> None:
        self._spec, self._region, self._rng = spec, Region.of(spec), random.Random(seed)
        self.seconds = 0.0
        self.candidates = 0

    @abstractmethod
    def _random_layout(self) -> Workspace | None: ...

    @abstractmethod
    def _aim(self, box: Box) -> tuple[int, Ints, Ints, Table]:
        """The target's period, patterns, twins and table."""

    @abstractmethod
    def _slides(self, layout: Workspace) -> int:
        """About how many pieces slide in one pass of the clock, summed over an evaluation."""

    @abstractmethod
    def _as_design(self, layout: Workspace) -> Workspace | None: ...

    def _as_layout(self, design: Workspace) -> Workspace:
        return design

    def attempt(self, seconds: float) -> Workspace | None:
        """One restart from a random layout. A longer one starts hotter, since it has the time to cool."""
        self.seconds += 0.002
        if (layout := self._random_layout()) is None:
            return None
        steps = max(1000, int(seconds / self._step_seconds(layout)))
        cold = self._rng.uniform(*_FIND_HEAT)
        hot = cold * (1 + self._rng.uniform(0.15, 0.45) * log2(max(1, steps / _SHORT_WALK)))
        return self._walk(layout, steps, (hot, cold), _FIND_SQUEEZE, NOTHING)[0]

    def shrink(self, design: Workspace) -> Workspace:
        """Walk among designs toward smaller ones, until several rounds in a row bring nothing."""
        rng, area, stale = self._rng, NOTHING, 0
        self.seconds += 0.002
        while stale < _PATIENCE and self._region.least != self._region.most and max(design.box) <= WORD:
            heat, squeeze = rng.uniform(*_SHRINK_HEAT), rng.uniform(*_SHRINK_SQUEEZE)
            found, needs = self._walk(self._as_layout(self._with_room(design)), _SHRINK_STEPS, (heat, heat), squeeze, 0)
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
        obstacles = {cell for cell in box.interior() if fixed.get(cell, rng.random() < 0.15)} | set(box.ring())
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
        return 2e-7 + self._slides(layout) * len(self._spec.clock) * self._spec.cycles * _SECONDS_PER_SLIDE

    def _for_kernel(self, layout: Workspace) -> tuple[Candidate, Target]:
        spec, box = self._spec, layout.box
        fixed = {cell: solid for cell, solid in spec.bounds.fixed_cells(box).items() if 0 < cell[1] < box.height - 1}
        target = Target(
            box.width,
            box.height,
            words([len(piece.shape) - 1 for piece in layout.pieces]),
            words([_masks(box, fixed)[0], _masks(box, filter(fixed.get, fixed))[0]]),
            words([2 * axis_of(move) + is_forward(move) for move in spec.clock]),
            spec.cycles,
            *self._aim(box),
        )
        start = words([[piece.x for piece in layout.pieces], [piece.y for piece in layout.pieces]])
        return Candidate(words(_masks(box, layout.obstacles)), start), target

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


def words(values: object) -> Ints:
    return np.array(values, np.int64)


NO_TABLE = Table(0, 0, words([[]]), words([]), words([[]]), words([]), words([]), words([[]]), False)


@cache
def load_kernel() -> None:
    """Compile the kernel, or load it from numba's cache, by taking no steps on a board of one cell."""
    square, line = words([[0], [0]]), words([0])
    anneal(
        Candidate(square, square),
        Target(1, 1, line, square, line, 1, 2, square, line, NO_TABLE),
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
