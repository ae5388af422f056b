"""The two searches: for the smallest design, and for a proof that there is none."""

import time
from contextlib import ExitStack
from dataclasses import replace

from psynth.model.geometry import ANY_BOX
from psynth.model.results import ANY_SIZE, Result, Status
from psynth.model.specs import CounterSpec, SearchSpec, Spec
from psynth.proofs.claims import search_result
from psynth.proofs.kinds import searchable
from psynth.proofs.ledger import Ledger
from psynth.synth.boxless_strategies import FewerRows
from psynth.synth.kinds import tactics_for
from psynth.synth.options import Options
from psynth.synth.steps import by_counting, completed, minimizer, open_ledger, refuter
from psynth.workers.session import Session

# Explaining a verdict may take, for each part, so many seconds or a quarter of the time that reaching it did.
_TO_DROP_ROWS, _TO_FIND_A_REMEDY = 15.0, 40.0


def run(given: Spec, options: Options, minimize: bool) -> Result:
    """Without `minimize`, the first design ends the search."""
    started = time.monotonic()
    deadline = started + options.time_limit
    options = options.checked()
    spec = options.bounded(searchable(given))
    if minimize and isinstance(spec, CounterSpec):
        from psynth.synth.counter_search import search_counter

        if result := by_counting(spec, options):
            return result
        result = search_counter(spec, options, deadline)
        return result if options.chooses_for(spec) else _naming_defaults(result, spec)
    if minimize and options.chooses_for(spec):
        from psynth.synth.choosing import choose

        return choose(spec, options, deadline)
    if result := by_counting(spec, options):
        return _naming_defaults(result, spec)
    with ExitStack() as stack:
        ledger = open_ledger(spec, options, stack)
        strategy = minimizer(ledger, options, deadline) if minimize else refuter(ledger, options)
        session = stack.enter_context(Session(deadline, options.jobs, options.scheduler))
        report = options.reporting(ledger.standing, deadline)
        session.run(strategy, report)
        patience = (time.monotonic() - started) / 4
        if ANY_BOX in ledger.conflicts:
            session.run(FewerRows(ledger), report, min(max(_TO_DROP_ROWS, patience), (deadline - time.monotonic()) / 3))
        result = search_result(ledger, session.stopped_by if minimize or not ledger.best else "one design is enough")
        result = completed(session, ledger, options, result)
        if ledger.best is None and ledger.region.most is None and ledger.is_empty(ANY_BOX):
            result = _with_remedy(result, session, ledger, options, max(_TO_FIND_A_REMEDY, patience))
    return _naming_defaults(result, spec)


def _with_remedy(result: Result, session: Session, ledger: Ledger, options: Options, seconds: float) -> Result:
    from psynth.synth.choosing import least_change

    if (change := least_change(session, ledger, options, seconds)) is None:
        return result
    keys = " and ".join(f"{key} = {value}" for key, value in change.items())
    return replace(result, message=f"{result.message}. With {keys} there is one").noting(would_work=change)


def _naming_defaults(result: Result, spec: SearchSpec) -> Result:
    """Say so if a failure may come from a key that the user never chose."""
    defaults = {key: value for key, value in tactics_for(spec).choosable().items() if key not in spec.stated}
    if result.scope == ANY_SIZE:
        defaults.pop("cycles", None)
    if result.status not in (Status.IMPOSSIBLE, Status.UNKNOWN) or not defaults:
        return result
    keys = " and ".join(f"{key} = {value}" for key, value in defaults.items())
    command = f"psynth {spec.kind} {spec.origin} --auto"
    said = f"{keys} {'is only a default' if len(defaults) == 1 else 'are only defaults'}; to let psynth choose, run"
    return replace(result, message=f"{result.message.rstrip('.')}. The spec's {said} `{command}`").noting(next=command)
