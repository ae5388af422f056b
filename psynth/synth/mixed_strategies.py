"""How annealing and SAT share a search."""

import random

from psynth.model.workspace import Workspace
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import pair_moves
from psynth.solvers import ANNEAL
from psynth.solvers.interface import Request
from psynth.synth.annealing_task import Anneal
from psynth.synth.strategies import BOUND_ACCOUNT, FIRST_SOLVER, Minimize, next_bound_box
from psynth.synth.tasks import Outcome, SolveBox
from psynth.synth.tidy import shrunk
from psynth.workers.scheduler import Job, Spent

_FIRST_EFFORT, _MOST_EFFORT = 0.5, 10.0
# The share of runs that start from the best design: if annealing has found one from nothing, and if it has not.
_FROM_BEST, _FROM_BEST_ALONE = 0.3, 0.8
_FIRST_CONFLICTS, _SECONDS_PER_CONFLICT = 4000, 3e-5
_SMALL_FORMULA = 1000  # in pairs of pieces over all moves; larger ones make each conflict dearer
# While SAT keeps finding gates and settling boxes it is the faster, so annealing waits for it to be stuck.
_STUCK_AFTER = 12.0
# Seconds of annealing for each second of SAT: while it keeps finding better gates, and after that.
_HOPEFUL_SHARE, _LATE_SHARE = 2.0, 0.3


class _Runs:
    """The annealing runs under way. They grow longer until one finds a design."""

    def __init__(self, ledger: Ledger, seed: int) -> None:
        self._ledger, self._rng = ledger, random.Random(seed)
        self._effort = _FIRST_EFFORT
        self._started, self._from_best = 0, _FROM_BEST_ALONE
        self._shrunk: Workspace | None = None
        self.active: dict[int, Anneal] = {}

    def add(self) -> None:
        best = self._ledger.best
        start = best if best is not self._shrunk or self._rng.random() < self._from_best else None
        self._shrunk = best
        self._started += 1
        self.active[self._started] = Anneal(
            self._ledger.spec, self._rng.getrandbits(63), self._effort, self._ledger.best_area, start
        )

    def jobs(self, weight: float) -> list[Job]:
        return [Job(key, ANNEAL, weight, task, task.effort) for key, task in self.active.items()]

    def learn(self, job: Job, outcome: Outcome) -> None:
        self.active = {key: task for key, task in self.active.items() if key != job.key}
        if outcome.design:
            assert isinstance(job.task, Anneal)
            self._from_best = self._from_best if job.task.start else _FROM_BEST
            self._ledger.add_design(shrunk(outcome.design, self._ledger.spec))
        elif self._ledger.best is None:
            self._effort = min(_MOST_EFFORT, 1.2 * self._effort)


class AnnealAndBound:
    """For counters: annealing finds and shrinks, while SAT works up from the smallest boxes.

    Every job has a fixed amount of work, so with one slot a seed fixes the whole sequence of results.
    """

    def __init__(self, ledger: Ledger, request: Request) -> None:
        self._ledger, self._request = ledger, request
        self._runs = _Runs(ledger, request.seed)
        self._conflicts = _FIRST_CONFLICTS

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        ledger = self._ledger
        if (ledger.best or ledger.region.most) and not ledger.open_boxes():
            return []
        while len(self._runs.active) < slots:
            self._runs.add()
        jobs = self._runs.jobs(1.0)
        box = next_bound_box(ledger) or next(iter(ledger.open_boxes()), None)
        if box and self._request.solver != ANNEAL:
            # SAT gets little time while the gap is wide, and half once it may close it.
            close = ledger.best is not None and ledger.lower_bound() > 0.6 * ledger.best.area
            task = SolveBox(ledger.spec, box, Request(FIRST_SOLVER, self._request.seed, self._conflicts))
            effort = self._conflicts * _SECONDS_PER_CONFLICT * (1 + pair_moves(ledger.spec) / _SMALL_FORMULA)
            jobs.insert(0, Job(box, BOUND_ACCOUNT, 1.0 if close else 0.3, task, effort))
        return jobs

    def learn(self, job: Job, outcome: Outcome) -> None:
        if not isinstance(job.task, SolveBox):
            self._runs.learn(job, outcome)
        elif outcome.design:
            self._ledger.add_design(shrunk(outcome.design, self._ledger.spec))
        elif outcome.empty:
            self._ledger.add_empty(job.task.box)
        else:
            self._conflicts *= 3


class MinimizeWithAnnealing(Minimize):
    """For gates: SAT leads, and annealing joins in once SAT is stuck. Times here are SAT's seconds."""

    def __init__(self, ledger: Ledger, request: Request, deadline: float) -> None:
        super().__init__(ledger, request, deadline)
        self._runs = _Runs(ledger, request.seed)
        self._joined = False
        self._now = self._advanced_at = self._improved_at = self._credit = 0.0

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        jobs = super().jobs(spent, slots)
        now = sum(seconds for account, seconds in spent.items() if account != ANNEAL)
        if not self._joined and now > self._advanced_at + _STUCK_AFTER:
            self._joined, self._improved_at = True, now
        if self._joined:
            hopeful = self.ledger.best is None or now < 2 * self._improved_at
            self._credit = min(
                _MOST_EFFORT, self._credit + (now - self._now) * (_HOPEFUL_SHARE if hopeful else _LATE_SHARE)
            )
        self._now = now
        if self._credit > 0 and len(self._runs.active) < max(1, 3 * slots // 4):
            self._runs.add()
        return jobs and self._runs.jobs(float("inf")) + jobs

    def learn(self, job: Job, outcome: Outcome) -> None:
        before = self.ledger.best
        (self._runs.learn if isinstance(job.task, Anneal) else super().learn)(job, outcome)
        self._credit -= outcome.seconds
        if self.ledger.best is not before:
            self._improved_at = self._advanced_at = self._now
        elif before and outcome.empty:
            self._advanced_at = self._now
