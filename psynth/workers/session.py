"""A pool and its scheduler, shared by the phases of one command."""

from contextlib import suppress
from math import inf

from psynth.budget import Budget
from psynth.timing import clock
from psynth.workers.cluster import ClusterPool
from psynth.workers.pool import LocalPool, Pool, all_cores
from psynth.workers.scheduler import Scheduler, Strategy


class Session:
    def __init__(self, budget: Budget, jobs: int | None = None, address: str | None = None) -> None:
        self._budget = budget
        self._pool: Pool = (
            ClusterPool(address, jobs, budget.seconds_left) if address else LocalPool(jobs or all_cores())
        )
        self._scheduler = Scheduler(self._pool)
        self.seconds = self._scheduler.seconds

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(KeyboardInterrupt):
            self._pool.close()

    def run(self, strategy: Strategy, seconds: float = inf) -> None:
        """Work until the strategy is done or the deadline comes, and for at most so many seconds."""
        budget = self._budget
        is_done = self._scheduler.run(strategy, min(budget.deadline, clock() + seconds), budget.report)
        if not is_done and budget.is_past():
            budget.run_out()
