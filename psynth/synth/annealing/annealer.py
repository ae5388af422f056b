"""Finding and shrinking counters with the kernel: restarts, and the way between workspaces and bit masks."""

import random
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from psynth.model.geometry import Box, Cell, axis_of, is_forward
from psynth.model.specs import CounterSpec
from psynth.model.workspace import PARTICLE, SLIDER, Piece, Workspace
from psynth.sim.board import Board, Swarm
from psynth.sim.tidy import shrunk, with_line
from psynth.synth.annealing.kernel import NOTHING, Candidate, Target, anneal
from psynth.synth.annealing.task import LONGEST_SIDE
from psynth.synth.region import Region

_WORD = 62  # counts that fit in a mask; a longer period is sought blind, and its readout only afterwards
_SECONDS_PER_SLIDE = 8e-9

# Searching: the range of temperatures, in wrong bits, and a faint pull toward small layouts.
_FIND_HEAT, _FIND_SQUEEZE, _FIND_STEPS_PER_COUNT = (0.18, 0.32), 0.002, 8000
# Shrinking: too cold to stay broken for long, with a row or column worth about the temperature.
_SHRINK_HEAT, _SHRINK_SQUEEZE, _SHRINK_STEPS, _PATIENCE = (0.1, 0.25), (0.01, 0.04), 30_000, 12


class Annealer:
    """Its work is counted in nominal seconds and not by a clock, so a seed fixes all that it does."""

    def __init__(self, spec: CounterSpec, seed: int) -> None:
        self._spec, self._region, self._rng = spec, Region.of(spec), random.Random(seed)
        self._columns = sorted("".join(column) for column in zip(*spec.code)) if spec.period <= _WORD else []
        lengths = range(min(_WORD, 2 * spec.period) + 1)
        # A cycle of the wrong length is held to the code's beginning, or to the code with its last word held.
        # Short cycles that count correctly are then steps on the way, and they already know how to reset.
        patterns = [[int(c[:n].ljust(n, c[-1])[::-1] or "0", 2) for c in self._columns] for n in lengths]
        self._patterns = np.array(patterns, np.int64).reshape(len(lengths), len(self._columns))
        self.seconds = 0.0
        self.candidates = 0

    def attempt(self) -> Workspace | None:
        """One restart from a random layout."""
        spec, rng = self._spec, self._rng
        # More pieces make a design easier to find, so the larger counts are tried more often.
        particles, sliders = (max(rng.choices(allowed, k=2)) for allowed in (spec.particles, spec.sliders))
        shapes = [PARTICLE] * particles + [SLIDER] * sliders or [PARTICLE if spec.particles[-1] else SLIDER]
        typical = 5 + round(1.5 * len(shapes) ** 0.5 + spec.period**0.5)
        box = self._allowed(Box(*(round(typical * rng.uniform(0.85, 1.3)) for _ in "wh")))
        fixed = spec.bounds.fixed_cells(box)
        obstacles = {c for c in box.interior() if fixed.get(c, rng.random() < 0.15)} | set(box.ring())
        layout = Workspace(box, frozenset(obstacles), spec.clock, spec.cycles)
        for shape in shapes:
            places = (Piece(rng.randint(1, box.width - 2), rng.randint(1, box.height - 2), shape) for _ in range(50))
            piece = next((p for p in places if not layout.misplacement([*layout.pieces, p])), None)
            if piece is None:
                self.seconds += 0.01
                return None
            layout = replace(layout, pieces=(*layout.pieces, piece))
        steps = _FIND_STEPS_PER_COUNT * min(spec.period, 32) * rng.choice([1, 1, 1, 2, 2, 4])
        return self._walk(layout, steps, rng.uniform(*_FIND_HEAT), _FIND_SQUEEZE, NOTHING)[0]

    def shrink(self, design: Workspace) -> Workspace:
        """Walk among designs toward smaller ones, until several rounds in a row bring nothing."""
        rng, area, stale = self._rng, NOTHING, 0
        while stale < _PATIENCE and self._region.least != self._region.most:
            heat, squeeze = rng.uniform(*_SHRINK_HEAT), rng.uniform(*_SHRINK_SQUEEZE)
            found, needs = self._walk(self._with_room(design), _SHRINK_STEPS, heat, squeeze, 0)
            stale = 0 if found and needs < area else stale + 1
            if found and needs <= area:
                design, area = shrunk(found, self._spec), needs
        return design

    def _allowed(self, box: Box) -> Box:
        return self._region.clipped(Box(*(min(side, LONGEST_SIDE) for side in box)))

    def _with_room(self, design: Workspace) -> Workspace:
        """The design with empty lines put in at random, so that it can trade width for height."""
        if not self._region.monotone:
            return design
        box = self._allowed(Box(design.box.width + 2, design.box.height + 2))
        for axis in (0, 1):
            while design.box[axis] < box[axis]:
                design = with_line(design, axis, self._rng.randint(1, design.box[axis] - 1))
        return design

    def _walk(self, layout: Workspace, steps: int, heat: float, squeeze: float, enough: int) -> tuple[Workspace | None, int]:
        spec, box = self._spec, layout.box
        moves = spec.clock * spec.cycles
        fixed = spec.bounds.fixed_cells(box)
        target = Target(
            *box,
            extra=np.array([len(piece.shape) - 1 for piece in layout.pieces], np.int64),
            moves=np.array([2 * axis_of(move) + is_forward(move) for move in moves], np.int64),
            period=spec.period,
            patterns=self._patterns,
            twins=np.array([a == b for a, b in zip(["", *self._columns], self._columns)], np.int64),
            fixed=np.array([_masks(box, fixed)[0], _masks(box, filter(fixed.get, fixed))[0]], np.int64),
        )
        start = np.array([[p.x for p in layout.pieces], [p.y for p in layout.pieces]], np.int64)
        candidate = Candidate(np.array(_masks(box, layout.obstacles), np.int64), start)
        taken, area = anneal(candidate, target, self._rng.getrandbits(63), steps, heat, squeeze, enough)
        self.candidates += taken
        self.seconds += 0.002 + taken * spec.period * len(moves) * (len(layout.pieces) + 1) * _SECONDS_PER_SLIDE
        if area == NOTHING:
            return None, area
        rows = candidate.lanes[0].tolist()
        obstacles = frozenset((x, y) for x, y in box.cells() if rows[y] >> x & 1)
        pieces = tuple(piece.at(x, y) for piece, x, y in zip(layout.pieces, *candidate.start.tolist()))
        return _with_readout(replace(layout, obstacles=obstacles, pieces=pieces), spec), area


@cache
def load_kernel() -> None:
    """Compile the kernel, or load it from numba's cache, by taking no steps on a board of one cell."""
    square, line = np.zeros((2, 1), np.int64), np.zeros(1, np.int64)
    anneal(Candidate(square, square), Target(1, 1, line, line, 2, square, line, square), 0, 0, 1.0, 0.0, 0)


def _masks(box: Box, cells: Iterable[Cell]) -> list[list[int]]:
    rows, columns = [0] * max(box), [0] * max(box)
    for x, y in cells:
        rows[y] |= 1 << x
        columns[x] |= 1 << y
    return [rows, columns]


def _with_readout(layout: Workspace, spec: CounterSpec) -> Workspace | None:
    """Choose the start within the cycle, and the cells, that show the code."""
    board, swarm = Board(layout), Swarm.of(layout.pieces)
    frames = []
    for _ in range(spec.period):
        frames.append(swarm.pieces())
        swarm = board.run(swarm, spec.clock * spec.cycles)
    full = [{(piece.x, piece.y) for piece in frame if piece.is_particle} for frame in frames]
    histories = {cell: "".join("01"[cell in cells] for cells in full) for cell in sorted(set().union(*full))}
    for turn, pieces in enumerate(frames):
        showing = defaultdict(list)
        for cell, history in histories.items():
            showing[history[turn:] + history[:turn]].append(cell)
        readout = [showing[column].pop() for column in map("".join, zip(*spec.code)) if showing[column]]
        if len(readout) == spec.readout_cells:
            return replace(layout, pieces=pieces, readout=tuple(readout))
    return None
