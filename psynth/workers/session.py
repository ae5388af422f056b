"""A pool and a deadline, shared by the phases of one command."""

import time
from collections.abc import Callable
from contextlib import suppress
from math import inf

from psynth.workers.cluster import ClusterPool
from psynth.workers.pool import LocalPool, Pool, all_cores
from psynth.workers.scheduler import Scheduler, Strategy


class Session:
    """`stopped_by` says why some phase was cut short, if one was."""

    def __init__(self, deadline: float, jobs: int | None = None, address: str | None = None) -> None:
        self.deadline = deadline
        self.stopped_by: str | None = None
        self.interrupted = False
        self._pool: Pool = (
            ClusterPool(address, jobs, deadline - time.monotonic()) if address else LocalPool(jobs or all_cores())
        )
        self._scheduler = Scheduler(self._pool)
        self.seconds = self._scheduler.seconds

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(KeyboardInterrupt):
            self._pool.close()

    def run(self, strategy: Strategy, tick: Callable[[], None] = lambda: None, seconds: float = inf) -> None:
        """Work until the strategy is done, the time is up, or the user interrupts. `seconds` limits this phase."""
        until = min(self.deadline, time.monotonic() + seconds)
        try:
            if not self.interrupted and not self._scheduler.run(strategy, until, tick) and until == self.deadline:
                self.stopped_by = "time ran out"
        except KeyboardInterrupt:
            self.stopped_by, self.interrupted = "the search was interrupted", True
