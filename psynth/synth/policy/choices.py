"""The policy for --auto: decide the cheapest choices first, and minimize the area of the cheapest that has a design."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from psynth.model.results import Status
from psynth.model.specs import SearchSpec
from psynth.proofs import claims
from psynth.proofs.claims import Claim
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import can_be_searched, pair_moves
from psynth.solvers import ANNEAL
from psynth.synth import tuning
from psynth.synth.methods.boxes import BoxesBelow
from psynth.synth.methods.compiler import CompiledGate
from psynth.synth.options import Standing
from psynth.synth.policy import one_spec
from psynth.synth.policy.portfolio import Policy, Portfolio
from psynth.synth.state.run import Run, Search
from psynth.workers.scheduler import Job, Spent
from psynth.workers.team import Team

# What a choice may be doing. Each has a portfolio and an account of its own.
_SEARCHING, _RIVALLING, _LOGGING = "searching", "rivalling", "logging"


@dataclass(eq=False)
class Choice:
    """Those of one `tier` cost the same. It has a ledger once its search has begun."""

    spec: SearchSpec
    tier: int
    ledger: Ledger | None = None
    refutation: Claim | None = None
    is_over: bool = False

    @property
    def area(self) -> int | None:
        return self.ledger.best_area if self.ledger else None

    @cached_property
    def formula_size(self) -> int:
        return pair_moves(self.spec)


class Chooser:
    def __init__(self, run: Run, spec: SearchSpec, tiers: Sequence[Sequence[SearchSpec]]) -> None:
        self._run, self._team = run, Team()
        self._portfolios: dict[tuple[Choice, str], Portfolio[Search]] = {}
        self.choices = [Choice(each, tier) for tier, specs in enumerate(tiers) for each in specs]
        self.compiler = CompiledGate(run, spec)

    @property
    def best(self) -> Choice | None:
        return min((c for c in self.choices if c.area), key=lambda c: (c.tier, c.area), default=None)

    def standing(self) -> Standing:
        if (best := self.best) and best.ledger:
            return best.ledger.standing()
        return self.compiler.design, 0, 0

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        jobs, best = self._searching(spent, slots), self.best
        if best is None and (not jobs or sum(spent.values()) >= tuning.COMPILE_AFTER):
            jobs = self._team.jobs(self.compiler, self.compiler, spent, slots) + jobs
        # The proofs that choices are ruled out cannot wait for the end, since the search may use all the time.
        for choice in self.choices if self._run.options.proof else ():
            if choice.refutation and choice.ledger and (best is None or choice.tier < best.tier):
                proofs = self._portfolio(choice, _LOGGING, one_spec.PROOFS)
                jobs += self._team.jobs((choice, _LOGGING), proofs, spent, 1, 1.0)
        return jobs

    def _searching(self, spent: Spent, slots: int) -> list[Job]:
        """A choice that wants nothing more is over, and then the time is shared out again."""
        while True:
            shares = self._shares(spent)
            own_slots = slots if len(shares) == 1 else 1
            wanted = {choice: self._jobs_of(choice, spent, own_slots, share) for choice, share in shares.items()}
            if all(wanted.values()):
                return [job for jobs in wanted.values() for job in jobs]
            for choice in (choice for choice, jobs in wanted.items() if not jobs):
                assert choice.ledger
                claim, choice.is_over = claims.of_ledger(choice.ledger), True
                choice.refutation = claim if claim.status == Status.IMPOSSIBLE else None

    def _jobs_of(self, choice: Choice, spent: Spent, slots: int, share: float) -> list[Job]:
        """While another of its tier has the best design, it looks only for a smaller one."""
        best = self.best
        if (
            best
            and best.area
            and best is not choice
            and best.tier == choice.tier
            and self._run.options.solver != ANNEAL
        ):
            rival = self._portfolio(choice, _RIVALLING, one_spec.SMALLER_THAN_A_RIVAL)
            rival.method(BoxesBelow).area = best.area
            return self._team.jobs((choice, _RIVALLING), rival, spent, 1, share)
        own = self._portfolio(choice, _SEARCHING, one_spec.SMALLEST)
        return self._team.jobs((choice, _SEARCHING), own, spent, slots, share)

    def _portfolio(self, choice: Choice, activity: str, policy: Policy) -> Portfolio[Search]:
        assert choice.ledger
        if (choice, activity) not in self._portfolios:
            self._portfolios[choice, activity] = Portfolio(Search(self._run, choice.ledger), policy)
        return self._portfolios[choice, activity]

    def _shares(self, spent: Spent) -> dict[Choice, float]:
        best = self.best
        rivals = [c for c in self.choices if not c.is_over and c is not best and (best is None or c.tier <= best.tier)]
        shares: dict[Choice, float] = {}
        # After the cheapest come those with the smallest formulas, since they are the soonest decided.
        for choice in rivals[:1] + sorted(rivals[1:], key=lambda c: (c.ledger is None, c.formula_size)):
            if not choice.ledger and not all(self._resists(other, share, spent) for other, share in shares.items()):
                break
            if choice.ledger or self._begin(choice):
                shares[choice] = max(tuning.LEAST_CHOICE_SHARE, tuning.NEXT_CHOICE_SHARE ** len(shares))
        if best and not best.is_over:
            shares[best] = tuning.BEST_CHOICE_SHARE if any(choice.tier < best.tier for choice in shares) else 1.0
        return shares

    def _resists(self, choice: Choice, share: float, spent: Spent) -> bool:
        seconds = sum(self._team.seconds((choice, activity), spent) for activity in (_SEARCHING, _RIVALLING))
        return seconds >= tuning.RESISTS_AFTER * share

    def _begin(self, choice: Choice) -> bool:
        """Returns whether there is anything to search for."""
        choice.refutation = claims.by_counting(choice.spec) if self._run.options.lemma else None
        choice.is_over = choice.refutation is not None or not can_be_searched(choice.spec)
        if not choice.is_over:
            choice.ledger = self._run.ledger_for(choice.spec)
            one_spec.check_solver(Search(self._run, choice.ledger))
        return not choice.is_over

    def learn(self, job: Job, outcome: Any) -> None:
        self._team.learn(job, outcome)
