"""A command's time: its deadline, the reports of its progress, and Ctrl-C."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager

from psynth.timing import OutOfTime, clock

TIME_RAN_OUT, INTERRUPTED = "time ran out", "the search was interrupted"
TICK = 0.1  # seconds: between two reports


class Budget:
    """A limit of so many seconds from now.

    Ctrl-C takes away all that are left, and the command goes on to give what it has.

    `report` is called at each tick of a wait. `stopped_by` says why some work was cut short, if any was.
    """

    def __init__(self, seconds: float, report: Callable[[], None] = lambda: None) -> None:
        self.seconds, self.started, self.report = seconds, clock(), report
        self.deadline = self.started + seconds
        self.stopped_by: str | None = None

    @property
    def elapsed(self) -> float:
        return clock() - self.started

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - clock())

    @property
    def is_interrupted(self) -> bool:
        return self.stopped_by == INTERRUPTED

    def is_past(self, part: float = 1.0) -> bool:
        """Whether this part of the time has gone."""
        return clock() >= min(self.deadline, self.started + part * self.seconds)

    def run_out(self) -> None:
        """Record that some work has ended for lack of time."""
        self.stopped_by = self.stopped_by or TIME_RAN_OUT

    @contextmanager
    def stoppable(self) -> Iterator[None]:
        """A block that is left with no error on Ctrl-C, or where its work gives up for lack of time."""
        try:
            yield
        except OutOfTime:
            self.run_out()
        except KeyboardInterrupt:
            self.stopped_by, self.deadline = INTERRUPTED, min(self.deadline, clock())

    def wait_for(
        self, threads: Sequence[Future[None]], stop: Callable[[], None], is_done: Callable[[], bool] = lambda: False
    ) -> None:
        """Wait until the threads end, one fails, the work is done or the time is up. Then stop them all."""
        running = set(threads)
        try:
            with self.stoppable():
                while running := wait(running, TICK, FIRST_COMPLETED).not_done:
                    if is_done() or self.is_past() or any(each.exception() for each in set(threads) - running):
                        break
                    self.report()
        finally:
            stop()
        for thread in threads:
            thread.result()
