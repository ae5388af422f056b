"""The searches that look for any plan, and then for shorter ones, where the shortest is out of reach."""

from collections.abc import Callable
from concurrent.futures import Executor, wait
from typing import Protocol

from psynth.planning.boards.puzzles import Packed
from psynth.planning.boards.searches import Beam
from psynth.planning.boards.store import Full
from psynth.planning.tilings import why_no_tiling

_TICK = 0.1
_MEGABYTES_AN_ASSEMBLER = 100  # for each thread

Plan = str | None


class Guide(Protocol):
    @property
    def seen(self) -> int:
        """Boards that it has kept."""

    def run(self, best: Plan, megabytes: int, on_plan: Callable[[str], None], is_stopped: Callable[[], bool]) -> None:
        """Until it is stopped, or has no room to try more. It asks often whether it is, from the calling thread."""


class _Beams:
    def __init__(self, packed: Packed, pool: Executor, seed: int) -> None:
        self._beam = Beam(packed, pool, seed)

    @property
    def seen(self) -> int:
        return self._beam.seen

    def run(self, best: Plan, megabytes: int, on_plan: Callable[[str], None], is_stopped: Callable[[], bool]) -> None:
        while not is_stopped():
            try:
                if found := self._beam.one_pass(None if best is None else len(best), megabytes, is_stopped):
                    on_plan(best := found)
            except Full:
                if best is not None or not self._beam.start_again():
                    return


class _Assembling:
    def __init__(self, packed: Packed, pool: Executor, seed: int, threads: int) -> None:
        from psynth.planning.assembling.passes import Assembler
        from psynth.planning.assembling.steps import load_kernel

        load_kernel()
        self._assembler, self._pool, self._threads, self._started = Assembler(packed.workspace, seed), pool, threads, 0

    @property
    def seen(self) -> int:
        return self._assembler.seen

    def run(self, best: Plan, megabytes: int, on_plan: Callable[[str], None], is_stopped: Callable[[], bool]) -> None:
        self._assembler.is_stopped, numbers = False, range(self._started, self._started + self._threads)
        tasks = [self._pool.submit(self._assembler.work, number) for number in numbers]
        self._started += self._threads
        try:
            while not (is_stopped() or wait(tasks, _TICK).done):
                if self._assembler.best is not None:
                    on_plan(self._assembler.best)
        finally:
            self._assembler.is_stopped = True
            if self._assembler.best is not None:
                on_plan(self._assembler.best)
        for task in tasks:
            task.result()


def guide_for(packed: Packed, pool: Executor, seed: int, threads: int, megabytes: int) -> Guide:
    """The first use compiles the assembler."""
    from psynth.planning.assembling.scenes import suits

    threads, workspace = min(threads, megabytes // _MEGABYTES_AN_ASSEMBLER), packed.workspace
    if threads and suits(workspace) and (workspace.one_piece or why_no_tiling(workspace) is None):
        return _Assembling(packed, pool, seed, threads)
    return _Beams(packed, pool, seed)
