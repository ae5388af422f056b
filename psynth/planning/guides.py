"""The searches that look for any plan, and then for shorter ones, where the shortest is out of reach."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import Protocol

from psynth.budget import Budget
from psynth.kernels import Kernel
from psynth.planning.boards.puzzles import Packed
from psynth.planning.boards.searches import Beam
from psynth.planning.boards.store import Full
from psynth.planning.limits import Limits
from psynth.planning.tilings import why_no_tiling

_MEGABYTES_AN_ASSEMBLER = 100  # for each thread

Plan = str | None


class Guide(Protocol):
    @property
    def seen(self) -> int:
        """Boards that it has kept."""

    def run(self, best: Plan, megabytes: int, on_plan: Callable[[str], None], is_stopped: Callable[[], bool]) -> None:
        """Search until it is stopped, or has no room to try more.

        It asks often, and reports, from the calling thread.
        """


class _Beams:
    def __init__(self, packed: Packed, pool: Executor, seed: int, budget: Budget) -> None:
        self._beam, self._budget = Beam(packed, pool, seed), budget

    @property
    def seen(self) -> int:
        return self._beam.seen

    def run(self, best: Plan, megabytes: int, on_plan: Callable[[str], None], is_stopped: Callable[[], bool]) -> None:
        def poll() -> bool:
            self._budget.report()
            return is_stopped()

        while not poll():
            try:
                if found := self._beam.one_pass(None if best is None else len(best), megabytes, poll):
                    on_plan(best := found)
            except Full:
                if best is not None or not self._beam.start_again():
                    return


class _Assembling:
    def __init__(self, packed: Packed, pool: Executor, seed: int, threads: int, budget: Budget) -> None:
        from psynth.planning.assembling.passes import Assembler

        Kernel.ASSEMBLING.load()
        self._assembler, self._pool, self._threads, self._started = Assembler(packed.workspace, seed), pool, threads, 0
        self._budget = budget

    @property
    def seen(self) -> int:
        return self._assembler.seen

    def run(self, best: Plan, megabytes: int, on_plan: Callable[[str], None], is_stopped: Callable[[], bool]) -> None:
        self._assembler.is_stopped, numbers = False, range(self._started, self._started + self._threads)
        tasks = [self._pool.submit(self._assembler.work, number) for number in numbers]
        self._started += self._threads

        def pass_on() -> None:
            if self._assembler.best is not None:
                on_plan(self._assembler.best)

        def poll() -> bool:
            pass_on()
            return is_stopped() or any(task.done() for task in tasks)

        def stop() -> None:
            self._assembler.is_stopped = True
            pass_on()

        self._budget.wait_for(tasks, stop, poll)


def guide_for(packed: Packed, pool: Executor, limits: Limits, budget: Budget, tiling_seconds: float) -> Guide:
    """The first use compiles the assembler."""
    from psynth.planning.assembling.scenes import suits

    threads, workspace = min(limits.threads, limits.megabytes // _MEGABYTES_AN_ASSEMBLER), packed.workspace
    if threads and suits(workspace) and (workspace.one_piece or why_no_tiling(workspace, tiling_seconds) is None):
        return _Assembling(packed, pool, limits.seed, threads, budget)
    return _Beams(packed, pool, limits.seed, budget)
