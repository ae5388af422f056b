"""The search for a tilt table: first for designs that are free of hazards, and then their physical trial."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from math import inf

from psynth.budget import Budget
from psynth.formats.workspaces import embedded_spec
from psynth.kits.cases import cases_of
from psynth.kits.physics import Rig
from psynth.kits.reports import caveats, trial_message, trial_report
from psynth.kits.shapes import layers_of
from psynth.kits.sizes import TABLES
from psynth.kits.trials import USUAL_TRIALS, Bench
from psynth.model.errors import InputError, import_extra
from psynth.model.results import MORE_TIME, Result, Status
from psynth.model.specs import Spec
from psynth.model.workspace import Workspace
from psynth.proofs import claims
from psynth.proofs.reporting import as_result
from psynth.synth import search as searches
from psynth.synth.options import OnTrial, Options
from psynth.timing import OutOfTime
from psynth.verifier.checks import certify
from psynth.workers.pool import LocalPool, all_cores

_TRIAL_SHARE, _MOST_TRIAL_SECONDS = 0.5, 60  # the search leaves so much; a counter's trial may take 25 s on two cores


def search_and_try(spec: Spec, options: Options) -> Result:
    """The search's result if its design passes; or else the smallest of its earlier designs that does."""
    import_extra("pymunk", "kit")
    budget, seen = Budget(options.checked().time_limit or inf), list[Workspace]()

    def keep(design: Workspace) -> None:
        seen.append(design)
        if options.on_design:
            options.on_design(design)

    seconds = options.time_limit - min(_TRIAL_SHARE * options.time_limit, _MOST_TRIAL_SECONDS)
    found = searches.run(spec, replace(options, time_limit=seconds, on_design=keep), minimize=True)
    if not (best := found.workspace):
        return found
    failures: list[Result] = []
    with budget.stoppable():
        for design in [best, *sorted((each for each in seen if each.area > best.area), key=lambda each: each.area)]:
            if (tried := _tried(design, options, budget)).status == Status.OK:
                return _with_trial(_runner_up(design, failures) if failures else found, tried)
            failures.append(tried)
    if failures:
        verdict = failures[0]
        return replace(verdict, message=f"the best design is free of hazards, but {verdict.message}")
    message = f"the best design is free of hazards, but {budget.stopped_by} before its physical trial ended"
    return Result(Status.UNKNOWN, message, best).with_notes(f"run `psynth kit --table` on it, or {MORE_TIME}")


def _tried(design: Workspace, options: Options, budget: Budget) -> Result:
    spec = embedded_spec(design)
    assert spec and spec.tilt_table

    def progress(purpose: str, done: int, total: int) -> None:
        if budget.is_past():
            raise OutOfTime
        if options.progress:
            options.progress(OnTrial(design.box, 0, 0, budget.seconds_left))

    try:
        cases, sizes = cases_of(design, spec), TABLES[spec.tilt_table]
    except InputError as error:
        return Result(Status.UNKNOWN, f"it cannot have a physical trial: {error}", design)
    rig = Rig(design.box, layers_of(design, cases.shapes, sizes), sizes)
    with closing(LocalPool(options.jobs or all_cores())) as pool:
        verdict = Bench(pool, cases, options.seed, progress).verdict(rig, USUAL_TRIALS)
    message = trial_message(verdict, rig, cases, spec.tilt_table, is_filmed=False)
    result = Result(Status.OK if verdict.passes else Status.FAILED, message, design)
    return result.noting(trial=trial_report(verdict, rig, cases, options.seed)).with_notes(*caveats(cases))


def _runner_up(design: Workspace, failures: Sequence[Result]) -> Result:
    """The search's claim was of another design, perhaps with other pieces, so none of it is carried over."""
    spec = embedded_spec(design)
    assert spec
    boxes = ", ".join(str(each.workspace.box) for each in failures if each.workspace)
    result = as_result(claims.of_design(design, spec)).noting(table=certify(design, spec).table)
    details = {key: value for key, value in result.details.items() if key != "open"}  # which is every box
    message = f"not proven smallest; smaller designs that are free of hazards ({boxes}) failed their physical trials"
    return replace(result, message=message, details=details)


def _with_trial(found: Result, tried: Result) -> Result:
    result = replace(found, message=f"{found.message}. {tried.message}")
    return result.noting(trial=tried.details["trial"]).with_notes(*tried.details["notes"])
