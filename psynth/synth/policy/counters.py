"""The policy for a counter: closed forms first, then annealing, with a census or SAT to show how small it can be."""

from math import inf
from typing import Any

from psynth.model.specs import CounterSpec
from psynth.proofs import claims
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import pair_moves
from psynth.solvers import ANNEAL, AUTO
from psynth.synth import tuning
from psynth.synth.methods.any_box import AnyBox
from psynth.synth.methods.base import Method
from psynth.synth.methods.bound import Bound
from psynth.synth.methods.boxes import Boxes
from psynth.synth.methods.census import TakingCensus
from psynth.synth.methods.closed_forms import ClosedForms
from psynth.synth.methods.compiler import CompiledCounter
from psynth.synth.methods.counter_annealing import CounterAnnealing, LastResortAnnealing
from psynth.synth.methods.descent import Descent
from psynth.synth.methods.lns import NeighbourhoodSearch
from psynth.synth.methods.strips import Strips
from psynth.synth.policy import one_spec
from psynth.synth.policy.portfolio import Policy, Portfolio, Share
from psynth.synth.state.pieces import CounterSearch
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent
from psynth.workers.team import Team

Now = Portfolio[CounterSearch]
_ANNEALERS = (CounterAnnealing, LastResortAnnealing)


class Solvers(Method[CounterSearch]):
    """The exact methods, on whichever numbers of pieces the best design has."""

    name = "solvers"

    def __init__(self, search: CounterSearch) -> None:
        super().__init__(search)
        self._team = Team()
        self._portfolios: dict[Ledger, Portfolio[Search]] = {}

    def is_ready(self) -> bool:
        can_solve = self.search.options.solver != ANNEAL and not self.search.is_too_large_for_sat
        return can_solve and not claims.of_ledger(self.ledger).is_final

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        if (ledger := self.ledger) not in self._portfolios:
            self._portfolios[ledger] = Portfolio(Search(self.search.run, ledger), EXACT)
        return self._team.jobs(ledger, self._portfolios[ledger], spent, slots)

    def learn(self, job: Job, outcome: Any) -> None:
        self._team.learn(job, outcome)
        # A solver's design may have other pieces than the best one, or belong to numbers that have been passed since.
        if self.search.is_auto and (design := Team.owner(job).best):
            self.search.offer(design, self.search.wide)


def _is_in_reach(ledger: Ledger) -> bool:
    """Whether SAT may well settle the whole staircase. Among sliders it is far from any bound that a census gives."""
    top = ledger.best_area or (ledger.region.most and ledger.region.most.area) or inf
    is_own_bound = not any(proof.census and proof.census.sliders[-1] for proof in ledger.proofs.values())
    is_near = is_own_bound and ledger.lower_bound() >= tuning.NEAR_BOUND * top
    return is_near or top * pair_moves(ledger.spec) ** 0.5 <= tuning.WITHIN_REACH


def _goes_straight(now: one_spec.Now) -> bool:
    """Whether SAT goes straight to the boxes that would end the search.

    A named solver does, since it has no annealing beside it.
    """
    search = now.search
    return search.options.solver != AUTO or _is_in_reach(search.ledger) or not now.is_ready(Bound)


def _boxes(now: one_spec.Now) -> float:
    return float(_goes_straight(now) or now.search.ledger.best is None)


def _bound(now: one_spec.Now) -> float:
    return one_spec.bound(now) if _goes_straight(now) else 1.0


def anneals(now: Now) -> bool:
    return any(map(now.is_ready, _ANNEALERS))


def _annealed_in_vain(now: Now) -> float:
    """Annealing's seconds since it last found a better design."""
    return min((now.idle(kind) for kind in _ANNEALERS if _share_of(kind, now)), default=0.0)


def _share_of(kind: type[CounterAnnealing], now: Now) -> float:
    search = now.search
    if not now.is_ready(kind):
        return 0.0
    if kind is LastResortAnnealing and now.is_ready(CounterAnnealing):
        return float(search.is_last_resort or search.ledger.best is None)
    return 1.0


def _rising(now: Now, is_in_reach: bool) -> float:
    """An exact method's share grows for as long as annealing gains nothing."""
    rising = _annealed_in_vain(now) / (tuning.HEAD_START if is_in_reach else tuning.EXACT_LATE)
    return min(tuning.LEADING_SHARE, max(tuning.MINOR_SHARE if now.search.ledger.best else 1.0, rising))


def _is_annealing_fresh(now: Now) -> bool:
    """Whether annealing has only just begun or gained. Its first seconds gain the most, so they have every core."""
    is_early = sum(map(now.seconds, _ANNEALERS)) < tuning.SLOW_AFTER
    return anneals(now) and is_early and _annealed_in_vain(now) < tuning.HEAD_START


def _census(now: Now) -> float:
    """The census's share. Where it cannot end the search, it is worth as much as its next step is cheap."""
    if not now.is_ready(TakingCensus) or (_is_annealing_fresh(now) and not now.seconds(TakingCensus)):
        return 0.0
    step = now.method(TakingCensus).seconds_to_raise_the_bound()
    if step < tuning.CENSUS_EFFORT / 2:
        return tuning.LEADING_SHARE
    ledger, can_finish = now.search.ledger, one_spec.can_finish_census(now)
    is_cheap = step < tuning.MINOR_SHARE * now.search.options.time_limit * now.slots
    # Near the best design, its next step may well find a better one.
    if can_finish or ledger.best is None or (is_cheap and ledger.lower_bound() >= tuning.NEAR_BOUND * ledger.best.area):
        return max(1.0, _rising(now, can_finish))
    return tuning.MINOR_SHARE if is_cheap else tuning.MINOR_SHARE**2


def _solvers(now: Now) -> float:
    """SAT's share. Where there is a census, SAT is for counters too large for it whose pieces are few."""
    ledger = now.search.ledger
    assert isinstance(ledger.spec, CounterSpec)
    is_of_use = ledger.best is None or not ledger.spec.sliders[-1] or _is_in_reach(ledger)
    if now.is_ready(TakingCensus) and (one_spec.can_finish_census(now) or not is_of_use):
        return 0.0
    if anneals(now) and _annealed_in_vain(now) < tuning.HEAD_START:
        return 0.0
    return _rising(now, _is_in_reach(ledger))


def _is_over(now: Now) -> bool:
    search, ledger = now.search, now.search.ledger
    if (ledger.best and ledger.spec.bounds.size) or _has_no_rival(now):
        return True
    if not claims.of_ledger(ledger).is_final:
        return False
    # Other pieces than those that SAT has settled may do better.
    patience = max(tuning.SLOW_AFTER, now.gained_at(CounterAnnealing))
    return not search.is_auto or (_annealed_in_vain(now) > patience and not one_spec.can_finish_census(now))


def _has_no_rival(now: Now) -> bool:
    """A last resort stays open to annealing, since its pieces are not those that the census has tried."""
    return now.method(TakingCensus).is_done and not now.search.is_last_resort


SMALLEST = Policy(
    [
        Share(ClosedForms),
        Share(CompiledCounter),
        Share(CounterAnnealing, lambda now: _share_of(CounterAnnealing, now)),
        Share(LastResortAnnealing, lambda now: _share_of(LastResortAnnealing, now)),
        Share(TakingCensus, _census),
        Share(Solvers, _solvers),
    ],
    _is_over,
)
EXACT = Policy(
    [
        Share(AnyBox, one_spec.any_box),
        Share(NeighbourhoodSearch, lambda now: one_spec.lns(now) * (now.total > tuning.HARD_AFTER)),
        Share(Descent, one_spec.descent),
        Share(Strips, one_spec.strips),
        Share(Bound, _bound),
        Share(Boxes, _boxes),
    ],
    one_spec.is_settled,
)
