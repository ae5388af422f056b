"""Finding designs of many structures in the formula with no box, and shrinking the most promising."""

import random
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from psynth.encodings import boxless
from psynth.model.geometry import ANY
from psynth.model.placing import grown
from psynth.model.specs import SearchSpec
from psynth.model.workspace import Workspace
from psynth.solvers.dense import SPAN
from psynth.synth import tuning
from psynth.synth.methods.base import Method, goes_boxless
from psynth.synth.methods.box_tasks import NeedsDense
from psynth.synth.population import Population, merit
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
        from psynth.synth.lns.walks import Walker

        walker = Walker(self.spec, boxless.encode_lazily(self.spec, restriction=self.restriction), self.seed)
        answer = walker.from_nothing(self.height, self.conflicts)
        if not answer.solution:
            return Walked(is_hopeless=answer.satisfiable is False)
        walker.allow(self.effort)
        return Walked(walker.design_of(walker.shrink(answer.solution)))


@dataclass(frozen=True)
class Improve(NeedsDense):
    """A task: for about `effort` seconds, walk on from a design. What it gives is no larger."""

    spec: SearchSpec
    start: Workspace
    seed: int
    effort: float

    def run(self) -> Walked:
        from psynth.synth.lns.walks import Walker

        walker = Walker(self.spec, boxless.encode_lazily(self.spec, every_design=True), self.seed)
        if not (solution := walker.from_design(self.start)):
            return Walked()
        walker.allow(self.effort)
        return Walked(walker.design_of(walker.improve(solution)))


@dataclass(eq=False)
class _Source:
    """A formula that first designs come from."""

    restriction: boxless.Restriction | None
    prior: float
    conflicts: float = tuning.FIRST_DESIGN_CONFLICTS  # it follows what finds a design every second time
    too_low: int = 0  # the greatest height that is hopeless
    tasks: int = 0
    earned: float = 0.0

    @property
    def merit(self) -> float:
        return merit(self.prior, self.earned, self.tasks)


class NeighbourhoodSearch(Method[Search]):
    """Large-neighbourhood search. It soon makes the most of one structure, so most of its time goes to new ones."""

    name = "windows"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        spec, self._rng = self.ledger.spec, random.Random(search.options.seed)
        slides = boxless.slides(spec, every_design=True)
        is_small = slides <= tuning.MOST_LNS_SLIDES
        self.applies = goes_boxless(search) and search.tactics.has_lns and is_small
        self._effort = min(tuning.LONGEST_LNS_TASK, (slides / tuning.LNS_SLIDES_A_SECOND) ** 1.5)
        restrictions = boxless.restrictions(spec) if self.applies else []
        self._sources = [_Source(each, tuning.RUNNER_UP**rank) for rank, each in enumerate([*restrictions, None])]
        self._population = Population[Workspace]()
        self._beginning: dict[tuple[_Source, int], Begin] = {}  # by source and slot
        self._improving: dict[int, tuple[Improve, int]] = {}  # by slot, each with the number of its member

    def is_ready(self) -> bool:
        return self.applies and (bool(self._sources) or self._can_improve())

    def _can_improve(self) -> bool:
        return self.ledger.best is not None and max(self.ledger.best.box) <= SPAN

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        best, own = self.ledger.best, self._population.smallest
        if best and self._can_improve() and (own is None or best.area < own.area):
            self._population.offer(self._rng.getrandbits(63), best, best.area)
        for source, slot in product(self._sources, range(slots)):
            if (source, slot) not in self._beginning:
                self._beginning[source, slot] = self._begin(source)
        for slot in range(slots):
            if slot not in self._improving and (number := self._population.most_promising()) is not None:
                start = self._population.check_out(number).design
                self._improving[slot] = (
                    Improve(self.ledger.spec, start, self._rng.getrandbits(63), self._effort),
                    number,
                )
        # A hopeless source's other tasks stay on record, since their outcomes may be on their way.
        beginning = {place: task for place, task in self._beginning.items() if place[0] in self._sources}
        finding = tuning.FINDING / (sum(source.merit for source in self._sources) or 1)
        return [
            *(Job(task.seed, place, finding * place[0].merit, task) for place, task in beginning.items()),
            *(Job(task.seed, slot, 1 - tuning.FINDING, task) for slot, (task, _) in self._improving.items()),
        ]

    def _begin(self, source: _Source) -> Begin:
        """The lower a design, the simpler its structure. Only a restricted formula is quick enough to ask for that."""
        best, heights = self.ledger.best, [ANY]
        if best and source.restriction:
            heights += [best.box.height + more for more in tuning.HEIGHT_STEPS if more <= 0]
        height = self._rng.choice([height for height in heights if height > source.too_low])
        seed, conflicts = self._rng.getrandbits(63), int(source.conflicts)
        return Begin(self.ledger.spec, source.restriction, height, conflicts, seed, self._effort)

    def learn(self, job: Job, outcome: Walked) -> None:
        if design := outcome.design:
            self.ledger.add_design(grown(design, self.ledger.region.clipped(design.box)))
        if isinstance(job.account, tuple):
            self._take_first(job.account[0], self._beginning.pop(job.account), outcome)
            return
        assert isinstance(job.account, int)
        _, number = self._improving.pop(job.account)
        if design:
            self._population.offer(number, design, design.area)

    def _take_first(self, source: _Source, task: Begin, outcome: Walked) -> None:
        design, best = outcome.design, self.ledger.best
        source.tasks += 1
        if design and best:
            source.earned += (best.area / design.area) ** tuning.AREA_FONDNESS
            self._population.offer(task.seed, design, design.area)
            source.conflicts = max(tuning.FIRST_DESIGN_CONFLICTS, source.conflicts / tuning.FIRST_DESIGN_GROWTH)
        elif not outcome.is_hopeless:
            source.conflicts *= tuning.FIRST_DESIGN_GROWTH
        elif task.height < ANY:
            source.too_low = max(source.too_low, task.height)
        else:
            self._sources = [other for other in self._sources if other is not source]
