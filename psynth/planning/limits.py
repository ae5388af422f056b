"""What a planner may use, and how it reports its progress."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from psynth.budget import Budget
from psynth.model.defaults import PLANNING_MEGABYTES
from psynth.timing import clock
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
    on_moves: Callable[[str], None] | None = None  # told the best moves so far, again and again

    def budget(self, standing: Callable[[], tuple[str | None, int]]) -> Budget:
        """A budget that starts now. Its reports pass on the best moves and the lower bound, which `standing` gives."""

        def report() -> None:
            best, lower_bound = standing()
            if self.on_moves and best is not None:
                self.on_moves(best)
            if self.progress:
                self.progress(Standing(None if best is None else len(best), lower_bound, budget.seconds_left))

        budget = Budget(self.seconds, report)
        return budget

    def after_loading(self, began: float) -> "Limits":
        """What is left, given the `clock` before loading began. That takes at most half, so that some search runs."""
        return replace(self, seconds=max(self.seconds - (clock() - began), self.seconds / 2))

    @property
    def threads(self) -> int:
        return min(_MOST_JOBS, self.jobs or all_cores())
