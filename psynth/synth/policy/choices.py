"""The policy for --auto: decide the cheapest choices first, and minimize the area of the best that has a design."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from operator import le
from typing import Any, NamedTuple

from psynth.encodings import boxless
from psynth.formats.workspaces import embedded_spec
from psynth.model.geometry import Box
from psynth.model.results import Status
from psynth.model.specs import GateSpec, SearchSpec
from psynth.model.workspace import Workspace, rectangle
from psynth.proofs import claims
from psynth.proofs.claims import Claim
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import can_be_searched, pair_moves
from psynth.synth import tuning
from psynth.synth.kinds import tactics_for
from psynth.synth.methods.boxes import BoxesBelow
from psynth.synth.methods.compiler import CompiledGate
from psynth.synth.methods.lns import NeighbourhoodSearch
from psynth.synth.options import AREA, Standing
from psynth.synth.policy import one_spec
from psynth.synth.policy.portfolio import Policy, Portfolio, fading
from psynth.synth.state.run import Run, Search
from psynth.workers.scheduler import Job, Spent
from psynth.workers.team import Team

# What a choice may be doing. Each has a portfolio and an account of its own.
_SEARCHING, _RIVALLING, _LOGGING = "searching", "rivalling", "logging"


class Tier(NamedTuple):
    """What a choice costs. The lesser is the cheaper."""

    cycles: int
    sliders: int


class Found(NamedTuple):
    """The compiler's design has no ledger."""

    tier: Tier
    design: Workspace
    ledger: Ledger | None = None


def _rank(tier: Tier, area: int, prefer: str) -> tuple[int, ...]:
    """The least wins."""
    return (area, *tier) if prefer == AREA else (*tier, area)


@dataclass(eq=False)
class Choice:
    """One choice of the settings that --auto may vary. It has a ledger once its search has begun."""

    spec: SearchSpec
    ledger: Ledger | None = None
    refutation: Claim | None = None
    is_over: bool = False

    @cached_property
    def tier(self) -> Tier:
        keys = tactics_for(self.spec).choosable()
        return Tier(keys["cycles"], keys["sliders"])

    @cached_property
    def variant(self) -> tuple[str, Box]:
        return tactics_for(self.spec).variant()

    @property
    def area(self) -> int | None:
        return self.ledger.best_area if self.ledger else None

    @cached_property
    def formula_size(self) -> int:
        return pair_moves(self.spec)


def _may_be_smaller(choice: Choice, best: Choice) -> bool:
    """Whether a choice may yet be smaller than the best, or as small, and cheaper."""
    return not choice.ledger or choice.ledger.lower_bound() < (best.area or 0) + (choice.tier < best.tier)


def _surplus(tier: Tier, found: Set[Tier]) -> int:
    """How many cycles and sliders it has beyond those of a choice with a design."""
    return max((sum(tier) - sum(other) for other in found if all(map(le, other, tier))), default=0)


class Chooser:
    def __init__(self, run: Run, spec: SearchSpec, choices: Sequence[SearchSpec]) -> None:
        self._run, self._team, self._spec = run, Team(), spec
        self._portfolios: dict[tuple[Choice, str], Portfolio[Search]] = {}
        self._prefers_area = run.options.prefer == AREA
        self.choices = list(map(Choice, choices))
        self.compiler = CompiledGate(run, spec)

    @property
    def best(self) -> Choice | None:
        found = (choice for choice in self.choices if choice.area)
        return min(found, key=lambda each: _rank(each.tier, each.area or 0, self._run.options.prefer), default=None)

    def standing(self) -> Standing:
        for best in self.found()[:1]:
            return best.ledger.standing() if best.ledger else (best.design, 0, 0)
        return None, 0, 0

    def found(self) -> list[Found]:
        """Each choice's design and the compiler's, the best first. The compiler's loses a tie."""
        found = [Found(c.tier, c.ledger.best, c.ledger) for c in self.choices if c.ledger and c.ledger.best]
        if (design := self.compiler.design) and (self._may_be_chosen(design) or not found):
            found.append(Found(Tier(design.cycles, sum(not piece.is_particle for piece in design.residents)), design))
        return sorted(found, key=lambda each: _rank(each.tier, each.design.area, self._run.options.prefer))

    def _may_be_chosen(self, design: Workspace) -> bool:
        """Whether some choice has its clock and its size of slider. If none has, the design is a last resort."""
        sizes = {piece.shape for piece in design.residents if not piece.is_particle}
        variants = {choice.variant for choice in self.choices if choice.tier.sliders or not sizes}
        return any(clock == design.clock and sizes <= {rectangle(*size)} for clock, size in variants)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        jobs, best = self._searching(spent, slots), self.best
        # Once all is settled, the compiler could win only by its area.
        wait = tuning.SLOW_AFTER if best and not self._prefers_area else tuning.HARD_AFTER
        if best is None:  # a short search must end with a design too
            wait = min(wait, self._run.options.time_limit / 4)
        if sum(spent.values()) >= wait if jobs else best is None or self._prefers_area:
            self.compiler.rival_area = best.area if best else None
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
            shares = (self._shares_by_area if self._prefers_area else self._shares_by_cycles)(spent)
            own_slots = slots if len(shares) == 1 else 1
            wanted = {choice: self._jobs_of(choice, spent, own_slots, share) for choice, share in shares.items()}
            if all(wanted.values()):
                return [job for jobs in wanted.values() for job in jobs]
            for choice in (choice for choice, jobs in wanted.items() if not jobs):
                assert choice.ledger
                claim, choice.is_over = claims.of_ledger(choice.ledger), True
                choice.refutation = claim if claim.status == Status.IMPOSSIBLE else None

    def _jobs_of(self, choice: Choice, spent: Spent, slots: int, share: float) -> list[Job]:
        """The jobs of one choice. While another has the best design, it may look only for a smaller one."""
        best = self.best
        if best and best.area and best is not choice and self._must_beat(choice, best):
            rival = self._portfolio(choice, _RIVALLING, one_spec.SMALLER_THAN_A_RIVAL)
            rival.method(BoxesBelow).area = best.area
            return self._team.jobs((choice, _RIVALLING), rival, spent, 1, share)
        own = self._portfolio(choice, _SEARCHING, one_spec.SMALLEST)
        return self._team.jobs((choice, _SEARCHING), own, spent, slots, share)

    def _must_beat(self, choice: Choice, best: Choice) -> bool:
        """Whether a choice looks only below the best design: with another clock or size of slider, of which there are
        many; or where the boxes below it are quick.
        """
        is_small = (best.area or 0) <= tuning.QUICK_RIVALS_BELOW and (self._prefers_area or choice.tier == best.tier)
        is_variant = choice.tier == best.tier and choice.variant != best.variant
        return is_small or is_variant

    def _portfolio(self, choice: Choice, activity: str, policy: Policy) -> Portfolio[Search]:
        assert choice.ledger
        if (choice, activity) not in self._portfolios:
            self._portfolios[choice, activity] = Portfolio(Search(self._run, choice.ledger), policy)
        return self._portfolios[choice, activity]

    def _shares_by_cycles(self, spent: Spent) -> dict[Choice, float]:
        best = self.best
        rivals = [c for c in self.choices if not c.is_over and c is not best and (best is None or c.tier <= best.tier)]
        shares: dict[Choice, float] = {}
        # After the cheapest come those with the smallest formulas, since they are the soonest decided.
        for choice in rivals[:1] + sorted(rivals[1:], key=lambda c: (c.ledger is None, c.formula_size)):
            if not choice.ledger and not all(self._resists(other, share, spent) for other, share in shares.items()):
                break
            if choice.ledger or self._begin(choice):
                shares[choice] = max(tuning.MINOR_SHARE, tuning.RUNNER_UP ** len(shares))
        if best and not best.is_over:
            shares[best] = tuning.RUNNER_UP if any(choice.tier < best.tier for choice in shares) else 1.0
            if slower := self._with_another_cycle(best, spent):
                shares[slower] = tuning.MINOR_SHARE
        return shares

    def _shares_by_area(self, spent: Spent) -> dict[Choice, float]:
        """A choice with no design has a short turn, and ever less after that. Only then does another begin."""
        best = self.best
        hopeful = [c for c in self.choices if not c.is_over and (best is None or c is best or _may_be_smaller(c, best))]
        shares = {choice: self._promise(choice, best) for choice in hopeful if choice.area and best}
        found = {choice.tier for choice in self.choices if choice.area}
        surplus = {choice: _surplus(choice.tier, found) for choice in hopeful if not choice.area}
        is_in_turn = False
        for choice in sorted(surplus, key=lambda c: (c.ledger is None, surplus[c], c.formula_size)):
            if choice.ledger or (not is_in_turn and self._begin(choice)):
                seconds = self._seconds(choice, spent)
                shares[choice] = (
                    tuning.UNDECIDED_SHARE * tuning.MINOR_SHARE ** surplus[choice] * fading(seconds, tuning.HARD_AFTER)
                )
                is_in_turn |= seconds < tuning.HARD_AFTER
        return shares

    def _promise(self, choice: Choice, best: Choice) -> float:
        assert choice.area and best.area
        record = self._portfolio(choice, _SEARCHING, one_spec.SMALLEST).promise(NeighbourhoodSearch, tuning.PATIENCE)
        return (best.area / choice.area) ** tuning.AREA_FONDNESS * record

    def _with_another_cycle(self, best: Choice, spent: Spent) -> Choice | None:
        """One more cycle often saves much area, so it is tried beside a best choice that resists."""
        if not self._resists(best, 1.0, spent) or not best.tier.sliders:
            return None
        slower = [c for c in self.choices if not c.is_over and c.tier.cycles == best.tier.cycles + 1]
        slower.sort(key=lambda choice: (not choice.area, choice.tier))
        return next((choice for choice in slower if choice.ledger or self._begin(choice)), None)

    def _resists(self, choice: Choice, share: float, spent: Spent) -> bool:
        return self._seconds(choice, spent) >= tuning.SLOW_AFTER * share

    def _seconds(self, choice: Choice, spent: Spent) -> float:
        return sum(self._team.seconds((choice, activity), spent) for activity in (_SEARCHING, _RIVALLING))

    def _begin(self, choice: Choice) -> bool:
        """Returns whether there is anything to search for."""
        choice.refutation = claims.by_counting(choice.spec) if self._run.options.lemma else None
        choice.is_over = choice.refutation is not None or not can_be_searched(choice.spec)
        if not choice.is_over:
            choice.ledger = self._run.ledger_for(choice.spec)
        return not choice.is_over

    def learn(self, job: Job, outcome: Any) -> None:
        self._team.learn(job, outcome)
        if Team.owner(job) is self.compiler:
            self._adopt_compiled()

    def _adopt_compiled(self) -> None:
        """Give the compiler's gate to the search.

        If the search can shrink the compiler's gate, that starts the choice with its keys: a new one, if need be.
        """
        design = self.compiler.design
        if not (design and self._may_be_chosen(design) and isinstance(spec := embedded_spec(design), GateSpec)):
            return
        spec = replace(spec, bounds=self._spec.bounds)
        if can_be_searched(spec) and boxless.slides(spec) <= tuning.MOST_LNS_SLIDES:
            if (choice := next((each for each in self.choices if each.spec == spec), None)) is None:
                self.choices = sorted([*self.choices, choice := Choice(spec)], key=lambda each: each.tier)
            if choice.ledger or self._begin(choice):
                assert choice.ledger
                choice.ledger.add_design(design)
