"""The methods that load an annealer's kernel, so that one task compiles it, and not every walk at once."""

from math import inf
from typing import ClassVar

from psynth.synth.annealing.loading import LOAD_COUNTERS, LOAD_GADGETS, LoadKernel
from psynth.synth.methods.base import Method
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


class _Loading(Method[Search]):
    name = "loading the annealer"
    _task: ClassVar[LoadKernel]
    _weight: ClassVar[float]
    _is_loaded = False

    def is_ready(self) -> bool:
        return not self._is_loaded

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        return [Job("load", "load", self._weight, self._task)]

    def learn(self, job: Job, outcome: bool) -> None:
        self._is_loaded = True


class CounterKernel(_Loading):
    _task, _weight = LOAD_COUNTERS, inf


class GadgetKernel(_Loading):
    """It shares a lone core with SAT, which settles a small gadget sooner than the kernel compiles."""

    _task, _weight = LOAD_GADGETS, 1.0
