"""Getting a DRAT proof for each box that a claim rests on, by solving it again with a solver that logs one."""

from dataclasses import dataclass, replace

from psynth.encodings import boxless
from psynth.model.errors import EngineError
from psynth.model.geometry import ANY, Box
from psynth.model.specs import SearchSpec
from psynth.proofs import claims
from psynth.proofs.ledger import Conflict, Ledger, Proof
from psynth.solvers import AUTO, writes_proofs
from psynth.synth import tuning
from psynth.synth.methods.base import Method
from psynth.synth.methods.box_tasks import SolveBox
from psynth.synth.methods.boxless_task import NeedsZ3
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


def _unproven(ledger: Ledger) -> list[Box]:
    return [box for box in claims.of_ledger(ledger).empty if not ledger.proven_by(box)]


class BoxProofs(Method[Search]):
    """The method that logs a proof for each empty box, by the user's solver, unless that writes no proofs, or turns out
    not to.
    """

    name = "proofs"

    def is_ready(self) -> bool:
        return any(ANY not in box for box in _unproven(self.ledger))

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        solver = self.search.request.solver
        if solver == AUTO or not writes_proofs(solver) or solver in self.ledger.unlogged:
            solver = tuning.FIRST_SOLVER
        request = replace(self.search.request, solver=solver, proof=True)
        boxes = [box for box in _unproven(self.ledger) if ANY not in box][: max(tuning.MOST_AT_ONCE, slots)]
        return [Job((box, solver), box, 1.0, SolveBox(self.ledger.spec, box, request)) for box in boxes]

    def learn(self, job: Job, outcome: Outcome) -> None:
        task = job.task
        assert isinstance(task, SolveBox)
        if outcome.design:
            raise EngineError(f"two solvers disagree about the box {task.box}, so nothing can be claimed")
        if outcome.proof:
            self.ledger.proofs[task.box] = Proof(outcome.proof)
        elif outcome.empty and task.request.solver != tuning.FIRST_SOLVER:
            self.ledger.unlogged.add(task.request.solver)
        else:
            raise EngineError(f"{task.request.solver} gave up on the box {task.box}")


@dataclass(frozen=True)
class ProveBoxless(NeedsZ3):
    """Refute the formula again, and turn that into DRAT."""

    spec: SearchSpec
    within: Box
    conflict: Conflict

    def run(self) -> Proof:
        from psynth.solvers import lemmas, smt

        formula = boxless.encode(self.spec.with_rows(self.conflict.rows), self.within).formula
        if (answer := smt.solve(formula, self.conflict.seed, with_hints=True)).satisfiable:
            raise EngineError(f"two runs disagree about the boxes that fit in {self.within}, so nothing can be claimed")
        refutation = lemmas.refute(formula, answer.hints, tuning.FIRST_SOLVER)
        return Proof(refutation.drat, self.conflict.rows, refutation.lemmas)


class BoxlessProofs(Method[Search]):
    """The method that logs proofs for the boxes that the formula with no box has refuted: by themselves, in a strip, or
    among all boxes.
    """

    name = "proofs with no box"

    def is_ready(self) -> bool:
        return bool(self._tasks())

    def _tasks(self) -> list[ProveBoxless]:
        ledger, spec = self.ledger, self.ledger.spec
        strips = sorted(box for box in {*ledger.empty_boxes, *ledger.conflicts} if ANY in box)
        covers = []
        for box in _unproven(ledger):
            if strip := next(filter(box.fits_in, strips), None):
                covers.append(strip)
            elif any(map(box.fits_in, ledger.conflicts)):
                covers.append(box)
        # One that is known only from a saved search has no record of its rows.
        conflicts = {box: ledger.conflicts.get(box, Conflict(spec.row_labels)) for box in covers}
        return [
            ProveBoxless(spec, box, conflict)
            for box, conflict in conflicts.items()
            if boxless.slides(spec.with_rows(conflict.rows)) <= boxless.MAX_SLIDES
        ]

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        return [Job(task.within, task.within, 1.0, task) for task in self._tasks()]

    def learn(self, job: Job, proof: Proof) -> None:
        assert isinstance(job.task, ProveBoxless)
        self.ledger.proofs[job.task.within] = proof
