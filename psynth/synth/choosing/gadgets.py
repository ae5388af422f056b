"""A gadget's search, with its choice of residents."""

from psynth.model.errors import InputError
from psynth.model.results import Result
from psynth.model.specs import GadgetSpec
from psynth.proofs import claims
from psynth.proofs.reporting import ONE_IS_ENOUGH, TOO_LARGE
from psynth.solvers import ANNEAL
from psynth.synth import tuning
from psynth.synth.annealing.gadgets import LIMITS, can_anneal
from psynth.synth.concluding import concluded
from psynth.synth.methods.gadget_annealing import GadgetKernel
from psynth.synth.policy import gadgets, one_spec
from psynth.synth.policy.portfolio import Portfolio
from psynth.synth.state.run import Run, Search


def search_gadget(run: Run, spec: GadgetSpec, minimize: bool) -> Result:
    if not minimize:
        one_spec.check_proves(run.options)
    if run.options.solver == ANNEAL and not can_anneal(spec):
        raise InputError(f"--solver anneal takes {LIMITS}")
    if run.options.lemma and (claim := claims.by_counting(spec)):
        return concluded(run, claim)
    ledger = run.ledger_for(spec)
    portfolio = Portfolio(Search(run, ledger), gadgets.SMALLEST if minimize else gadgets.ANY_DESIGN)

    def is_compiling() -> bool:
        return portfolio.is_ready(GadgetKernel) and portfolio.seconds(GadgetKernel) > tuning.SAY_COMPILING_AFTER

    run.work(portfolio, ledger.standing, is_compiling=is_compiling)
    why = ONE_IS_ENOUGH if ledger.best and not minimize else run.stopped_by or TOO_LARGE
    return concluded(run, claims.of_ledger(ledger), why)
