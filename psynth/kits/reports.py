"""A verdict of trials in words, and as JSON."""

from typing import Any

from psynth.kits.cases import MAX_CASES, Cases
from psynth.kits.physics import Rig
from psynth.kits.trials import PASS_MARK, Outcome, Verdict


def caveats(cases: Cases) -> list[str]:
    notes = ["the trial is a simulation of rigid bodies, and no such kit has been built"]
    return notes + [f"only the first {MAX_CASES} of its rows or counts were tried"] * (not cases.are_all)


def first_failure(verdict: Verdict) -> tuple[Outcome, float] | None:
    """The failure to show, and the time step at which it happened."""
    step = Rig._field_defaults["step"]
    tallies = [(verdict.weakest, step)] * verdict.has_weak_case + [(verdict.tally, step), (verdict.finer, step / 2)]
    return next(((tally.failures[0], at) for tally, at in tallies if tally and tally.failures), None)


def _described(failure: Outcome, cases: Cases) -> dict[str, Any]:
    assert failure.fault
    trace, (move, piece, cause) = cases.traces[failure.case], failure.fault
    start = trace.frames[move - 1][piece]
    assert start
    number, place = trace.numbers[move - 1] if trace.numbers else move, f"{trace.title}, " * bool(trace.title)
    message = f"{place}move {number} ({trace.moves[move - 1]}): {cause}"
    return {"message": message, "case": trace.title, "move": number, "piece": [start.x, start.y]}


def trial_report(verdict: Verdict, rig: Rig, cases: Cases, seed: int) -> dict[str, Any]:
    tally = verdict.tally
    report = {
        "passed": tally.passed,
        "trials": len(tally.outcomes),
        "share": round(tally.share, 4),
        "interval": list(tally.interval),
    }
    finer = {"passed_at_half_step": verdict.finer.passed} if verdict.finer else {}
    settings = {"cases": len(cases.traces), "errors": rig.errors._asdict(), "step": rig.step, "seed": seed}
    return report | finer | settings | {"failures": [_described(each, cases) for each in tally.failures]}


def trial_message(verdict: Verdict, rig: Rig, cases: Cases, table: str | None, *, is_filmed: bool) -> str:
    """A failure is named if there is a film of it, or if the verdict is against the design."""
    tally, (tilt, friction, size) = verdict.tally, rig.errors
    errors = f"tilts up to {tilt:g}° off, friction up to {friction:.0%} off"
    if size:
        errors += f", sizes up to {size:g} mm off"
    where, (low, high) = f" on the table {table!r}" * bool(table), tally.interval
    parts = [f"{tally} simulated trials passed{where} (95% interval: {low:.0%} to {high:.0%}), with {errors}"]
    if verdict.finer:
        parts.append(f"{verdict.finer} passed at half the time step")
    if verdict.has_weak_case:
        parts.append(f"but one case passed only {verdict.weakest} more")
    elif not verdict.passes:
        parts.append(f"a kit needs {PASS_MARK:.0%}")
    if (is_filmed or not verdict.passes) and (shown := first_failure(verdict)):
        lead = "failure.gif shows" if is_filmed else "one fails in"
        parts.append(f"{lead} {_described(shown[0], cases)['message']}")
    return "; ".join(parts)
