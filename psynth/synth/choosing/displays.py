"""The search for a display, among drums. No formula or census knows of windows, so nothing is ever ruled out."""

from dataclasses import replace

from psynth.builders.counters.assembling import assembled
from psynth.builders.counters.codes import drum_for
from psynth.builders.counters.demands import Demand, split
from psynth.builders.counters.displays import MAX_PIECE_CYCLES, display, period_of
from psynth.builders.counters.plans import MAX_AREA
from psynth.builders.counters.turning import ClockTurn
from psynth.model.errors import InputError
from psynth.model.results import Result
from psynth.model.specs import DisplaySpec
from psynth.model.workspace import Workspace
from psynth.proofs import claims
from psynth.proofs.region import Region
from psynth.synth.choosing.plain import refuted_by_counting
from psynth.synth.concluding import concluded
from psynth.synth.state.run import Run
from psynth.verifier.checks import contract_for

_ONLY_DRUMS, _NO_DRUMS = "only drums were tried", "the drums that fit the bounds and the pieces ran out"


def search(run: Run, spec: DisplaySpec, minimize: bool) -> Result:
    if result := refuted_by_counting(run, spec):
        return result
    _check(spec)
    is_auto = run.options.chooses_for(spec)
    ledger = run.ledger_for(spec, Region.of_any_formula(spec))
    with run.attempting(), run.stats.timing("closed forms"):
        drums = display(spec, None if is_auto and "cycles" not in spec.stated else [spec.cycles])
        if not (drums or spec.bounds.size or spec.bounds.max_size):
            raise InputError(
                f"too large to build: the limits are an area of {MAX_AREA:,}, and {MAX_PIECE_CYCLES:,} for the period "
                f"times the cycles times the pieces{'' if is_auto else '; try --auto, which chooses the cycles'}"
            )
        claimed = spec.stating(cycles=drums.cycles) if drums and is_auto else spec
        if drums and (design := _completed(drums, claimed)) and not any(contract_for(claimed).differences(design)):
            particles = sum(piece.is_particle for piece in design.pieces)
            numbers = {"particles": particles, "sliders": len(design.pieces) - particles}
            claimed = claimed.stating(**{k: range(n, n + 1) for k, n in numbers.items() if k not in spec.stated})
            (ledger := run.ledger_for(claimed, Region.of_any_formula(claimed))).add_design(design)
            if ledger.best and run.options.on_design:
                run.options.on_design(ledger.best)
    why = run.budget.stopped_by or (_ONLY_DRUMS if ledger.best else _NO_DRUMS)
    result = concluded(run, claims.of_ledger(ledger), why)
    details = {key: value for key, value in result.details.items() if key != "open"}  # which is every box
    return replace(result, details=details | ({"ruled_out": []} if is_auto else {}))


def _check(spec: DisplaySpec) -> None:
    if spec.tilt_table:
        raise InputError(f"a display is made of drums, whose long rows jam on the table {spec.tilt_table!r}")
    if not ClockTurn.to(spec.clock) or spec.bounds.template:
        raise InputError(
            "a display is made of drums, which need a clock that goes round in four moves, and no template"
        )


def _completed(drums: Workspace, spec: DisplaySpec) -> Workspace | None:
    """The drums as a counter of the spec's period.

    Where the drawings repeat within the period, drums with no readout make up the rest.
    """
    period = period_of(spec)
    plans = [drum_for(part, spec) for part in split(Demand(spec.period)) if period % part.period]
    more = [(plan.demand, plan.design) for plan in plans if plan and plan.design]
    return assembled([(Demand(spec.period), drums), *more], spec) if len(more) == len(plans) else None
