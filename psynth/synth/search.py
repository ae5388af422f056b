"""The two searches: for the smallest design, and for a proof that there is none.

On a small gate, starting up is most of the time. So what only some searches need is imported where they begin.
"""

import time
from dataclasses import replace

from psynth.model.results import ANY_BOX_SCOPE, ANY_SIZE, Result, Status
from psynth.model.specs import CounterSpec, GadgetSpec, SearchSpec, Spec
from psynth.proofs import census, claims
from psynth.proofs.kinds import searchable
from psynth.proofs.region import MAX_PAIR_MOVES, Region, largest_box, pair_moves
from psynth.proofs.reporting import ONE_IS_ENOUGH
from psynth.proofs.wording import equations
from psynth.solvers import AUTO
from psynth.synth import tuning
from psynth.synth.concluding import concluded, log_proofs
from psynth.synth.kinds import tactics_for
from psynth.synth.options import Options
from psynth.synth.policy import one_spec
from psynth.synth.policy.portfolio import Portfolio
from psynth.synth.state.run import Run, Search


def run(given: Spec, options: Options, minimize: bool) -> Result:
    """Without `minimize`, the first design ends the search."""
    with Run(options) as this:
        spec = this.options.bounded(searchable(given))
        if isinstance(spec, GadgetSpec):
            from psynth.synth.choosing.gadgets import search_gadget

            return search_gadget(this, spec, minimize)
        chooses = minimize and options.chooses_for(spec)
        if chooses and not isinstance(spec, CounterSpec):
            from psynth.synth.choosing.auto import choose

            return choose(this, spec)
        if options.lemma and (claim := claims.by_counting(spec)):
            result = concluded(this, claim)
        elif minimize and isinstance(spec, CounterSpec):
            from psynth.synth.choosing.counters import search_counter

            result = search_counter(this, spec)
        elif _is_for_a_census_alone(spec, this.options):
            ledger = this.ledger_for(spec, Region.of_any_formula(spec))
            this.work(Portfolio(Search(this, ledger), one_spec.CENSUS_ALONE), ledger.standing)
            result = concluded(this, claims.of_ledger(ledger), ONE_IS_ENOUGH if ledger.best else None)
        else:
            result = _search(this, spec, minimize)
    return result if chooses else _naming_defaults(result, spec)


def _is_for_a_census_alone(spec: SearchSpec, options: Options) -> bool:
    """A counter with too many pieces for a formula, in a box that is small enough."""
    if not isinstance(spec, CounterSpec) or options.solver != AUTO or pair_moves(spec) <= MAX_PAIR_MOVES:
        return False
    return (most := largest_box(spec)) is not None and census.can_take(spec, most)


def _search(this: Run, spec: SearchSpec, minimize: bool) -> Result:
    ledger = this.ledger_for(spec)
    search = Search(this, ledger)
    if minimize:
        one_spec.check_solver(search)
    else:
        one_spec.check_proves(this.options)
    this.work(Portfolio(search, one_spec.SMALLEST if minimize else one_spec.ANY_DESIGN), ledger.standing)
    patience = tuning.TO_EXPLAIN * (time.monotonic() - this.started)
    if claims.of_ledger(ledger).rows:
        seconds = min(max(tuning.TO_DROP_ROWS, patience), this.seconds_left / 3)
        this.work(Portfolio(search, one_spec.FEWER_ROWS), ledger.standing, seconds)
    claim = claims.of_ledger(ledger)
    if claim.scope == ANY_BOX_SCOPE:
        from psynth.synth.choosing.remedy import with_remedy

        if this.options.proof:
            log_proofs(this, claim)  # before the remedy, which may use all the time
        claim = with_remedy(this, ledger, claim, max(tuning.TO_FIND_A_REMEDY, patience))
    return concluded(this, claim, ONE_IS_ENOUGH if ledger.best and not minimize else None)


def _naming_defaults(result: Result, spec: SearchSpec) -> Result:
    """Say so if a failure may come from a setting that the user never chose. This is advice, and claims nothing."""
    defaults = {key: value for key, value in tactics_for(spec).choosable().items() if key not in spec.stated}
    if result.scope == ANY_SIZE:
        defaults.pop("cycles", None)
    if result.status not in (Status.IMPOSSIBLE, Status.UNKNOWN) or not defaults:
        return result
    command = f"psynth {spec.kind} {spec.origin} --auto"
    said = f"{equations(defaults)} {'is only a default' if len(defaults) == 1 else 'are only defaults'}"
    message = f"{result.message.rstrip('.')}. The spec's {said}; to let psynth choose, run `{command}`"
    return replace(result, message=message).noting(next=command)
