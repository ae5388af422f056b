"""The two searches: for the smallest design, and for a proof that there is none."""

import time
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from psynth.model.errors import EngineError, InputError
from psynth.model.results import Result, Status
from psynth.model.specs import CounterSpec, GateSpec, PermutationSpec, SearchSpec, Spec
from psynth.sim.verifier import certify
from psynth.synth import proofs
from psynth.synth.annealing.limits import MOST_PIECES, WORD, can_anneal
from psynth.synth.annealing.strategies import AnnealAndBound, MinimizeWithAnnealing
from psynth.synth.claims import any_size_result, claimed_boxes, search_result
from psynth.synth.ledger import Ledger
from psynth.synth.lemma import obstruction
from psynth.synth.options import Options
from psynth.synth.region import Region
from psynth.synth.saved import SavedSearch
from psynth.synth.scheduler import Strategy
from psynth.synth.session import Session
from psynth.synth.solvers import ANNEAL, AUTO, Request, writes_proofs
from psynth.synth.strategies import FIRST_SOLVER, FewestObstacles, Log, Minimize, Refute


def search(spec: Spec, options: Options | None = None) -> Result:
    """Find the smallest gate, counter or permutation. On Ctrl-C or at the time limit, give the best so far."""
    return _run(spec, options or Options(), minimize=True).with_notes(*spec.notes)


def prove(spec: Spec, options: Options | None = None) -> Result:
    """Show that no design fits in `max_size`, or none at any size; or else give one as the counter-example."""
    return _run(spec, options or Options(), minimize=False).with_notes(*spec.notes)


def searchable(spec: Spec) -> SearchSpec:
    if not isinstance(spec, GateSpec | CounterSpec | PermutationSpec):
        raise InputError(f"a {spec.kind} is built, and cannot be searched for")
    if isinstance(spec, PermutationSpec) and len(spec.targets) > 1:
        raise InputError("a search takes one target; for several, use `psynth perm --method select`")
    return spec


def by_counting(spec: SearchSpec, options: Options) -> Result | None:
    """The answer, if an any-size argument gives it."""
    if options.proof:
        proofs.check_destination(Path(options.proof))
    if not options.lemma or (found := obstruction(spec)) is None:
        return None
    result = any_size_result(spec, found)
    if options.proof:
        proofs.write_lemma(Path(options.proof), spec, result)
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
    request, anneals = Request(options.solver, options.seed), can_anneal(ledger.spec, ledger.region)
    if options.solver == ANNEAL and not anneals:
        raise InputError(
            "--solver anneal takes counters, and gates with no state, waste, don't-care, pin, port order or "
            f"template; its limits are {MOST_PIECES} pieces, {WORD} rows and {WORD} cells a side"
        )
    if options.solver not in (AUTO, ANNEAL) or not anneals:
        return Minimize(ledger, request, deadline)
    if options.solver == ANNEAL or isinstance(ledger.spec, CounterSpec):
        return AnnealAndBound(ledger, request)
    return MinimizeWithAnnealing(ledger, request, deadline)


def _run(given: Spec, options: Options, minimize: bool) -> Result:
    deadline = time.monotonic() + options.time_limit
    options = options.checked()
    spec = options.bounded(searchable(given))
    if result := by_counting(spec, options):
        return result
    with ExitStack() as stack:
        ledger = open_ledger(spec, options, stack)
        strategy = _minimizer(ledger, options, deadline) if minimize else refuter(ledger, options)
        session = stack.enter_context(Session(options, deadline))
        session.run(strategy, ledger.standing)
        result = search_result(ledger, session.stopped_by if minimize or not ledger.best else "one design is enough")
        if options.proof:
            result = with_proof(session, ledger, options, result)
        if options.fewest_obstacles and ledger.best:
            fewest = FewestObstacles(ledger, Request(options.solver, options.seed))
            session.run(fewest, ledger.standing)
            result = replace(result, workspace=fewest.best)
            result = result.noting(obstacles=fewest.best.inner_obstacles, obstacles_proven_fewest=fewest.proven)
    if result.workspace:
        result = result.noting(table=certify(result.workspace, spec).table)
    if result.workspace and isinstance(spec, PermutationSpec):
        result = result.noting(method="smallest", sequences=[spec.clock * spec.cycles])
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
            session.run(Log(second, Request(solver, options.seed, proof=True), missing), ledger.standing)
            if second.best:
                raise EngineError(f"two solvers disagree about the box {second.best.box}, so nothing can be claimed")
            ledger.proofs |= second.proofs
            ledger.unlogged |= second.unlogged
    if ledger.unlogged:
        result = result.with_notes(f"{options.solver} wrote no DRAT proof that checks, so {FIRST_SOLVER} was asked")
    if any(box not in ledger.proofs for box in boxes):
        return result.noting(no_proof=f"{session.stopped_by} before every box had its proof")
    proofs.write_boxes(Path(options.proof), ledger, result)
    return result.noting(proof=str(options.proof))
