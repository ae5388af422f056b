"""What a planner may use, and how it reports its progress."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from psynth.loading import clock
from psynth.model.defaults import PLANNING_MEGABYTES
from psynth.workers.pool import all_cores

_MOST_JOBS = 64


class Standing(NamedTuple):
    """The length of the best answer so far, if there is one, and the least that is not ruled out."""

    best: int | None
    lower_bound: int
    seconds_left: float


@dataclass(frozen=True)
class Limits:
    seconds: float = 60.0
    megabytes: int = PLANNING_MEGABYTES
    jobs: int | None = None
    seed: int = 0
    progress: Callable[[Standing], None] | None = None

    def after_starting(self, began: float) -> "Limits":
        """What is left, given the `clock` before loading. That counts for at most half, so that some search runs."""
        return replace(self, seconds=max(self.seconds - (clock() - began), self.seconds / 2))

    @property
    def threads(self) -> int:
        return min(_MOST_JOBS, self.jobs or all_cores())
