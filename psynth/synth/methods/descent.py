"""The whole staircase in one formula with no box, or in one for each slot, so that its boxes share what is learned."""

import random
from dataclasses import dataclass

from psynth.encodings import boxless
from psynth.model.geometry import ANY_BOX, Box
from psynth.model.specs import SearchSpec
from psynth.model.trust import Z3
from psynth.proofs.ledger import Conflict
from psynth.proofs.region import Region
from psynth.synth import tuning
from psynth.synth.finishing.compaction import compacted
from psynth.synth.methods.base import Method, goes_boxless
from psynth.synth.methods.boxless_task import NeedsZ3
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


@dataclass(frozen=True)
class Descend(NeedsZ3):
    """Is there a design in any of the boxes? On finding one, the solver goes on below it with what it has learned."""

    spec: SearchSpec
    boxes: tuple[Box, ...]
    seed: int = 0

    def run(self) -> Outcome:
        from psynth.solvers import smt

        problem, region = boxless.encode(self.spec, ANY_BOX, walled=True), Region.of(self.spec)
        solver, boxes, design, budget = smt.Solver(problem.formula, self.seed), self.boxes, None, None
        while (answer := solver.solve_with([], map(problem.fitting, boxes), budget)).satisfiable:
            design = compacted(problem.decode(answer.model, answer.values), self.spec)
            boxes = tuple(box for box in region.cover(design.area) if any(map(box.fits_in, self.boxes)))
            budget = budget or tuning.CONFLICTS_TO_GO_ON + solver.conflicts // 2
        return Outcome(design, empty=answer.satisfiable is False, boxes=boxes)


class Descent(Method[Search]):
    name = "descent"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        spec, self._rng = self.ledger.spec, random.Random(search.options.seed)
        self._applies = (
            goes_boxless(search) and not spec.bounds.size and boxless.slides(spec) <= tuning.MOST_SLIDES_AT_ONCE
        )
        self._below: int | None = None  # the best area when the tasks were made
        self._tasks: list[Descend] = []

    def is_ready(self) -> bool:
        return self._applies and self.ledger.best is not None

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        ledger, boxes = self.ledger, self.ledger.open_boxes()
        self._tasks = [task for task in self._tasks if ledger.best_area == self._below and set(task.boxes) & set(boxes)]
        if not self._tasks and (groups := min(slots, len(boxes))):
            parts = (boxes[i * len(boxes) // groups : (i + 1) * len(boxes) // groups] for i in range(groups))
            self._tasks = [Descend(ledger.spec, tuple(part), self._rng.getrandbits(31)) for part in parts]
        self._below = ledger.best_area
        return [Job(task.seed, "descent", 1.0, task) for task in self._tasks]

    def learn(self, job: Job, outcome: Outcome) -> None:
        ledger, self._tasks = self.ledger, [task for task in self._tasks if task.seed != job.key]
        if outcome.design:
            ledger.add_design(outcome.design)
        for box in outcome.boxes if outcome.empty else ():
            ledger.conflicts[box] = Conflict(ledger.spec.row_labels)
            ledger.add_empty(box, Z3)
