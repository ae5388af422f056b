"""The policy for a gadget: annealing for every choice of residents, and SAT for the choice that leads."""

from collections.abc import Sequence
from typing import Any

from psynth.proofs.ledger import Ledger
from psynth.synth import tuning
from psynth.synth.methods.bound import Bound
from psynth.synth.methods.boxes import AllBoxes, Boxes
from psynth.synth.methods.gadget_annealing import GadgetAnnealing
from psynth.synth.policy.one_spec import Now, is_answered, is_bound_near, is_settled
from psynth.synth.policy.portfolio import Policy, Portfolio, Share
from psynth.synth.state.residents import GadgetSearch
from psynth.synth.state.run import Search
from psynth.workers.scheduler import IDLE_ONLY, Job, Spent
from psynth.workers.team import Team


def suits_sat(search: Search) -> bool:
    """Whether the formula is small enough to be worth full time.

    With no residents a formula is small; and that of a box which the user has bounded may be.
    """
    ledger = search.ledger
    is_small = ledger.region.most is not None and search.tactics.can_solve(ledger.region.most)
    return is_small or not ledger.spec.settings()["residents"]


def _boxes(now: Now) -> float:
    return 1.0 if suits_sat(now.search) or is_bound_near(now) else tuning.GADGET_SAT_SHARE


def _bound(now: Now) -> float:
    return float(now.total > tuning.HARD_AFTER or not suits_sat(now.search))


_ANNEALING = Policy([Share(GadgetAnnealing)])
_SMALLEST = Policy([Share(Boxes, _boxes), Share(Bound, _bound)], is_settled)
_ANY_DESIGN = Policy([Share(AllBoxes)], is_answered)


class EveryChoice:
    """The strategy for a gadget.

    It is over once the choice that leads is settled. Without `minimize`, any design settles it.
    """

    def __init__(self, search: GadgetSearch, minimize: bool) -> None:
        self._search, self._team, self._minimize = search, Team(), minimize
        self._annealing = Portfolio(search, _ANNEALING)
        self._solving: dict[Ledger, Portfolio[Search]] = {}

    def jobs(self, spent: Spent, slots: int) -> Sequence[Job]:
        ledger = self._search.ledger
        if ledger not in self._solving:
            policy = _SMALLEST if self._minimize else _ANY_DESIGN
            self._solving[ledger] = Portfolio(Search(self._search.run, ledger), policy)
        solving = self._solving[ledger]
        if (is_settled if self._minimize else is_answered)(solving):
            return []
        is_apt = suits_sat(solving.search) or is_bound_near(solving)
        # Each box has an account of its own, and so would get a first turn whatever its share.
        has_had_enough = self._team.seconds(ledger, spent) > tuning.GADGET_SAT_SHARE * sum(spent.values())
        jobs = self._team.jobs(ledger, solving, spent, slots, IDLE_ONLY if has_had_enough and not is_apt else 1.0)
        is_sats_turn = bool(jobs) and is_apt and sum(spent.values()) < tuning.HARD_AFTER
        if is_sats_turn or not self._annealing.is_ready(GadgetAnnealing):
            return jobs
        return [*self._team.jobs("annealing", self._annealing, spent, slots, 1.0), *jobs]

    def learn(self, job: Job, outcome: Any) -> None:
        self._team.learn(job, outcome)
