"""The two searches: for the smallest design, and for a proof that there is none."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path

from psynth.model.errors import EngineError, InputError
from psynth.model.results import Result, Status
from psynth.model.specs import CounterSpec, GateSpec, PermutationSpec, SearchSpec, Spec
from psynth.sim.verifier import certify
from psynth.synth import proofs
from psynth.synth.claims import any_size_result, claimed_boxes, search_result
from psynth.synth.annealing.limits import can_anneal
from psynth.synth.annealing.strategies import AnnealAndBound, MinimizeWithAnnealing
from psynth.synth.ledger import Ledger
from psynth.synth.lemma import obstruction
from psynth.synth.options import Options, Progress
from psynth.synth.pool import LocalPool, Pool, all_cores
from psynth.synth.region import MAX_AREA, Region
from psynth.synth.saved import SavedSearch
from psynth.synth.scheduler import Scheduler, Strategy
from psynth.synth.solvers import ANNEAL, AUTO, Request, writes_proofs
from psynth.synth.strategies import FewestObstacles, Minimize, Settle


def search(spec: Spec, options: Options | None = None) -> Result:
    """Find the smallest gate, counter or permutation. On Ctrl-C or at the time limit, give the best so far."""
    return _run(spec, options or Options(), minimize=True)


def prove(spec: Spec, options: Options | None = None) -> Result:
    """Show that no design fits in `max_size`, or none at any size; or else give one as the counter-example."""
    return _run(spec, options or Options(), minimize=False)


def searchable(spec: Spec) -> SearchSpec:
    if not isinstance(spec, GateSpec | CounterSpec | PermutationSpec):
        raise InputError(f"a {spec.kind} is built, and cannot be searched for")
    if isinstance(spec, PermutationSpec) and len(spec.targets) > 1:
        raise InputError("a search takes one target; for several, use `psynth perm --method select`")
    return spec


def _run(given: Spec, options: Options, minimize: bool) -> Result:
    deadline = time.monotonic() + options.time_limit
    options = options.checked()
    spec = options.bounded(searchable(given))
    if options.proof:
        proofs.check_destination(Path(options.proof))
    if options.lemma and (found := obstruction(spec)):
        result = any_size_result(spec, found)
        if options.proof:
            proofs.write_lemma(Path(options.proof), spec, result)
            result = _noting(result, proof=str(options.proof))
        return result
    ledger = Ledger(spec, Region.of(spec))
    if options.solver == ANNEAL and not (minimize and can_anneal(spec, ledger.region)):
        raise InputError(
            "--solver anneal proves nothing, and finds only counters, and gates with no state, waste, don't-care, "
            "pin, port order or template; the limits are 64 pieces, 60 rows and 60 cells a side"
        )
    if not minimize and ledger.region.most is None:
        raise InputError("no argument rules this out at every size; give --max-size WxH to try the boxes up to that")

    with _session(ledger, options, deadline) as session:
        logging = not minimize and bool(options.proof) and writes_proofs(options.solver)
        if logging:
            ledger.forget_empties()
        request = Request(options.solver, options.seed, proof=logging)
        session.run(_minimizer(ledger, request, deadline) if minimize else Settle(ledger, request, ledger.region.cover()))
        result = search_result(ledger, session.stopped_by if minimize or not ledger.best else "one design is enough")
        if options.proof:
            result = _prove_claim(session, ledger, options, result)
        if options.fewest_obstacles and ledger.best:
            fewest = FewestObstacles(ledger, request)
            session.run(fewest)
            result = replace(result, workspace=fewest.best)
            result = _noting(result, obstacles=fewest.best.inner_obstacles, obstacles_proven_fewest=fewest.proven)
        if session.interrupted:
            result = _noting(result, interrupted=True)
    if result.workspace:
        result = _noting(result, table=certify(result.workspace, spec).table)
    if result.workspace and isinstance(spec, PermutationSpec):
        result = _noting(result, method="smallest", sequences=[spec.clock * spec.cycles])
    return result


def _minimizer(ledger: Ledger, request: Request, deadline: float) -> Strategy:
    if request.solver not in (AUTO, ANNEAL) or not can_anneal(ledger.spec, ledger.region):
        return Minimize(ledger, request, deadline)
    if request.solver == ANNEAL or isinstance(ledger.spec, CounterSpec):
        return AnnealAndBound(ledger, request)
    return MinimizeWithAnnealing(ledger, request, deadline)


class _Session:
    """A pool and a deadline, shared by the phases of one search."""

    def __init__(self, pool: Pool, ledger: Ledger, options: Options, deadline: float) -> None:
        self._scheduler = Scheduler(pool)
        self._ledger, self._progress, self._deadline = ledger, options.progress, deadline
        self.stopped_by = f"the search reached its limit of {MAX_AREA:,} cells"
        self.interrupted = False

    def run(self, strategy: Strategy) -> None:
        try:
            if not self.interrupted and not self._scheduler.run(strategy, self._deadline, self._report):
                self.stopped_by = "time ran out"
        except KeyboardInterrupt:
            self.stopped_by, self.interrupted = "the search was interrupted", True

    def _report(self) -> None:
        if self._progress:
            ledger, left = self._ledger, max(0.0, self._deadline - time.monotonic())
            self._progress(Progress(ledger.best and ledger.best.box, ledger.lower_bound(), len(ledger.open_boxes()), left))


@contextmanager
def _session(ledger: Ledger, options: Options, deadline: float) -> Iterator[_Session]:
    with ExitStack() as stack:
        if options.save:
            stack.enter_context(closing(SavedSearch(Path(options.save), ledger)))
        if options.scheduler:
            from psynth.synth.cluster import ClusterPool

            pool: Pool = ClusterPool(options.scheduler, options.jobs, deadline - time.monotonic())
        else:
            pool = LocalPool(options.jobs or all_cores())
        stack.callback(pool.close)
        yield _Session(pool, ledger, options, deadline)


def _prove_claim(session: _Session, ledger: Ledger, options: Options, result: Result) -> Result:
    """Solve the claim's boxes again with a solver that logs, unless the search already has their proofs."""
    assert options.proof
    if result.status not in (Status.OPTIMAL, Status.IMPOSSIBLE):
        return _noting(result, no_proof="there is no claim of minimality or impossibility to prove")
    boxes = claimed_boxes(ledger)
    if missing := [box for box in boxes if box not in ledger.proofs]:
        second = Ledger(ledger.spec, ledger.region)
        solver = options.solver if writes_proofs(options.solver) else AUTO
        session.run(Settle(second, Request(solver, options.seed, proof=True), missing))
        if second.best:
            raise EngineError(f"two solvers disagree about the box {second.best.box}, so nothing can be claimed")
        ledger.proofs |= second.proofs
    if any(box not in ledger.proofs for box in boxes):
        return _noting(result, no_proof=f"{session.stopped_by} before every box had its proof")
    proofs.write_boxes(Path(options.proof), ledger, result)
    return _noting(result, proof=str(options.proof))


def _noting(result: Result, **details: object) -> Result:
    return replace(result, details={**result.details, **details})
