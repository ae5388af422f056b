"""Annealing a gate: from nothing, or from the best design."""

import random
from dataclasses import dataclass

from psynth.model.specs import SearchSpec
from psynth.model.workspace import Workspace
from psynth.solvers import ANNEAL, AUTO
from psynth.synth import tuning
from psynth.synth.annealing.limits import WORD
from psynth.synth.annealing.loading import LOAD_GATES
from psynth.synth.finishing.tidy import shrunk
from psynth.synth.kinds import tactics_for
from psynth.synth.methods.base import Method
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


@dataclass(frozen=True)
class Anneal:
    """For about `effort` seconds, look for a design of less than `below` area: from `start`, or from nothing."""

    spec: SearchSpec
    seed: int
    effort: float
    below: int | None
    start: Workspace | None = None

    def warm_up(self) -> None:
        LOAD_GATES.warm_up()

    def run(self) -> Outcome:
        annealer = tactics_for(self.spec).annealer(self.seed)
        walk = self.effort / random.Random(self.seed).choice(tuning.GATE_WALKS_A_TASK)
        while annealer.seconds < 0.9 * self.effort:  # the walks' seconds are rounded down
            found = self.start or annealer.attempt(walk)
            # The first design goes back at once, in case time is short.
            if found and (self.below is None or (found := annealer.shrink(found)).area < self.below):
                return Outcome(found)
        return Outcome()


class GateAnnealing(Method[Search]):
    """Every job has a fixed amount of work, so with one slot a seed fixes the whole sequence of results."""

    name = "annealing"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._rng = random.Random(search.options.seed)
        self._effort, self._from_best = tuning.GATE_EFFORT[0], tuning.FROM_BEST
        self._last_start: Workspace | None = None
        self._tasks: list[Anneal] = []

    def is_ready(self) -> bool:
        fits = self.search.tactics.can_anneal() and max(self.ledger.region.least) <= WORD
        return fits and self.search.options.solver in (AUTO, ANNEAL)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        ledger = self.ledger
        while len(self._tasks) < slots:
            is_new = ledger.best is not self._last_start
            start = ledger.best if is_new or self._rng.random() < self._from_best else None
            self._last_start = ledger.best
            self._tasks.append(Anneal(ledger.spec, self._rng.getrandbits(63), self._effort, ledger.best_area, start))
        return [Job(task.seed, "walks", 1.0, task, task.effort) for task in self._tasks]

    def learn(self, job: Job, outcome: Outcome) -> None:
        assert isinstance(job.task, Anneal)
        self._tasks = [task for task in self._tasks if task.seed != job.key]
        if outcome.design:
            self._from_best = self._from_best if job.task.start else tuning.FROM_BEST_ONCE_FOUND
            self.ledger.add_design(shrunk(outcome.design, self.ledger.spec))
        elif self.ledger.best is None:
            self._effort = min(tuning.GATE_EFFORT[1], tuning.GATE_EFFORT_GROWTH * self._effort)
