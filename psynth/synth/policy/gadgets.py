"""The policies for a gadget whose residents are chosen."""

from psynth.synth import tuning
from psynth.synth.methods.bound import Bound
from psynth.synth.methods.boxes import AllBoxes, Boxes
from psynth.synth.methods.gadget_annealing import GadgetAnnealing, GadgetKernel
from psynth.synth.policy.one_spec import Now, is_answered, is_bound_near, is_settled
from psynth.synth.policy.portfolio import Line, Policy


def _suits_sat(now: Now) -> bool:
    """With no residents a formula is small; and a box that the user has bounded may be."""
    ledger, can_solve = now.search.ledger, now.search.tactics.can_solve
    is_small = ledger.region.most is not None and can_solve(ledger.region.most)
    return is_small or not ledger.spec.settings()["residents"] or not now.is_ready(GadgetAnnealing)


def _wants_annealing(now: Now) -> bool:
    has_waited = not (_suits_sat(now) and now.is_ready(Boxes)) or now.total > tuning.GADGET_SAT_FIRST
    return now.is_ready(GadgetAnnealing) and has_waited


def _kernel(now: Now) -> float:
    return tuning.EXACT_SHARES[1] * _wants_annealing(now)


def _annealing(now: Now) -> float:
    return float(_wants_annealing(now) and not now.is_ready(GadgetKernel))


def _boxes(now: Now) -> float:
    return float(_suits_sat(now) or is_bound_near(now))


def _bound(now: Now) -> float:
    return 1.0 if _suits_sat(now) and now.total > tuning.GADGET_SAT_FIRST else tuning.GADGET_SAT_SHARE


def _boxes_in_a_proof(now: Now) -> float:
    return 1.0 if _suits_sat(now) else tuning.GADGET_SAT_SHARE


_ANNEALING = [Line(GadgetKernel, _kernel), Line(GadgetAnnealing, _annealing)]
SMALLEST = Policy([*_ANNEALING, Line(Boxes, _boxes), Line(Bound, _bound)], is_settled)
ANY_DESIGN = Policy([*_ANNEALING, Line(AllBoxes, _boxes_in_a_proof)], is_answered)
