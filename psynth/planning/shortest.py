"""The shortest plan where it is within reach, and otherwise any."""

from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from typing import TYPE_CHECKING

from psynth.budget import TIME_RAN_OUT
from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.trust import word_of
from psynth.model.workspace import Workspace
from psynth.planning.limits import Limits
from psynth.planning.plans import planned
from psynth.timing import clock
from psynth.verifier.plans import check_goals

if TYPE_CHECKING:
    from psynth.planning.guides import Guide

_FIRST_TURN = 1.0  # seconds: the most that the exact search has before the guide's first turn
# The shares of the time at which each turn ends: the exact search's, and then the guide's.
_TURNS = ((0.05, 0.12), (0.5, 0.6), (1.0, 1.0))
_TILING = 0.15  # of the time: the most for asking whether the pieces can tile the target at all
_PATIENCE = 0.3  # of the time: a guide on its own stops after so long in vain, or as long as its last gain took


def plan(workspace: Workspace, limits: Limits, known: str | None = None) -> Result:
    """Moves that cover the goals.

    `known` is a plan to improve on. The clock does not run while a kernel is compiled.
    """
    began = clock()
    check_goals(workspace)
    rules, timing = workspace.rules, workspace.bond_timing
    if workspace.exit or rules.merge or (rules.step and timing == "rest"):
        raise InputError("the planner takes no exit, no merging, and no --step with --bond rest")
    if workspace.has_seeds and timing == "step" and not rules.step:
        raise InputError("with seeds, the planner takes --bond step only together with --step")
    if workspace.one_piece:
        from psynth.planning.tilings import why_no_tiling

        if found := why_no_tiling(workspace, _TILING * limits.seconds):
            message = f"no moves make one piece on the goals: {found.reason}"
            details = {"reason": found.reason} | ({"rests_on": word_of(found.solvers)} if found.solvers else {})
            return Result(Status.IMPOSSIBLE, message, scope=str(workspace.box), details=details)
    with ThreadPoolExecutor(limits.threads) as pool:
        planning = _Planning(workspace, limits, began, known, pool)
        with planning.budget.stoppable():
            planning.take_turns()
    return planning.result()


class _Planning:
    """An exact search and a guide take turns, for as long as the first has a chance."""

    def __init__(self, workspace: Workspace, limits: Limits, began: float, known: str | None, pool: Executor) -> None:
        from psynth.planning.boards.puzzles import Packed
        from psynth.planning.boards.searches import BreadthFirst

        self._packed, self._pool = Packed(workspace), pool
        self._search = BreadthFirst(self._packed, limits.threads, limits.megabytes, pool)
        self._best, self._bound, self._has_given_up, self._why = known, 0, False, TIME_RAN_OUT
        self._guide: Guide | None = None
        self._advance()
        self._limits, self._gained_at = limits.after_loading(began), 0.0
        self.budget = self._limits.budget(lambda: (self._best, self._fewest))

    @property
    def _fewest(self) -> int:
        return max(self._search.fewest, self._bound)

    def _is_settled(self) -> bool:
        return self._search.is_over or (self._best is not None and len(self._best) <= self._fewest)

    def _is_past(self, seconds: float) -> bool:
        return self._is_settled() or self.budget.is_interrupted or self.budget.elapsed > seconds

    def _is_stale(self) -> bool:
        """Whether the guide is on its own, and has long found nothing shorter."""
        patience = max(_PATIENCE * self.budget.seconds, self._gained_at)
        return self._has_given_up and self._best is not None and self.budget.elapsed > self._gained_at + patience

    def _advance(self) -> None:
        from psynth.planning.boards.store import Full

        try:
            if not self._search.is_over:
                self._search.advance(None if self._best is None else len(self._best))
        except Full:
            self._why = "the memory limit was reached"
            self._give_up()

    def _give_up(self) -> None:
        """End the exact search, and leave its memory to the guide."""
        self._has_given_up = True
        self._search.store.shards.clear()

    def take_turns(self) -> None:
        limit = self._limits.seconds
        for turn, (pause, resume) in enumerate(_TURNS):
            while not (self._has_given_up or self._is_past(pause * limit if turn else min(_FIRST_TURN, pause * limit))):
                self.budget.report()
                self._advance()
            if self._is_past(limit):
                return
            self._bound = self._bound or self._packed.fewest_moves()
            self._be_guided(resume * limit)
            if self._has_given_up or self._search.is_hopeless(max(self._bound, len(self._best or "") // 2)):
                self._give_up()
                self._be_guided(limit)
                return

    def _be_guided(self, until: float) -> None:
        from psynth.planning.guides import guide_for

        limits = self._limits
        if self._is_past(until):
            return
        if self._guide is None:
            self._guide = guide_for(self._packed, self._pool, limits, self.budget, _TILING * limits.seconds)

        def keep(moves: str) -> None:
            if self._best is None or len(moves) < len(self._best):
                self._best, self._gained_at = moves, self.budget.elapsed

        megabytes = limits.megabytes // (1 if self._has_given_up else 4)
        self._guide.run(self._best, megabytes, keep, lambda: self._is_stale() or self._is_past(until))
        if self._is_stale():
            self._why = "shortening it had stopped gaining"

    def result(self) -> Result:
        search, workspace, why = self._search, self._packed.workspace, self.budget.stopped_by or self._why
        # A proof counts only the boards that it rests on.
        seen = len(search.store) + (self._guide.seen if self._guide and not search.is_over else 0)
        if (best := self._best if search.plan is None else search.plan) is not None:
            result = planned(workspace, best, states=seen)
            return result if self._is_settled() else not_proven(result, self._fewest, why)
        if search.is_over:
            which = "boards that might lead there" if search.has_pruned else "reachable boards"
            message = f"no moves reach the goals: all {seen:,} {which} were tried"
            return Result(Status.IMPOSSIBLE, message, scope=str(workspace.box), details={"states": seen})
        message = f"{why} after {seen:,} boards; no plan has fewer than {self._fewest} moves"
        return Result(Status.UNKNOWN, message, details={"states": seen, "fewest_moves": self._fewest})


def not_proven(result: Result, fewest: int, why: str) -> Result:
    """A plan's result, where a shorter one may exist."""
    message = f"this plan has {len(result.details['moves'])} moves, and none has fewer than {fewest}; {why}"
    return replace(result, status=Status.FEASIBLE, message=message, lower_bound=fewest).noting(fewest_moves=fewest)
