"""From a search's claim to its result: with its proof folder, its fewest obstacles, its table and its statistics."""

from dataclasses import replace
from pathlib import Path

from psynth.model.results import MORE_TIME, Result
from psynth.model.specs import Spec
from psynth.model.workspace import Workspace
from psynth.proofs import folders
from psynth.proofs.claims import Claim
from psynth.proofs.kinds import is_searchable
from psynth.proofs.manifests import folder_name
from psynth.proofs.region import can_be_searched
from psynth.proofs.reporting import COMPILED, as_result, rests_on
from psynth.synth import tuning
from psynth.synth.kinds import tactics_for
from psynth.synth.methods.fewest_obstacles import FewestObstacles
from psynth.synth.policy import one_spec
from psynth.synth.policy.portfolio import Portfolio
from psynth.synth.state.run import Run, Search
from psynth.verifier.checks import certify
from psynth.verifier.contract import Passed


def concluded(run: Run, claim: Claim, why: str | None = None) -> Result:
    """The result for a claim. `why` says why the search ended short of a final claim, if not because it was stopped."""
    why = why or run.budget.stopped_by
    result = _with_folder(run, claim, why) if run.options.proof else as_result(claim, why)
    if claim.design and not claim.is_summary:
        if run.options.fewest_obstacles and why != COMPILED:
            result = _with_fewest_obstacles(run, claim, result)
        assert result.workspace
        result = result.noting(table=(passed := _findings(run, result.workspace, claim.spec)).table)
        if is_searchable(claim.spec):
            result = result.noting(**tactics_for(claim.spec).details(passed))
    if run.gave_up_building and not claim.design:
        result = result.with_notes(f"a first design was still being built and verified; {MORE_TIME}")
    return result.noting(stats=run.listed_stats()) if run.options.stats else result


def _findings(run: Run, design: Workspace, spec: Spec) -> Passed:
    """A large design takes long to verify, so that is not done twice."""
    if (ledger := run.ledgers.get(spec)) and ledger.passed and ledger.best is design:
        return ledger.passed
    # The compiler has verified a circuit with registers, and that has no table.
    return certify(design, spec) if is_searchable(spec) else Passed("")


def log_proofs(run: Run, claim: Claim) -> None:
    """Solve again whatever the claim and its cases rest on that has no proof yet."""
    for each in (claim, *(case.claim for case in claim.cases)):
        if each and each.empty and not all(map((ledger := run.ledgers[each.spec]).proven_by, each.empty)):
            run.work(Portfolio(Search(run, ledger), one_spec.PROOFS), ledger.standing)


def _with_folder(run: Run, claim: Claim, why: str | None) -> Result:
    """The folder holds all that has a proof. The result says what it lacks."""
    assert run.options.proof
    folder = Path(run.options.proof)
    log_proofs(run, claim)
    shown, stopped_by = folders.provable(claim, run.ledgers), run.budget.stopped_by or "the search ended"
    lack = f"{stopped_by} before every box had its proof"
    if not claim.is_final and not any(case and case.is_final for _, case in claim.cases if claim.is_summary):
        lack = "there is no claim of minimality or impossibility to prove"
    if shown is None or not folders.is_worth_a_folder(shown):
        result = as_result(claim, why).noting(no_proof=lack)
        return result.with_notes(*[f"{folder} still holds an earlier proof"] * folders.has_manifest(folder))
    folders.write(folder, shown, run.ledgers)
    inner = {
        number: str(folder / folder_name(claim.role, settings))
        for number, (settings, case) in enumerate(shown.cases)
        if case and case.is_final
    }
    result = as_result(claim, why, inner)
    if missing := sum(bool(said.claim) and not proven.claim for said, proven in zip(claim.cases, shown.cases)):
        result = result.with_notes(
            f"{stopped_by} before {missing} of the cases had proofs, so {folder} leaves them open"
        )
    if any(ledger.unlogged for ledger in run.ledgers.values()):
        solver = run.options.solver
        result = result.with_notes(f"{solver} wrote no DRAT proof that checks, so {tuning.FIRST_SOLVER} was asked")
    if shown.status == claim.status and (claim.is_final or claim.is_summary):
        return result.noting(proof=str(run.options.proof))
    return result.noting(no_proof=lack, partial_proof=str(run.options.proof))


def _with_fewest_obstacles(run: Run, claim: Claim, result: Result) -> Result:
    ledger = run.ledgers[claim.spec]
    if not (can_be_searched(ledger.spec) and ledger.best and tactics_for(ledger.spec).can_solve(ledger.best.box)):
        return result.with_notes(f"the {claim.spec.kind} is too large for --fewest-obstacles")
    run.work(portfolio := Portfolio(Search(run, ledger), one_spec.FEWEST_OBSTACLES), ledger.standing)
    fewest = portfolio.method(FewestObstacles)
    result = replace(result, workspace=fewest.best)
    if fewest.is_proven:
        result = result.noting(rests_on=rests_on(claim, fewest.request.solver))
    return result.noting(obstacles=fewest.best.inner_obstacles, obstacles_proven_fewest=fewest.is_proven)
