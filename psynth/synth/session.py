"""A pool and a deadline, shared by the phases of one command."""

import time
from collections.abc import Callable
from contextlib import suppress

from psynth.model.geometry import Box
from psynth.synth.options import Options, Progress
from psynth.synth.pool import LocalPool, Pool, all_cores
from psynth.synth.region import MAX_AREA
from psynth.synth.scheduler import Scheduler, Strategy

# The best box, the lower bound, and the number of open boxes.
Standing = tuple[Box | None, int, int]


class Session:
    def __init__(self, options: Options, deadline: float) -> None:
        self.deadline, self._progress = deadline, options.progress
        self.stopped_by = f"the search reached its limit of {MAX_AREA:,} cells"
        self.interrupted = False
        if options.scheduler:
            from psynth.synth.cluster import ClusterPool

            self._pool: Pool = ClusterPool(options.scheduler, options.jobs, deadline - time.monotonic())
        else:
            self._pool = LocalPool(options.jobs or all_cores())
        self._scheduler = Scheduler(self._pool)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(KeyboardInterrupt):
            self._pool.close()

    def run(self, strategy: Strategy, standing: Callable[[], Standing] | None = None) -> None:
        """Work until the strategy is done, the time is up, or the user interrupts."""

        def report() -> None:
            if self._progress and standing:
                self._progress(Progress(*standing(), max(0.0, self.deadline - time.monotonic())))

        try:
            if not self.interrupted and not self._scheduler.run(strategy, self.deadline, report):
                self.stopped_by = "time ran out"
        except KeyboardInterrupt:
            self.stopped_by, self.interrupted = "the search was interrupted", True
