"""Finding designs of many structures in the formula with no box, and shrinking the most promising by windows."""

import random
from dataclasses import dataclass
from typing import NamedTuple

from psynth.encodings import boxless
from psynth.model.specs import SearchSpec
from psynth.model.workspace import Workspace
from psynth.solvers.dense import SPAN
from psynth.synth import tuning
from psynth.synth.methods.base import Method, goes_boxless
from psynth.synth.state.kernels import NeedsDense
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


class Walked(NamedTuple):
    design: Workspace | None = None
    is_hopeless: bool = False  # the solver has refuted every box that it can take. That is no claim about the others


@dataclass(frozen=True, eq=False)
class Begin(NeedsDense):
    """Find a design from nothing, within so many conflicts, and shrink it for at most `effort` seconds."""

    spec: SearchSpec
    conflicts: int
    seed: int
    effort: float

    def run(self) -> Walked:
        from psynth.synth.windowing.walks import Walker

        walker = Walker(self.spec, self.seed)
        answer = walker.from_nothing(self.conflicts)
        if not answer.solution:
            return Walked(is_hopeless=answer.satisfiable is False)
        walker.allow(self.effort)
        return Walked(walker.design_of(walker.shrink(answer.solution)))


@dataclass(frozen=True, eq=False)
class Improve(NeedsDense):
    """For about `effort` seconds, walk on from a design. What it gives is no larger."""

    spec: SearchSpec
    start: Workspace
    seed: int
    effort: float

    def run(self) -> Walked:
        from psynth.synth.windowing.walks import Walker

        walker = Walker(self.spec, self.seed)
        if not (solution := walker.from_design(self.start)):
            return Walked()
        walker.allow(self.effort)
        return Walked(walker.design_of(walker.improve(solution)))


@dataclass(eq=False)
class _Family:
    """The latest of the designs that come from one first design."""

    design: Workspace
    tasks: int = 0  # since it last gained

    @property
    def cost(self) -> float:
        return (1 + self.tasks) * self.design.area**tuning.FAMILY_FONDNESS


class Windows(Method[Search]):
    name = "windows"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._rng, region = random.Random(search.options.seed), self.ledger.region
        self._slides = boxless.slides(self.ledger.spec, every_design=True)
        is_small = self._slides <= tuning.MOST_WINDOW_SLIDES
        self._applies = goes_boxless(search) and search.tactics.has_windows and is_small and region.least != region.most
        self._families: list[_Family] = []
        self._tasks: dict[Begin | Improve, _Family | None] = {}
        self._conflicts, self._is_hopeless = tuning.FIRST_DESIGN_CONFLICTS, False
        self._begun_in_vain = 0  # first designs and attempts, since one was near the best

    def is_ready(self) -> bool:
        return self._applies and (self._can_improve() or not self._is_hopeless)

    def _can_improve(self) -> bool:
        return bool(self._families) or (self.ledger.best is not None and max(self.ledger.best.box) <= SPAN)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        if not self.search.run.dense.is_loaded():
            return []
        spec, best = self.ledger.spec, self.ledger.best
        if best and self._can_improve() and all(best.area < family.design.area for family in self._families):
            self._families.append(_Family(best))
        effort = min(tuning.LONGEST_WINDOW_TASK, (self._slides / tuning.WINDOW_SLIDES_A_SECOND) ** 1.5)
        while not self._is_hopeless and sum(isinstance(task, Begin) for task in self._tasks) < slots:
            self._tasks[Begin(spec, self._conflicts, self._rng.getrandbits(63), 2 * effort)] = None
        while self._families and sum(isinstance(task, Improve) for task in self._tasks) < slots:
            family = min(self._families, key=lambda family: family.cost)
            family.tasks += 1
            self._tasks[Improve(spec, family.design, self._rng.getrandbits(63), effort)] = family
        weights = {Improve: 1.0, Begin: tuning.BEGINNING_WEIGHT / (1 + self._begun_in_vain / tuning.BEGINNING_PATIENCE)}
        return [Job(task.seed, type(task).__name__, weights[type(task)], task) for task in self._tasks]

    def learn(self, job: Job, outcome: Walked) -> None:
        assert isinstance(job.task, Begin | Improve)
        family, design = self._tasks.pop(job.task), outcome.design
        if design:
            self.ledger.add_design(design)
        if family is None:
            self._take_first(outcome)
        elif design and design.area <= family.design.area:
            family.design, family.tasks = design, family.tasks if design.area == family.design.area else 0

    def _take_first(self, outcome: Walked) -> None:
        design, best = outcome.design, self.ledger.best
        self._is_hopeless |= outcome.is_hopeless
        is_near = design and best and design.area <= tuning.NEAR_THE_BEST * best.area
        self._begun_in_vain = 0 if is_near else self._begun_in_vain + 1
        if design:
            self._families.append(_Family(design))
        else:
            self._conflicts = int(self._conflicts * tuning.FIRST_DESIGN_GROWTH)
