"""Shares a pool's slots among the jobs that a strategy wants, in proportion to their weights."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Protocol

from psynth.budget import TICK
from psynth.model.errors import EngineError
from psynth.timing import clock
from psynth.workers.pool import Pool, Report, Task

_SHORTEST_TURN = 0.2
_MOST_LOSSES = 5

IDLE_ONLY = 1e-9  # a weight for work that only spare slots should do

Spent = Mapping[Hashable, float]


@dataclass(frozen=True)
class Job:
    """A task, known by `key`, whose time is charged to `account`.

    A job with an `effort` ends by itself. It is never paused, and is charged that many seconds whatever
    it takes, so a schedule of such jobs on one slot is the same on every run.
    """

    key: Hashable
    account: Hashable
    weight: float
    task: Task
    effort: float | None = None
    method: str = ""  # under which name its real seconds are reported


class Strategy(Protocol):
    def jobs(self, spent: Spent, slots: int) -> Sequence[Job]:
        """What is worth running now, given each account's seconds. Nothing, when the search is over."""

    def learn(self, job: Job, outcome: Any) -> None: ...


@dataclass
class _Started:
    job: Job
    ticket: int
    turn_ends: float | None = None  # None while paused


class Scheduler:
    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._tickets = count()
        self._started: dict[Hashable, _Started] = {}
        self._spent: dict[Hashable, float] = defaultdict(float)
        self.seconds: dict[str, float] = defaultdict(float)  # for each method, over all runs
        self._losses: Counter[Hashable] = Counter()

    def run(self, strategy: Strategy, deadline: float, tick: Callable[[], None] = lambda: None) -> bool:
        """Work until the strategy wants nothing more (True), or until the deadline (False)."""
        self._spent.clear()
        self._cancel(list(self._started))
        while True:
            slots = self._pool.slots
            wanted = {job.key: job for job in strategy.jobs(self._spent, max(1, slots))}
            self._cancel(self._started.keys() - wanted.keys())
            now = clock()
            if not wanted or now >= deadline:
                return not wanted
            self._share_out(wanted, slots, now)
            reports = list(self._pool.reports(min(TICK, deadline - now)))
            for started in self._started.values():
                if started.turn_ends:
                    self.seconds[started.job.method] += (elapsed := clock() - now)
                    self._spent[started.job.account] += elapsed if started.job.effort is None else 0
            for ticket, report in reports:
                self._take(strategy, ticket, report)
            tick()

    def _cancel(self, keys: Iterable[Hashable]) -> None:
        for key in keys:
            self._pool.cancel(self._started.pop(key).ticket)

    def _share_out(self, wanted: Mapping[Hashable, Job], slots: int, now: float) -> None:
        def rank(key: Hashable) -> tuple[bool, float]:
            job, started = wanted[key], self._started.get(key)
            in_turn = bool(started and started.turn_ends and (job.effort is not None or now < started.turn_ends))
            return not in_turn, (self._spent[job.account] + _SHORTEST_TURN) / job.weight

        chosen = sorted(wanted, key=rank)[:slots]
        for key, started in self._started.items():
            if started.turn_ends and key not in chosen:
                self._pool.pause(started.ticket)
                started.turn_ends = None
        for key in chosen:
            job = wanted[key]
            if key not in self._started:
                self._started[key] = _Started(job, next(self._tickets))
                self._pool.start(self._started[key].ticket, job.task)
                self._spent[job.account] += job.effort or 0
            elif self._started[key].turn_ends:
                continue
            else:
                self._pool.resume(self._started[key].ticket)
            self._started[key].turn_ends = now + self._turn(self._spent[job.account])

    def _turn(self, spent: float) -> float:
        """The length of a job's turn, in seconds.

        Where a pause loses the work, turns must grow fast enough for the loss to stay a fraction.
        """
        return _SHORTEST_TURN + spent / 5 if self._pool.pauses else 2 + 3 * spent

    def _take(self, strategy: Strategy, ticket: int, report: Report) -> None:
        key = next((key for key, started in self._started.items() if started.ticket == ticket), None)
        if key is None:
            return
        job = self._started.pop(key).job
        if isinstance(report, Exception):
            raise report
        if report is not None:
            strategy.learn(job, report)
            return
        # The strategy hears nothing of a lost task, so it asks for it again.
        self._losses[key] += 1
        if self._losses[key] >= _MOST_LOSSES:
            raise EngineError(f"the process of one task died {_MOST_LOSSES} times; is memory short? Try fewer --jobs")
