"""Finding designs of many structures in the formula with no box, and shrinking the most promising by windows."""

import random
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from psynth.encodings import boxless
from psynth.encodings.boxless.merging import MergedRows
from psynth.model.geometry import ANY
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
    is_hopeless: bool = False  # the solver has refuted the task, as far as its span goes. That is no claim


@dataclass(frozen=True)
class Begin(NeedsDense):
    """Find a design from nothing, within so many conflicts, and shrink it for at most `effort` seconds."""

    spec: SearchSpec
    restriction: boxless.Restriction | None
    height: int  # the most that it may have
    conflicts: int
    seed: int
    effort: float

    def run(self) -> Walked:
        from psynth.synth.windowing.walks import Walker

        walker = Walker(self.spec, boxless.encode_lazily(self.spec, restriction=self.restriction), self.seed)
        answer = walker.from_nothing(self.height, self.conflicts)
        if not answer.solution:
            return Walked(is_hopeless=answer.satisfiable is False)
        walker.allow(self.effort)
        return Walked(walker.design_of(walker.shrink(answer.solution)))


@dataclass(frozen=True)
class Improve(NeedsDense):
    """For about `effort` seconds, walk on from a design. What it gives is no larger."""

    spec: SearchSpec
    start: Workspace
    seed: int
    effort: float

    def run(self) -> Walked:
        from psynth.synth.windowing.walks import Walker

        walker = Walker(self.spec, boxless.encode_lazily(self.spec, every_design=True), self.seed)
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


@dataclass(eq=False)
class _Source:
    """A formula that first designs come from."""

    restriction: boxless.Restriction | None
    prior: float
    conflicts: float = tuning.FIRST_DESIGN_CONFLICTS  # it follows what finds a design every second time
    too_low: int = 0  # the greatest height that is hopeless
    tasks: int = 0
    score: float = 0.0  # for the designs that they have given

    @property
    def weight(self) -> float:
        return (self.prior + self.score) / (1 + self.tasks)


class Windows(Method[Search]):
    """Windows soon make the most of one structure, so much of its time goes to finding others."""

    name = "windows"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        spec, region, self._rng = self.ledger.spec, self.ledger.region, random.Random(search.options.seed)
        slides = boxless.slides(spec, every_design=True)
        is_small = slides <= tuning.MOST_WINDOW_SLIDES
        self.applies = goes_boxless(search) and search.tactics.has_windows and is_small and region.least != region.most
        self._effort = min(tuning.LONGEST_WINDOW_TASK, (slides / tuning.WINDOW_SLIDES_A_SECOND) ** 1.5)
        restrictions = boxless.restrictions(spec) if self.applies else []
        self._sources = [_Source(each, tuning.MERGED_WEIGHT if each is MergedRows else 1.0) for each in restrictions]
        self._sources.append(_Source(None, tuning.UNRESTRICTED_WEIGHT if self._sources else 1.0))
        self._families: list[_Family] = []
        self._beginning: dict[tuple[_Source, int], Begin] = {}  # by source and slot
        self._improving: dict[int, tuple[Improve, _Family]] = {}

    def is_ready(self) -> bool:
        return self.applies and (bool(self._sources) or self._can_improve())

    def _can_improve(self) -> bool:
        return self.ledger.best is not None and max(self.ledger.best.box) <= SPAN

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        if not self.search.run.dense.is_loaded():
            return []
        best = self.ledger.best
        if best and self._can_improve() and all(best.area < family.design.area for family in self._families):
            self._families.append(_Family(best))
        for source, slot in product(self._sources, range(slots)):
            if (source, slot) not in self._beginning:
                self._beginning[source, slot] = self._begin(source)
        for slot in range(slots if self._families else 0):
            if slot not in self._improving:
                self._improving[slot] = self._improve(min(self._families, key=lambda family: family.cost))
        return [
            *(Job(task.seed, place, place[0].weight, task) for place, task in self._beginning.items()),
            *(Job(task.seed, slot, tuning.IMPROVING_WEIGHT, task) for slot, (task, _) in self._improving.items()),
        ]

    def _begin(self, source: _Source) -> Begin:
        """The lower a design, the simpler its structure. Only a restricted formula is quick enough to ask for that."""
        best, heights = self.ledger.best, [ANY]
        if best and source.restriction:
            heights += [best.box.height + more for more in tuning.FIRST_DESIGN_HEIGHTS]
        height = self._rng.choice([height for height in heights if height > source.too_low])
        seed, conflicts = self._rng.getrandbits(63), int(source.conflicts)
        return Begin(self.ledger.spec, source.restriction, height, conflicts, seed, self._effort)

    def _improve(self, family: _Family) -> tuple[Improve, _Family]:
        family.tasks += 1
        return Improve(self.ledger.spec, family.design, self._rng.getrandbits(63), self._effort), family

    def learn(self, job: Job, outcome: Walked) -> None:
        if design := outcome.design:
            self.ledger.add_design(design)
        if isinstance(job.account, tuple):
            self._take_first(job.account[0], self._beginning.pop(job.account), outcome)
            return
        assert isinstance(job.account, int)
        _, family = self._improving.pop(job.account)
        if design and design.area <= family.design.area:
            family.design, family.tasks = design, family.tasks if design.area == family.design.area else 0

    def _take_first(self, source: _Source, task: Begin, outcome: Walked) -> None:
        design, best = outcome.design, self.ledger.best
        source.tasks += 1
        if design and best:
            source.score += tuning.BEST_DESIGN_SCORE * (best.area / design.area) ** tuning.AREA_FONDNESS
            self._families.append(_Family(design))
            source.conflicts = max(tuning.FIRST_DESIGN_CONFLICTS, source.conflicts / tuning.FIRST_DESIGN_GROWTH)
        elif not outcome.is_hopeless:
            source.conflicts *= tuning.FIRST_DESIGN_GROWTH
        elif task.height < ANY:
            source.too_low = max(source.too_low, task.height)
        else:
            self._sources = [other for other in self._sources if other is not source]
            self._beginning = {place: other for place, other in self._beginning.items() if place[0] is not source}
