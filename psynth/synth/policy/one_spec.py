"""The policies for one spec with all its settings fixed: for each method, a function that gives its share."""

from typing import Any

from psynth.encodings import boxless
from psynth.model.errors import InputError
from psynth.solvers import ANNEAL
from psynth.synth import tuning
from psynth.synth.methods.any_box import AnyBox
from psynth.synth.methods.bound import Bound
from psynth.synth.methods.boxes import AllBoxes, Boxes, BoxesBelow
from psynth.synth.methods.census import TakingCensus
from psynth.synth.methods.descent import Descent
from psynth.synth.methods.fewer_rows import FewerRows
from psynth.synth.methods.fewest_obstacles import FewestObstacles
from psynth.synth.methods.lns import NeighbourhoodSearch
from psynth.synth.methods.logging_proofs import BoxlessProofs, BoxProofs
from psynth.synth.methods.strips import Strips
from psynth.synth.options import AREA, Options
from psynth.synth.policy.portfolio import Policy, Portfolio, Share
from psynth.synth.policy.twins import with_merged_machine
from psynth.synth.state.run import Search

Now = Portfolio[Search]


def is_settled(now: Now) -> bool:
    """Whether no box is left that could hold a design, or a smaller one."""
    ledger = now.search.ledger
    return not ledger.open_boxes() if ledger.best else ledger.is_ruled_out()


def is_answered(now: Now) -> bool:
    return now.search.ledger.best is not None or is_settled(now)


def _is_stuck(now: Now) -> bool:
    """Whether box after box is too slow: because the spec is large, or because one box is hard."""
    if now.search.tactics.boxless_leads and now.is_ready(Descent):
        return now.total > tuning.SLOW_AFTER
    is_large = boxless.slides(now.search.ledger.spec, every_design=True) > tuning.FEW_SLIDES
    return is_large or max(map(now.longest, (Boxes, Bound))) > tuning.HARD_AFTER


def _is_climbing(now: Now) -> bool:
    """Whether the lowest strips come before all else."""
    suits = now.search.tactics.climbs and not now.search.ledger.region.most
    return suits and now.seconds(Strips) < tuning.SLOW_AFTER and now.is_ready(Strips)


def is_bound_near(now: Now) -> bool:
    ledger = now.search.ledger
    return ledger.best is not None and ledger.lower_bound() >= tuning.NEAR_BOUND * ledger.best.area


def _is_out_of_reach(now: Now) -> bool:
    """Whether the boxes just below the best design, or those that would give a first one, are unlikely to yield."""
    return now.is_ready(NeighbourhoodSearch) and now.is_ready(Bound) and _is_stuck(now) and not is_bound_near(now)


def any_box(now: Now) -> float:
    """The share of the formula with no box. Its design is a poor start, so on a small spec the boxes go first."""
    is_due = now.search.tactics.boxless_leads or now.total > 2 * tuning.HARD_AFTER or _is_stuck(now)
    if not is_due or _is_climbing(now):
        return 0.0
    is_for_area = now.search.options.prefer == AREA and now.is_ready(NeighbourhoodSearch)
    return 1.0 if now.search.ledger.region.most or is_for_area else tuning.ANY_BOX_SHARE


def _any_box_in_a_proof(now: Now) -> float:
    """With no bound on the box it starts at once, since nothing else can prove anything."""
    return any_box(now) if now.search.ledger.region.most else tuning.ANY_BOX_SHARE


def strips(now: Now) -> float:
    return tuning.LEADING_SHARE * _is_climbing(now)


def descent(now: Now) -> float:
    if not now.search.tactics.boxless_leads or _is_climbing(now):
        return 0.0
    return 1.0 if _is_stuck(now) else tuning.LEADING_SHARE


def promise_of_lns(now: Now) -> float:
    """Its record, which counts for more once the bound is near, since the boxes may then end the search."""
    return now.promise(NeighbourhoodSearch, tuning.HEAD_START if is_bound_near(now) else tuning.PATIENCE)


def lns(now: Now) -> float:
    return tuning.LEADING_SHARE * promise_of_lns(now) if _is_stuck(now) and not _is_climbing(now) else 0.0


def _boxes(now: Now) -> float:
    return tuning.MINOR_SHARE * now.promise(Boxes, tuning.PATIENCE) if _is_out_of_reach(now) else 1.0


def bound(now: Now) -> float:
    """The lower bound's share. Where the search will not end `optimal`, it gets all that the others give up."""
    if _is_out_of_reach(now):
        return float(now.search.ledger.best is not None)
    return tuning.MINOR_SHARE * _is_stuck(now)


def _boxless_proofs(now: Now) -> float:
    return float(now.seconds(BoxProofs) > tuning.HARD_AFTER or not now.is_ready(BoxProofs))


def can_finish_census(now: Portfolio[Any]) -> bool:
    left = now.search.run.budget.seconds_left * now.slots
    return now.method(TakingCensus).seconds_needed() <= left


def _census_in_a_proof(now: Now) -> float:
    """SAT goes first, for the sake of its DRAT proofs."""
    is_due = now.total > tuning.HARD_AFTER and now.is_ready(TakingCensus) and can_finish_census(now)
    return tuning.LEADING_SHARE * is_due


def check_proves(options: Options) -> None:
    if options.solver == ANNEAL:
        raise InputError("--solver anneal proves nothing; name a SAT solver")


_SMALLEST = Policy(
    [
        Share(AnyBox, any_box),
        Share(NeighbourhoodSearch, lns),
        Share(Descent, descent),
        Share(Strips, strips),
        Share(Bound, bound),
        Share(Boxes, _boxes),
    ],
    is_settled,
)
_ANY_DESIGN = Policy(
    [Share(AnyBox, _any_box_in_a_proof), Share(AllBoxes), Share(TakingCensus, _census_in_a_proof)], is_answered
)
SMALLEST, ANY_DESIGN = with_merged_machine(_SMALLEST), with_merged_machine(_ANY_DESIGN)
CENSUS_ALONE = Policy([Share(TakingCensus)], is_answered)
VERDICT_ALONE = Policy([Share(AnyBox)])
SMALLER_THAN_A_RIVAL = Policy([Share(BoxesBelow)])
FEWER_ROWS = Policy([Share(FewerRows)])
FEWEST_OBSTACLES = Policy([Share(FewestObstacles)])
PROOFS = Policy([Share(BoxProofs), Share(BoxlessProofs, _boxless_proofs)])
