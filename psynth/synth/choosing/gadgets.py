"""A gadget's search, with its choice of residents."""

from psynth.model.errors import InputError
from psynth.model.geometry import Box
from psynth.model.results import Result
from psynth.model.specs import GadgetSpec
from psynth.model.workspace import PARTICLE, rectangle
from psynth.proofs import claims
from psynth.proofs.claims import Case, Role
from psynth.proofs.region import can_be_searched
from psynth.proofs.reporting import ONE_IS_ENOUGH, TOO_LARGE
from psynth.solvers import ANNEAL
from psynth.synth import tuning
from psynth.synth.annealing.gadgets import LIMITS, can_anneal
from psynth.synth.concluding import concluded
from psynth.synth.policy import one_spec
from psynth.synth.policy.gadgets import EveryChoice
from psynth.synth.state.residents import GadgetSearch
from psynth.synth.state.run import Run


def search(run: Run, spec: GadgetSpec, minimize: bool) -> Result:
    """Search for a gadget. `prove` keeps to the spec's residents, as it keeps to every other setting."""
    if not minimize:
        one_spec.check_proves(run.options)
    if run.options.solver == ANNEAL and not can_anneal(spec):
        raise InputError(f"--solver anneal takes {LIMITS}")
    chooses = minimize and "residents" not in spec.stated and run.options.auto is not False
    choices = {} if not chooses else {key: each for key, each in _choices(spec).items() if can_be_searched(each)}
    specs = list(choices.values()) or [spec]
    counted = {each: claim for each in specs if run.options.lemma and (claim := claims.by_counting(each))}
    if len(counted) == len(specs):
        return concluded(run, claims.by_counting(spec) or counted[specs[0]])
    search = GadgetSearch(run, [each for each in specs if each not in counted])
    strategy = EveryChoice(search, minimize)
    run.work(strategy, lambda: search.ledger.standing())
    ledger = search.ledger
    why = ONE_IS_ENOUGH if ledger.best and not minimize else run.budget.stopped_by or TOO_LARGE
    ruled_out = counted | {key: claims.of_ledger(each) for key, each in search.ledgers.items() if each.is_ruled_out()}
    if len(choices) < 2 or ledger.best or not ruled_out:
        return concluded(run, claims.of_ledger(ledger), why)
    cases = [Case({"residents": key}, ruled_out.get(each)) for key, each in choices.items()]
    return concluded(run, claims.of_cases(spec, Role.RULED_OUT, cases), run.budget.stopped_by)


def _choices(spec: GadgetSpec) -> dict[str | int, GadgetSpec]:
    """The choices of residents, by the value of `residents` that states each.

    A bar lies one way only, if the whole design could be turned.
    """
    bounds, robot = spec.bounds, spec.robot
    if not spec.usual_residents:
        return {0: spec.stating(residents=()), "1x1": spec.stating(residents=(PARTICLE,))}
    boxes = (box for box in (robot, bounds.size, bounds.max_size) if box)
    can_turn = all(box.width == box.height for box in boxes) and not (bounds.template or spec.pins)
    lengths = range(1, max(robot) + tuning.LONGEST_RESIDENT + 1)
    bars = dict.fromkeys(size for n in lengths for size in (Box(n, 1), Box(1, n))[: 1 if can_turn else 2])
    return {str(size): spec.stating(residents=(rectangle(*size),)) for size in bars}
