"""Finding designs of many structures in the formula with no box, and shrinking the most promising by windows."""

import random
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from psynth.encodings import boxless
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
    is_hopeless: bool = False  # the solver has refuted the attempt, as far as its span goes. That is no claim


class Attempt(NamedTuple):
    """Where a first design is sought. The lower it is, the simpler its structure."""

    restriction: boxless.Restriction | None = None
    height: int = ANY


@dataclass(frozen=True)
class Begin(NeedsDense):
    """Find a design from nothing, within so many conflicts, and shrink it for at most `effort` seconds."""

    spec: SearchSpec
    attempt: Attempt
    conflicts: int
    seed: int
    effort: float

    def run(self) -> Walked:
        from psynth.synth.windowing.walks import Walker

        walker = Walker(self.spec, boxless.encode_lazily(self.spec, restriction=self.attempt.restriction), self.seed)
        answer = walker.from_nothing(self.attempt.height, self.conflicts)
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


class Windows(Method[Search]):
    name = "windows"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._rng, region = random.Random(search.options.seed), self.ledger.region
        self._slides = boxless.slides(self.ledger.spec, every_design=True)
        is_small = self._slides <= tuning.MOST_WINDOW_SLIDES
        self._applies = goes_boxless(search) and search.tactics.has_windows and is_small and region.least != region.most
        self._restrictions = boxless.restrictions(self.ledger.spec) if self._applies else []
        self._families: list[_Family] = []
        self._beginning: dict[int, Begin] = {}  # by slot
        self._improving: dict[int, tuple[Improve, _Family]] = {}
        self._failures: Counter[Attempt] = Counter()
        self._hopeless: set[Attempt] = set()
        self._begun_in_vain = 0  # first designs and attempts, since one was near the best

    def is_ready(self) -> bool:
        return self._applies and (self._can_improve() or Attempt() not in self._hopeless)

    def _can_improve(self) -> bool:
        return bool(self._families) or (self.ledger.best is not None and max(self.ledger.best.box) <= SPAN)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        if not self.search.run.dense.is_loaded():
            return []
        spec, best = self.ledger.spec, self.ledger.best
        if best and self._can_improve() and all(best.area < family.design.area for family in self._families):
            self._families.append(_Family(best))
        effort = min(tuning.LONGEST_WINDOW_TASK, (self._slides / tuning.WINDOW_SLIDES_A_SECOND) ** 1.5)
        for slot in range(slots):
            if slot not in self._beginning and (attempt := self._next_attempt()):
                conflicts = int(tuning.FIRST_DESIGN_CONFLICTS * tuning.FIRST_DESIGN_GROWTH ** self._failures[attempt])
                self._beginning[slot] = Begin(spec, attempt, conflicts, self._rng.getrandbits(63), 2 * effort)
            if slot not in self._improving and self._families:
                family = min(self._families, key=lambda family: family.cost)
                family.tasks += 1
                self._improving[slot] = Improve(spec, family.design, self._rng.getrandbits(63), effort), family
        weight = tuning.BEGINNING_WEIGHT / (1 + self._begun_in_vain / tuning.BEGINNING_PATIENCE)
        jobs = [Job(task.seed, (Begin, slot), weight, task) for slot, task in self._beginning.items()]
        return jobs + [Job(task.seed, (Improve, slot), 1.0, task) for slot, (task, _) in self._improving.items()]

    def _next_attempt(self) -> Attempt | None:
        """Only a restricted formula is quick enough for a low design."""
        best = self.ledger.best
        heights = [best.box.height, best.box.height - 1] if best else []
        restrictions = [each for each in self._restrictions if Attempt(each) not in self._hopeless]
        attempts = [Attempt(), *(Attempt(each, height) for each in restrictions for height in heights or [ANY])]
        attempts = [each for each in attempts if each not in self._hopeless]
        weights = [1 / (1 + self._failures[each]) ** 2 for each in attempts]
        if restrictions and Attempt() in attempts:
            weights[0] *= tuning.UNRESTRICTED_WEIGHT
        return self._rng.choices(attempts, weights)[0] if attempts else None

    def learn(self, job: Job, outcome: Walked) -> None:
        assert isinstance(job.account, tuple)
        (kind, slot), design = job.account, outcome.design
        if design:
            self.ledger.add_design(design)
        if kind is Begin:
            self._take_first(self._beginning.pop(slot).attempt, outcome)
        elif (family := self._improving.pop(slot)[1]) and design and design.area <= family.design.area:
            family.design, family.tasks = design, family.tasks if design.area == family.design.area else 0

    def _take_first(self, attempt: Attempt, outcome: Walked) -> None:
        design, best = outcome.design, self.ledger.best
        is_near = design and best and design.area <= tuning.NEAR_THE_BEST * best.area
        self._begun_in_vain = 0 if is_near else self._begun_in_vain + 1
        if design:
            self._families.append(_Family(design))
            self._failures[attempt] -= self._failures[attempt] > 0
        elif outcome.is_hopeless:
            self._hopeless.add(attempt)
        else:
            self._failures[attempt] += 1
