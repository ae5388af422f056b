"""A walk from design to design. Each step keeps most of the last design's structure, and frees a *neighbourhood* of it.

The structure is which integers are equal: that is, which pieces share a lane, and which share a stop.
"""

import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import inf

from psynth.encodings import boxless
from psynth.encodings.boxless.differences import Bound
from psynth.model.geometry import ANY, Box
from psynth.model.specs import SearchSpec
from psynth.model.workspace import Workspace
from psynth.proofs.region import Region
from psynth.solvers.dense import SPAN
from psynth.solvers.dense.solver import Answer, Solution, Solver
from psynth.synth import tuning
from psynth.synth.finishing.tidy import shrunk
from psynth.synth.lns.values import values_of

# A way to line an axis's integers up. A neighbourhood is a run of them.
_Ordering = Callable[[random.Random, Sequence[int], Sequence[int]], list[int]]


def _by_value(rng: random.Random, integers: Sequence[int], values: Sequence[int]) -> list[int]:
    """An ordering for a band of the design."""
    return sorted(_at_random(rng, integers, values), key=values.__getitem__)


def _by_number(rng: random.Random, integers: Sequence[int], values: Sequence[int]) -> list[int]:
    """An ordering for some rows of a table, or some counts of a counter."""
    return list(integers)


def _at_random(rng: random.Random, integers: Sequence[int], values: Sequence[int]) -> list[int]:
    return rng.sample(integers, len(integers))


_ORDERINGS = _by_value, _by_number, _at_random


class Walker:
    """A large-neighbourhood search on one formula.

    `problem` is from `encode_lazily`. Only with `every_design` can a walk start from a given design.
    """

    def __init__(self, spec: SearchSpec, problem: boxless.Boxless, seed: int) -> None:
        self._spec, self._problem, self._region = spec, problem, Region.of(spec)
        self._solver, self._rng = Solver(problem.lazy_formula, seed), random.Random(seed)
        self._walls = [[wall.integer for wall in pair] for pair in self._problem.walls()]
        self._axes = [[i for i in axis if i not in walls] for axis, walls in zip(self._solver.axes, self._walls)]
        self._roomiest = self._region.clipped(Box(SPAN + 1, SPAN + 1))
        # For steps and for kicks with each ordering, the part of the integers that is held. It follows what the solver
        # can settle.
        self._held: dict[object, float] = defaultdict(lambda: tuning.FIRST_HELD)
        self._deadline = inf

    def allow(self, seconds: float) -> None:
        """Set the time that is left. It takes no step after this process has had so many more."""
        self._deadline = time.process_time() + seconds

    def has_time(self) -> bool:
        return time.process_time() < self._deadline

    def box_of(self, solution: Solution) -> Box:
        return Box(*(solution.values[high] - solution.values[low] + 1 for low, high in self._walls))

    def area_of(self, solution: Solution) -> int:
        return self.box_of(solution).area

    def design_of(self, solution: Solution) -> Workspace:
        """The design, which may be smaller than a size that the spec asks for."""
        return shrunk(self._problem.decode(solution.model, solution.values), self._spec)

    def from_nothing(self, height: int, conflicts: int) -> Answer:
        return self._solver.solve(self._fitting(Box(ANY, height)), conflicts)

    def from_design(self, design: Workspace) -> Solution | None:
        values = values_of(self._problem, design)
        kept = [bound for axis in self._axes for bound in _structure(axis, values, with_order=True)]
        bounds = kept + self._problem.fitting(design.box)
        return self._solver.solve(bounds, tuning.KICK_CONFLICTS, Solution(tuple(values))).solution

    def shrink(self, solution: Solution) -> Solution:
        """Step into ever smaller boxes, until many steps in a row have failed."""
        failures = 0
        while failures < tuning.STEPS_BEFORE_A_KICK and self.has_time():
            box = self.box_of(solution)
            height = max(self._region.least.height, box.height + self._rng.choice(tuning.HEIGHT_STEPS))
            found = self._step(solution, Box((box.area - 1) // height, height))
            solution, failures = found or solution, 0 if found else failures + 1
        return solution

    def improve(self, solution: Solution) -> Solution:
        """Kick it and shrink it again, for all the time that is left. Of equally small ones, the last is returned."""
        solution = self.shrink(solution)
        while self.has_time():
            if kicked := self._kicked(solution):
                solution = min(self.shrink(kicked), solution, key=self.area_of)
        return solution

    def _step(self, solution: Solution, box: Box) -> Solution | None:
        ordering = self._rng.choice(_ORDERINGS)
        kept, _ = self._neighbourhood(solution, ordering, self._held["step", ordering])
        answer = self._solver.solve(kept + self._fitting(box), tuning.STEP_CONFLICTS, solution)
        if not answer.satisfiable:
            self._hold(("step", ordering), more=answer.satisfiable is None)
        return answer.solution

    def _kicked(self, solution: Solution) -> Solution | None:
        """Another structure, in a roomier box: two integers must swap their order, and those freed start at random."""
        rng, values = self._rng, list(solution.values)
        ordering = rng.choice(_ORDERINGS)
        kept, freed = self._neighbourhood(solution, ordering, self._held["kick", ordering])
        axis = rng.choice([axis for axis in (0, 1) if freed[axis]])
        other = rng.choice([i for i in self._axes[axis] if i != freed[axis][0]] or freed[axis])
        lesser, greater = sorted((freed[axis][0], other), key=values.__getitem__)
        for integers, (low, high) in zip(freed, self._walls):
            for integer in integers:
                values[integer] = rng.randint(values[low] + 1, values[high])
        box = Box(*(int(side * tuning.KICK_ROOM) for side in self.box_of(solution)))
        bounds = [*kept, (lesser, greater, 1), *self._fitting(box)]
        answer = self._solver.solve(bounds, tuning.KICK_CONFLICTS, Solution(tuple(values)))
        self._hold(("kick", ordering), more=answer.satisfiable is None)
        return answer.solution

    def _fitting(self, box: Box) -> list[Bound]:
        return self._problem.fitting(Box(*map(min, box, self._roomiest)))

    def _neighbourhood(
        self, solution: Solution, ordering: _Ordering, held: float
    ) -> tuple[list[Bound], list[list[int]]]:
        """The bounds that hold what is outside it, and each axis's integers inside it, in no order."""
        kept: list[Bound] = []
        freed, position = [], self._rng.random()
        for axis in self._axes:
            lined = ordering(self._rng, axis, solution.values)
            first, size = round(position * held * len(lined)), max(1, int((1 - held) * len(lined)))
            kept += _structure(lined[:first] + lined[first + size :], solution.values, with_order=False)
            freed.append(_at_random(self._rng, lined[first : first + size], ()))
        return kept, freed

    def _hold(self, kind: object, more: bool) -> None:
        step = tuning.HELD_STEP
        self._held[kind] = min(1 - step, max(step, self._held[kind] + (step if more else -step)))


def _structure(integers: Sequence[int], values: Sequence[int], with_order: bool) -> Iterator[Bound]:
    for a, b in pairwise(sorted(integers, key=values.__getitem__)):
        if values[a] == values[b]:
            yield a, b, 0
        if values[a] == values[b] or with_order:
            yield b, a, 0
