"""The policies for many specs that each need one design or a refutation: a sweep, and the changes to a spec."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from psynth.model.specs import SearchSpec
from psynth.proofs.ledger import Ledger
from psynth.synth import tuning
from psynth.synth.options import Standing
from psynth.synth.policy import one_spec
from psynth.synth.policy.portfolio import Portfolio
from psynth.synth.state.run import Run, Search
from psynth.workers.scheduler import Job, Spent
from psynth.workers.team import Team


class EveryCase:
    """A few cases at a time, and one more for each that proves hard, so that none can starve the rest."""

    def __init__(self, run: Run, specs: Sequence[SearchSpec]) -> None:
        self._run, self._waiting, self._team = run, deque(specs), Team()
        self._active: list[Portfolio[Search]] = []

    def standing(self) -> Standing:
        return None, 0, len(self._waiting) + len(self._active)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        jobs: list[Job] = []
        easy, pending = 0, deque(self._active)
        while pending or (easy <= slots and self._waiting and len(self._active) < tuning.MOST_AT_ONCE + slots):
            case = pending.popleft() if pending else self._admit()
            if not (wanted := self._team.jobs(case, case, spent, 1, 1.0)):
                self._active.remove(case)
            easy += bool(wanted) and self._team.seconds(case, spent) < tuning.HARD_AFTER
            jobs += wanted
        return jobs

    def _admit(self) -> Portfolio[Search]:
        search = Search(self._run, self._run.ledger_for(self._waiting.popleft()))
        self._active.append(case := Portfolio(search, one_spec.ANY_DESIGN))
        return case

    def learn(self, job: Job, outcome: Any) -> None:
        self._team.learn(job, outcome)


class FirstToWork:
    """The first few that are undecided, for as long as none before them has a design."""

    def __init__(self, run: Run, ledgers: Sequence[Ledger]) -> None:
        self._cases = [Portfolio(Search(run, ledger), one_spec.VERDICT_ALONE) for ledger in ledgers]
        self._team = Team()

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        jobs: list[Job] = []
        running = 0
        for case in self._cases:
            if case.search.ledger.best or running > slots:
                break
            if wanted := self._team.jobs(case, case, spent, slots, tuning.RUNNER_UP**running):
                jobs, running = jobs + wanted, running + 1
        return jobs

    def learn(self, job: Job, outcome: Any) -> None:
        self._team.learn(job, outcome)
