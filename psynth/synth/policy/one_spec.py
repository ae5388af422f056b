"""The policies for one spec with all its settings fixed: a line for each method, and a function for its share."""

from typing import Any

from psynth.encodings import boxless
from psynth.model.errors import InputError
from psynth.solvers import ANNEAL
from psynth.synth import tuning
from psynth.synth.annealing.limits import MOST_PIECES, WORD
from psynth.synth.methods.bound import Bound
from psynth.synth.methods.boxes import AllBoxes, Boxes, BoxesBelow
from psynth.synth.methods.census import EveryPicture
from psynth.synth.methods.descent import Descent
from psynth.synth.methods.fewer_rows import FewerRows
from psynth.synth.methods.fewest_obstacles import FewestObstacles
from psynth.synth.methods.gate_annealing import GateAnnealing
from psynth.synth.methods.logging_proofs import BoxlessProofs, BoxProofs
from psynth.synth.methods.strips import Strips
from psynth.synth.methods.verdict import Verdict
from psynth.synth.methods.windows import Windows
from psynth.synth.options import AREA, Options
from psynth.synth.policy.portfolio import Line, Policy, Portfolio
from psynth.synth.state.run import Search

Now = Portfolio[Search]


def is_settled(now: Now) -> bool:
    """No box is left that could hold a design, or a smaller one."""
    ledger = now.search.ledger
    return not ledger.open_boxes() if ledger.best else ledger.is_ruled_out()


def is_answered(now: Now) -> bool:
    return now.search.ledger.best is not None or is_settled(now)


def _is_stuck(now: Now) -> bool:
    """Whether box after box is too slow: because the spec is large, or because one box has resisted."""
    if now.search.tactics.boxless_leads and now.is_ready(Descent):
        return now.total > tuning.LEAD_LASTS
    is_large = boxless.slides(now.search.ledger.spec, every_design=True) > tuning.FEW_SLIDES
    return is_large or max(map(now.longest, (Boxes, Bound))) > tuning.STUCK_AFTER


def _is_climbing(now: Now) -> bool:
    """Whether the lowest strips come before all else."""
    suits = now.search.tactics.climbs and not now.search.ledger.region.most
    return suits and now.seconds(Strips) < tuning.CLIMBING_FOR and now.is_ready(Strips)


def is_bound_near(now: Now) -> bool:
    ledger = now.search.ledger
    return ledger.best is not None and ledger.lower_bound() >= tuning.NEAR_BOUND * ledger.best.area


def _is_out_of_reach(now: Now) -> bool:
    """Whether the boxes just below the best design, or those that would give a first one, are not worth trying yet."""
    has_others = now.is_ready(Windows) and now.is_ready(Bound)
    return has_others and _is_stuck(now) and not is_bound_near(now) and bool(now.search.run.dense.is_cached)


def verdict(now: Now) -> float:
    """Its design is roomy and a poor start, so on a small spec the boxes have the first try."""
    is_due = now.search.tactics.boxless_leads or now.total > tuning.VERDICT_AFTER or _is_stuck(now)
    if not is_due or _is_climbing(now):
        return 0.0
    matters_less = now.search.ledger.region.most or (now.search.options.prefer == AREA and now.is_ready(Windows))
    return tuning.BOUNDED_VERDICT_SHARE if matters_less else tuning.VERDICT_SHARE


def _verdict_in_a_proof(now: Now) -> float:
    """With no bound on the box, nothing else can prove anything."""
    return verdict(now) if now.search.ledger.region.most else tuning.VERDICT_SHARE


def strips(now: Now) -> float:
    return tuning.CLIMBING_SHARE * _is_climbing(now)


def descent(now: Now) -> float:
    if not now.search.tactics.boxless_leads or _is_climbing(now):
        return 0.0
    return 1.0 if _is_stuck(now) else tuning.DESCENT_SHARE


def windows(now: Now) -> float:
    if _is_climbing(now) or not _is_stuck(now):
        return 0.0
    patience = max(tuning.WINDOWS_TIRE_AFTER[not is_bound_near(now)], now.gained_at(Windows))
    return tuning.WINDOW_SHARE / (1 + now.idle(Windows) / patience) ** 2


def _boxes(now: Now) -> float:
    return tuning.FAR_BOXES_SHARE if _is_out_of_reach(now) else 1.0


def _annealing(now: Now) -> float:
    if now.search.options.solver == ANNEAL:
        return 1.0
    is_left_to_windows = now.search.tactics.is_beyond_annealing and now.method(Windows).applies
    if is_left_to_windows or not (_is_stuck(now) and now.total > tuning.ANNEALING_AFTER):
        return 0.0
    patience = max(tuning.ANNEALING_PATIENCE, now.gained_at(GateAnnealing))
    is_hopeful = now.search.ledger.best is None or now.idle(GateAnnealing) < patience
    return tuning.HOPEFUL_ANNEALING_SHARE if is_hopeful else tuning.LATE_ANNEALING_SHARE


def bound(now: Now) -> float:
    """A search that will not end `optimal` should have a bound that is worth stating."""
    if now.search.run.seconds_left < tuning.BOUND_ENDGAME * now.search.options.time_limit:
        return 1.0
    if _is_out_of_reach(now):
        return float(now.search.ledger.best is not None)
    return tuning.BOUND_SHARE * _is_stuck(now)


def _boxless_proofs(now: Now) -> float:
    return float(now.seconds(BoxProofs) > tuning.BOX_PROOF_HEAD_START or not now.is_ready(BoxProofs))


def can_finish_census(now: Portfolio[Any]) -> bool:
    left = now.search.run.seconds_left * now.slots
    return now.method(EveryPicture).seconds_needed() <= tuning.CENSUS_IN_REACH * left


def _census_in_a_proof(now: Now) -> float:
    """SAT goes first, for the sake of its DRAT proofs."""
    is_due = now.total > tuning.CENSUS_IN_A_PROOF_AFTER and now.is_ready(EveryPicture) and can_finish_census(now)
    return tuning.EXACT_SHARES[1] * is_due


def check_solver(search: Search) -> None:
    """Annealing alone must be able to take the spec."""
    if search.options.solver == ANNEAL and not GateAnnealing(search).is_ready():
        raise InputError(
            f"--solver anneal takes counters, and gates whose sliders are 2x1; its limits are {MOST_PIECES} pieces, "
            f"{WORD} rows and {WORD} cells a side"
        )


def check_proves(options: Options) -> None:
    if options.solver == ANNEAL:
        raise InputError("--solver anneal proves nothing; name a SAT solver")


SMALLEST = Policy(
    [
        Line(Verdict, verdict),
        Line(Windows, windows),
        Line(Descent, descent),
        Line(Strips, strips),
        Line(GateAnnealing, _annealing),
        Line(Bound, bound),
        Line(Boxes, _boxes),
    ],
    is_settled,
)
ANY_DESIGN = Policy(
    [Line(Verdict, _verdict_in_a_proof), Line(AllBoxes), Line(EveryPicture, _census_in_a_proof)], is_answered
)
CENSUS_ALONE = Policy([Line(EveryPicture)], is_answered)
VERDICT_ALONE = Policy([Line(Verdict)])
SMALLER_THAN_A_RIVAL = Policy([Line(BoxesBelow)])
FEWER_ROWS = Policy([Line(FewerRows)])
FEWEST_OBSTACLES = Policy([Line(FewestObstacles)])
PROOFS = Policy([Line(BoxProofs), Line(BoxlessProofs, _boxless_proofs)])
