"""The two searches: for the smallest design, and for a proof that there is none."""

import time
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from psynth.model.errors import EngineError, InputError
from psynth.model.results import Result, Status
from psynth.model.specs import SearchSpec, Spec
from psynth.proofs import folders
from psynth.proofs.claims import any_size_result, claimed_boxes, search_result
from psynth.proofs.kinds import counting_for, searchable
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import Region
from psynth.solvers import ANNEAL, AUTO, writes_proofs
from psynth.solvers.interface import Request
from psynth.synth.annealing.limits import MOST_PIECES, WORD
from psynth.synth.kinds import tactics_for
from psynth.synth.mixed_strategies import AnnealAndBound, MinimizeWithAnnealing
from psynth.synth.options import Options
from psynth.synth.saved import SavedSearch
from psynth.synth.strategies import FIRST_SOLVER, FewestObstacles, Log, Minimize, Refute
from psynth.verifier.checks import certify
from psynth.workers.scheduler import Strategy
from psynth.workers.session import Session


def by_counting(spec: SearchSpec, options: Options) -> Result | None:
    """The answer, if an any-size argument gives it."""
    if options.proof:
        folders.check_destination(Path(options.proof))
    if not options.lemma or (found := counting_for(spec).obstruction()) is None:
        return None
    result = any_size_result(spec, found)
    if options.proof:
        folders.write_lemma(Path(options.proof), spec, result)
        return result.noting(proof=str(options.proof))
    return result


def open_ledger(spec: SearchSpec, options: Options, stack: ExitStack) -> Ledger:
    """A ledger with what the saved search knows, if there is one. The file stays open as long as the stack."""
    ledger = Ledger(spec, Region.of(spec))
    if options.save:
        stack.enter_context(closing(SavedSearch(Path(options.save), ledger)))
    return ledger


def refuter(ledger: Ledger, options: Options) -> Refute:
    if options.solver == ANNEAL:
        raise InputError("--solver anneal proves nothing; name a SAT solver")
    logging = bool(options.proof) and writes_proofs(options.solver)
    if logging:
        ledger.forget_empties()
    return Refute(ledger, Request(options.solver, options.seed, proof=logging))


def _minimizer(ledger: Ledger, options: Options, deadline: float) -> Strategy:
    request, tactics = Request(options.solver, options.seed), tactics_for(ledger.spec)
    anneals = tactics.can_anneal() and max(ledger.region.least) <= WORD
    if options.solver == ANNEAL and not anneals:
        raise InputError(
            "--solver anneal takes counters, and gates with no state, waste, don't-care, pin, port order or "
            f"template; its limits are {MOST_PIECES} pieces, {WORD} rows and {WORD} cells a side"
        )
    if options.solver not in (AUTO, ANNEAL) or not anneals:
        return Minimize(ledger, request, deadline)
    if options.solver == ANNEAL or tactics.annealing_leads:
        return AnnealAndBound(ledger, request)
    return MinimizeWithAnnealing(ledger, request, deadline)


def run(given: Spec, options: Options, minimize: bool) -> Result:
    """Without `minimize`, the first design ends the search."""
    deadline = time.monotonic() + options.time_limit
    options = options.checked()
    spec = options.bounded(searchable(given))
    if result := by_counting(spec, options):
        return result
    with ExitStack() as stack:
        ledger = open_ledger(spec, options, stack)
        strategy = _minimizer(ledger, options, deadline) if minimize else refuter(ledger, options)
        session = stack.enter_context(Session(deadline, options.jobs, options.scheduler))
        session.run(strategy, options.reporting(ledger.standing, session.deadline))
        result = search_result(ledger, session.stopped_by if minimize or not ledger.best else "one design is enough")
        if options.proof:
            result = with_proof(session, ledger, options, result)
        if options.fewest_obstacles and ledger.best:
            fewest = FewestObstacles(ledger, Request(options.solver, options.seed))
            session.run(fewest, options.reporting(ledger.standing, session.deadline))
            result = replace(result, workspace=fewest.best)
            result = result.noting(obstacles=fewest.best.inner_obstacles, obstacles_proven_fewest=fewest.proven)
    if result.workspace:
        result = result.noting(table=certify(result.workspace, spec).table, **tactics_for(spec).details())
    return result


def with_proof(session: Session, ledger: Ledger, options: Options, result: Result) -> Result:
    """Write the claim's folder. Boxes that have no proof yet are solved again, by a solver that logs one."""
    assert options.proof
    if result.status not in (Status.OPTIMAL, Status.IMPOSSIBLE):
        return result.noting(no_proof="there is no claim of minimality or impossibility to prove")
    boxes = claimed_boxes(ledger)
    for solver in dict.fromkeys([options.solver, AUTO]):
        missing = [box for box in boxes if box not in ledger.proofs]
        if missing and writes_proofs(solver) and solver not in ledger.unlogged:
            second = Ledger(ledger.spec, ledger.region)
            session.run(
                Log(second, Request(solver, options.seed, proof=True), missing),
                options.reporting(ledger.standing, session.deadline),
            )
            if second.best:
                raise EngineError(f"two solvers disagree about the box {second.best.box}, so nothing can be claimed")
            ledger.proofs |= second.proofs
            ledger.unlogged |= second.unlogged
    if ledger.unlogged:
        result = result.with_notes(f"{options.solver} wrote no DRAT proof that checks, so {FIRST_SOLVER} was asked")
    if any(box not in ledger.proofs for box in boxes):
        return result.noting(no_proof=f"{session.stopped_by} before every box had its proof")
    folders.write_boxes(Path(options.proof), ledger, result)
    return result.noting(proof=str(options.proof))
