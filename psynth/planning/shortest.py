"""The shortest plan where it is within reach, and otherwise any."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.workspace import Workspace
from psynth.planning.plans import planned
from psynth.verifier.plans import check_goals
from psynth.workers.pool import all_cores

DEFAULT_MEMORY_MB = 2000
# The shares of the time by which the breadth-first search first pauses, and by which it takes over again.
_PAUSE, _RESUME = 0.4, 0.5
_MOST_JOBS = 64
_FULL = "the memory limit was reached"


class Standing(NamedTuple):
    """The length of the best answer so far, if there is one, and the least that is not ruled out."""

    best: int | None
    lower_bound: int
    seconds_left: float


@dataclass(frozen=True)
class Limits:
    seconds: float = 60.0
    megabytes: int = DEFAULT_MEMORY_MB
    jobs: int | None = None
    seed: int = 0
    progress: Callable[[Standing], None] | None = None

    @property
    def threads(self) -> int:
        return min(_MOST_JOBS, self.jobs or all_cores())


def plan(workspace: Workspace, limits: Limits, known: str | None = None) -> Result:
    """`known` is a plan to improve on. The clock starts once the kernel is compiled."""
    from psynth.planning.boards.puzzles import Packed
    from psynth.planning.boards.searches import Beam, BreadthFirst
    from psynth.planning.boards.store import Full

    check_goals(workspace)
    if workspace.exit or workspace.rules.merge or (workspace.rules.step and workspace.bond_timing == "rest"):
        raise InputError("the planner takes no exit, no merging, and no --step with --bond rest")
    packed, best, why = Packed(workspace), known, "time ran out"
    with ThreadPoolExecutor(limits.threads) as pool:
        search, is_full = BreadthFirst(packed, limits.threads, limits.megabytes, pool), False
        try:
            if not search.is_over:
                search.advance(None)
        except Full:
            why, is_full = _FULL, True
        beam, started = Beam(packed, pool, limits.seed), time.monotonic()

        def is_past(share: float) -> bool:
            return time.monotonic() > started + share * limits.seconds

        def report() -> None:
            if limits.progress:
                left = max(0.0, started + limits.seconds - time.monotonic())
                limits.progress(Standing(None if best is None else len(best), search.fewest, left))

        def is_settled() -> bool:
            return search.is_over or (best is not None and len(best) <= search.fewest)

        try:
            for pause, resume in ((_PAUSE, _RESUME), (1.0, 1.0)):
                try:
                    while not (is_settled() or is_full or is_past(pause)):
                        search.advance(None if best is None else len(best))
                        report()
                except Full:
                    why, is_full = _FULL, True
                    search.store.shards.clear()
                until = 1.0 if is_full else resume
                if not (is_settled() or is_past(until)):
                    spare = limits.megabytes if is_full else limits.megabytes // 4
                    with suppress(Full):
                        while not (is_settled() or is_past(until)):
                            length = None if best is None else len(best)
                            best = beam.one_pass(length, spare, partial(is_past, until)) or best
                            report()
                if is_full:
                    break
        except KeyboardInterrupt:
            why = "the search was interrupted"
    # A proof counts only the boards that it rests on.
    seen = len(search.store) + (0 if search.is_over else beam.seen)
    best = best if search.plan is None else search.plan
    if best is not None:
        result = planned(workspace, best, states=seen)
        return result if is_settled() else not_proven(result, search.fewest, why)
    if search.is_over:
        which = "boards that might lead there" if search.has_pruned else "reachable boards"
        message = f"no moves reach the goals: all {seen:,} {which} were tried"
        return Result(Status.IMPOSSIBLE, message, scope=str(workspace.box), details={"states": seen})
    message = f"{why} after {seen:,} boards; no plan has fewer than {search.fewest} moves"
    return Result(Status.UNKNOWN, message, details={"states": seen, "fewest_moves": search.fewest})


def not_proven(result: Result, fewest: int, why: str) -> Result:
    """A plan's result, where a shorter one may exist."""
    message = f"this plan has {len(result.details['moves'])} moves, and none has fewer than {fewest}; {why}"
    return replace(result, status=Status.FEASIBLE, message=message, lower_bound=fewest).noting(fewest_moves=fewest)
