"""The same question for many clocks and numbers of cycles."""

import time
from collections import deque
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import product
from pathlib import Path

from psynth.model.errors import InputError
from psynth.model.results import ANY_SIZE, Result, Status
from psynth.model.specs import SearchSpec, Spec
from psynth.proofs.claims import search_result
from psynth.proofs.kinds import searchable
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import Region
from psynth.synth.options import Options, Standing
from psynth.synth.proving import with_proof
from psynth.synth.steps import by_counting, goes_boxless, open_ledger, refuter
from psynth.synth.tasks import Outcome
from psynth.workers.scheduler import Job, Spent, Strategy
from psynth.workers.session import Session
from psynth.workers.team import Team

MAX_CASES = 20_000
_HARD_SECONDS = 2.0
_MOST_ACTIVE = 128

# A clock, and a number of cycles.
Case = tuple[str, int]


def sweep(given: Spec, clocks: Sequence[str], cycles: Sequence[int], options: Options) -> Result:
    """Do what `prove` does for each clock with each number of cycles, within one time limit."""
    deadline = time.monotonic() + options.time_limit
    options = options.checked()
    spec = options.bounded(searchable(given))
    for clock in clocks:
        if not clock or not clock.startswith(spec.first_move):
            raise InputError(f"--clock {clock}: a clock needs moves, and a gate's must start with d")
    cases = list(dict.fromkeys(product(clocks, cycles)))
    if len(cases) > MAX_CASES:
        raise InputError(f"{len(cases):,} cases are more than the limit of {MAX_CASES:,}")
    if result := by_counting(spec, options):
        return _summary(dict.fromkeys(cases, result))
    if Region.of(_variant(spec, (max(clocks, key=len), max(cycles)))).most is None and not goes_boxless(spec, options):
        raise InputError("a sweep needs --max-size WxH")
    results = dict.fromkeys(cases, Result(Status.UNKNOWN, "not reached"))
    with (
        closing(_Cases(spec, cases, options)) as strategy,
        Session(deadline, options.jobs, options.scheduler) as session,
    ):
        session.run(strategy, options.reporting(strategy.standing, deadline))
        for (clock, count), ledger in strategy.ledgers.items():
            result = search_result(ledger, session.stopped_by)
            if options.proof and result.status == Status.IMPOSSIBLE:
                result = with_proof(
                    session, ledger, replace(options, proof=Path(options.proof, f"{clock}-{count}")), result
                )
            results[clock, count] = result
    return _summary(results)


def _variant(spec: SearchSpec, case: Case) -> SearchSpec:
    clock, cycles = case
    return spec.stating(clock=clock, cycles=cycles)


class _Cases:
    """A few cases at a time, and one more for each that proves hard, so that none can starve the rest."""

    def __init__(self, spec: SearchSpec, cases: Sequence[Case], options: Options) -> None:
        self._spec, self._options, self._waiting = spec, options, deque(cases)
        self._active: dict[Case, tuple[Strategy, ExitStack]] = {}
        self._team = Team()
        self.ledgers: dict[Case, Ledger] = {}

    def standing(self) -> Standing:
        return None, 0, len(self._waiting) + len(self._active)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        jobs: list[Job] = []
        easy, pending = 0, deque(self._active)
        while case := pending.popleft() if pending else self._admit() if easy <= slots else None:
            wanted = self._team.jobs(case, self._active[case][0], spent, 1)
            if not wanted:
                self._active.pop(case)[1].close()
            easy += bool(wanted) and self._team.seconds(case, spent) < _HARD_SECONDS
            jobs += wanted
        return jobs

    def _admit(self) -> Case | None:
        if not self._waiting or len(self._active) >= _MOST_ACTIVE:
            return None
        case, stack = self._waiting.popleft(), ExitStack()
        self.ledgers[case] = open_ledger(_variant(self._spec, case), self._options, stack)
        self._active[case] = refuter(self.ledgers[case], self._options), stack
        return case

    def learn(self, job: Job, outcome: Outcome) -> None:
        self._team.learn(job, outcome)

    def close(self) -> None:
        for _, stack in self._active.values():
            stack.close()


def _summary(results: dict[Case, Result]) -> Result:
    cases = [
        {"clock": clock, "cycles": cycles, "status": result.status}
        | ({"scope": result.scope} if result.scope else {})
        | ({"size": str(result.workspace.box)} if result.workspace else {})
        | ({"proof": result.details["proof"]} if "proof" in result.details else {})
        for (clock, cycles), result in results.items()
    ]
    designs = [result.workspace for result in results.values() if result.workspace]
    unknown = sum(result.status == Status.UNKNOWN for result in results.values())
    if designs:
        best = min(designs, key=lambda design: design.area)
        message = f"{len(designs)} of {len(cases)} cases have a design; the one shown has clock {best.clock}"
        return Result(Status.FEASIBLE, message, best, details={"sweep": cases})
    if unknown:
        return Result(
            Status.UNKNOWN, f"{unknown} of {len(cases)} cases were not settled in time", details={"sweep": cases}
        )
    first = next(iter(results.values()))
    message = first.message if first.scope == ANY_SIZE else f"in all {len(cases)} cases, {first.message}"
    return Result(Status.IMPOSSIBLE, message, scope=first.scope, details={"sweep": cases})
