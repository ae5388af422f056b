"""Annealing as a task for a pool, and the strategy that runs it beside SAT."""

import random
from dataclasses import dataclass, replace

from psynth.model.specs import CounterSpec, SearchSpec
from psynth.model.workspace import Workspace
from psynth.synth.ledger import Ledger
from psynth.synth.region import Region
from psynth.synth.scheduler import Job, Spent
from psynth.synth.solvers import ANNEAL, Request
from psynth.synth.strategies import PORTFOLIO, Settle, next_bound_box
from psynth.synth.tasks import Outcome, SolveBox

LONGEST_SIDE = 60  # a row is one 64-bit word
MOST_PIECES = 64

_EFFORT = 1.0
_SHARE_FROM_BEST = 0.25
_FIRST_CONFLICTS, _SECONDS_PER_CONFLICT = 4000, 5e-5


def can_anneal(spec: SearchSpec, region: Region) -> bool:
    if not isinstance(spec, CounterSpec):
        return False
    return max(region.least) <= LONGEST_SIDE and spec.particles[-1] + spec.sliders[-1] <= MOST_PIECES


@dataclass(frozen=True)
class Anneal:
    """Look for a counter of less than `below` area: by shrinking `start`, or from random layouts."""

    spec: CounterSpec
    seed: int
    below: int | None
    start: Workspace | None = None

    def warm_up(self) -> None:
        from psynth.synth.annealing.annealer import load_kernel

        load_kernel()

    def run(self) -> Outcome:
        from psynth.synth.annealing.annealer import Annealer

        annealer = Annealer(self.spec, self.seed)
        while annealer.seconds < _EFFORT:
            found = self.start or annealer.attempt()
            # The first design goes back at once, in case time is short.
            if found and (self.below is None or (found := annealer.shrink(found)).area < self.below):
                return Outcome(found)
        return Outcome()


class AnnealAndBound:
    """Annealing finds and shrinks. SAT works up from the smallest boxes, and so settles small cases.

    Every job has a fixed amount of work, so with one slot a seed fixes the whole sequence of results.
    """

    def __init__(self, ledger: Ledger, request: Request) -> None:
        assert isinstance(ledger.spec, CounterSpec)
        self._ledger, self._spec, self._request = ledger, ledger.spec, request
        self._rng = random.Random(request.seed)
        self._runs: dict[int, Anneal] = {}
        self._conflicts = _FIRST_CONFLICTS

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        ledger = self._ledger
        if (ledger.best or ledger.region.most) and not ledger.open_boxes():
            return []
        for slot in range(slots):
            if slot not in self._runs:
                start = ledger.best if self._rng.random() < _SHARE_FROM_BEST else None
                self._runs[slot] = Anneal(self._spec, self._rng.getrandbits(63), ledger.best and ledger.best.area, start)
        jobs = [Job(slot, ANNEAL, slots, self._runs[slot], _EFFORT) for slot in range(slots)]
        box = next_bound_box(ledger) or next(iter(ledger.open_boxes()), None)
        if box and self._request.solver != ANNEAL:
            # SAT gets little time while the gap is wide, and half once it may close it.
            close = ledger.best is not None and ledger.lower_bound() > 0.75 * ledger.best.area
            task = SolveBox(self._spec, box, Request(PORTFOLIO[0][0], self._request.seed, self._conflicts))
            effort = self._conflicts * _SECONDS_PER_CONFLICT
            jobs.insert(0, Job(box, "lower bound", slots * (1.0 if close else 0.2), task, effort))
        return jobs

    def learn(self, job: Job, outcome: Outcome) -> None:
        if outcome.design:
            self._ledger.add_design(outcome.design)
        if not isinstance(job.task, SolveBox):
            self._runs = {slot: run for slot, run in self._runs.items() if slot != job.key}
        elif outcome.empty:
            self._ledger.add_empty(job.task.box)
        elif not outcome.design:
            self._conflicts *= 3
