"""Loading the dense solver's kernel, once for all the methods of a run, and only if one of them asks for it."""

from contextlib import nullcontext
from dataclasses import dataclass
from math import inf
from typing import Any

from psynth.loading import unless_it_compiles
from psynth.synth import tuning
from psynth.workers.scheduler import Job, Spent, Strategy

NAME = "loading the dense solver"


class NeedsDense:
    def warm_up(self) -> None:
        from psynth.solvers.dense.solver import load_kernel

        load_kernel()


@dataclass(frozen=True)
class LoadDense(NeedsDense):
    may_compile: bool

    def run(self) -> bool:
        """Whether it is now in the cache."""
        with nullcontext() if self.may_compile else unless_it_compiles():
            self.warm_up()
            return True
        return False


class DenseKernel:
    """What is known of it. Compiling takes a core for longer than most searches last, so it waits for a long one."""

    def __init__(self) -> None:
        self.is_wanted = self.is_compiling = False
        self.is_cached: bool | None = None

    def is_loaded(self) -> bool:
        """To ask is to want it."""
        self.is_wanted = True
        return bool(self.is_cached)


class WithLoading:
    """A strategy, and beside its jobs the one that loads the kernel."""

    def __init__(self, strategy: Strategy, kernel: DenseKernel) -> None:
        self._strategy, self._kernel = strategy, kernel

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        kernel, jobs = self._kernel, list(self._strategy.jobs(spent, slots))
        kernel.is_compiling = kernel.is_cached is False and sum(spent.values()) > tuning.COMPILE_DENSE_AFTER
        if jobs and kernel.is_wanted and (kernel.is_cached is None or kernel.is_compiling):
            jobs.append(Job(NAME, NAME, inf, LoadDense(kernel.is_compiling), method=NAME))
        return jobs

    def learn(self, job: Job, outcome: Any) -> None:
        if isinstance(job.task, LoadDense):
            self._kernel.is_cached = outcome
        else:
            self._strategy.learn(job, outcome)
