"""The search for a spec with all its settings fixed, and the explanation of one that is impossible."""

from psynth.model.results import ANY_BOX_SCOPE, Result
from psynth.model.specs import SearchSpec
from psynth.proofs import claims
from psynth.proofs.reporting import ONE_IS_ENOUGH
from psynth.synth import tuning
from psynth.synth.choosing.remedy import with_remedy
from psynth.synth.concluding import concluded, log_proofs
from psynth.synth.policy import one_spec
from psynth.synth.policy.portfolio import Portfolio
from psynth.synth.state.run import Run, Search


def refuted_by_counting(run: Run, spec: SearchSpec) -> Result | None:
    claim = claims.by_counting(spec) if run.options.lemma else None
    return concluded(run, claim) if claim else None


def search(run: Run, spec: SearchSpec, minimize: bool) -> Result:
    """Search for the smallest design. Without `minimize`, the first design ends the search."""
    if result := refuted_by_counting(run, spec):
        return result
    ledger = run.ledger_for(spec)
    own = Search(run, ledger)
    if not minimize:
        one_spec.check_proves(run.options)
    run.work(Portfolio(own, one_spec.SMALLEST if minimize else one_spec.ANY_DESIGN), ledger.standing)
    patience = tuning.MINOR_SHARE * run.budget.elapsed  # a verdict that took long is worth a longer explanation
    if claims.of_ledger(ledger).rows:
        seconds = min(max(tuning.SLOW_AFTER, patience), run.budget.seconds_left / 3)
        run.work(Portfolio(own, one_spec.FEWER_ROWS), ledger.standing, seconds)
    claim = claims.of_ledger(ledger)
    if claim.scope == ANY_BOX_SCOPE:
        if run.options.proof:
            log_proofs(run, claim)  # before the remedy, which may use all the time
        claim = with_remedy(run, ledger, claim, max(tuning.PATIENCE, patience))
    return concluded(run, claim, ONE_IS_ENOUGH if ledger.best and not minimize else None)
