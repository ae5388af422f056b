"""What the methods that settle boxes share: the dense solver, two SAT solvers, and splitting a box into cubes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from psynth.encodings import boxless
from psynth.model.errors import EngineError
from psynth.model.geometry import Box
from psynth.model.trust import DENSE
from psynth.proofs.ledger import Conflict, Proof
from psynth.solvers import ANNEAL, AUTO
from psynth.solvers.dense import LONGEST_SIDE
from psynth.synth import tuning
from psynth.synth.finishing.tidy import shrunk
from psynth.synth.methods.base import Method, goes_boxless
from psynth.synth.methods.box_tasks import SolveBox, SolveDensely
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.run import Search
from psynth.workers.scheduler import IDLE_ONLY, Job, Spent


class Settling(Method[Search]):
    """A subclass says which boxes, and how much each is worth, by `weights`."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.request = search.request
        self._solver = tuning.FIRST_SOLVER if self.request.solver == AUTO else self.request.solver
        self._split = {(box, cube[:n]) for box, cube in self.ledger.empty_cubes for n in range(len(cube))}
        # Boxes split only to fill idle slots. Each keeps its slot as a whole too, since it has a head start.
        self._racing: set[Box] = set()
        self._too_much_for_dense: set[Box] = set()

    def weights(self, spent: Spent) -> dict[Box, float]:
        raise NotImplementedError

    def is_ready(self) -> bool:
        return self.request.solver != ANNEAL

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        can_solve = self.search.tactics.can_solve
        wanted = ((box, weight) for box, weight in self.weights(spent).items() if can_solve(box))
        weights = dict(islice(wanted, max(tuning.MOST_AT_ONCE, slots)))
        dense = self._dense_jobs(weights) if sum(spent.values()) > tuning.HARD_AFTER else {}
        weights |= {box: tuning.MINOR_SHARE * weights[box] for box in dense}
        leaves = [(box, cube) for box in weights for cube in self._open_cubes(box, "")]
        wholes = [(box, "") for box in weights if box in self._racing]
        # A proof is of a whole box, so boxes that need one are not split.
        if leaves and not self.request.proof:
            self._split_the_hardest(leaves, spent, idle=slots - len(dense) - len(leaves) - len(wholes))
        jobs = [self._job(box, cube, self._solver, weights[box]) for box, cube in leaves + wholes]
        return [*dense.values(), *jobs, *self._second_jobs(leaves, spent)]

    def _second_jobs(self, leaves: Sequence[tuple[Box, str]], spent: Spent) -> list[Job]:
        """Another solver on each hard box or cube, for cores that would be idle."""
        if self.request.solver != AUTO or self.request.proof:
            return []
        hard = (leaf for leaf in leaves if self._resisted(*leaf, spent) > tuning.HARD_AFTER)
        return [self._job(box, cube, tuning.SECOND_SOLVER, IDLE_ONLY) for box, cube in hard]

    def _dense_jobs(self, weights: dict[Box, float]) -> dict[Box, Job]:
        """The dense solver logs no proof, and its design may be smaller than the box."""
        search, spec = self.search, self.ledger.spec
        suits = goes_boxless(search) and search.tactics.boxless_shrinks and not (spec.bounds.size or self.request.proof)
        if not (suits and boxless.slides(spec) <= boxless.MAX_SLIDES):
            return {}
        return {
            box: Job((box, "dense"), (box, "dense"), weight, SolveDensely(spec, box, self.request.seed))
            for box, weight in weights.items()
            if max(box) <= LONGEST_SIDE and box not in self._too_much_for_dense
        }

    def _open_cubes(self, box: Box, cube: str) -> Iterator[str]:
        if (box, cube) in self._split and (box, cube) not in self.ledger.empty_cubes:
            yield from self._open_cubes(box, cube + "0")
            yield from self._open_cubes(box, cube + "1")
        elif (box, cube) not in self.ledger.empty_cubes:
            yield cube

    def _resisted(self, box: Box, cube: str, spent: Spent) -> float:
        return spent.get((box, cube, self._solver), 0.0)

    def _split_the_hardest(self, leaves: Sequence[tuple[Box, str]], spent: Spent, idle: int) -> None:
        """Cubes take longer in all than their box, so one idle slot is not worth a first split."""
        box, cube = max(leaves, key=lambda leaf: self._resisted(leaf[0], leaf[1], spent))
        resisted = self._resisted(box, cube, spent)
        if len(cube) == tuning.DEEPEST_CUBE:
            return
        if idle >= (1 if cube else 2) and resisted > tuning.HARD_AFTER:
            self._split.add((box, cube))
            self._racing |= set() if cube else {box}
        elif self.ledger.journal and resisted > tuning.SPLIT_FOR_SAVING_AFTER:
            self._split.add((box, cube))

    def _job(self, box: Box, cube: str, solver: str, weight: float) -> Job:
        task = SolveBox(self.ledger.spec, box, replace(self.request, solver=solver), cube)
        return Job((box, cube, solver), (box, cube, solver), weight, task)

    def learn(self, job: Job, outcome: Outcome) -> None:
        if outcome.design:
            self.ledger.add_design(shrunk(outcome.design, self.ledger.spec))
        if isinstance(job.task, SolveDensely):
            self._learn_from_dense(job.task.box, outcome)
        else:
            assert isinstance(job.task, SolveBox)
            self._learn_from_sat(job.task, outcome)

    def _learn_from_dense(self, box: Box, outcome: Outcome) -> None:
        if outcome.empty:
            self.ledger.conflicts[box] = Conflict(self.ledger.spec.row_labels)
            self.ledger.add_empty(box, DENSE)
        elif not outcome.design:
            self._too_much_for_dense.add(box)

    def _learn_from_sat(self, task: SolveBox, outcome: Outcome) -> None:
        if outcome.empty:
            self.ledger.add_empty(task.box, task.request.solver, task.cube)
            if outcome.proof:
                self.ledger.proofs[task.box] = Proof(outcome.proof)
            elif task.request.proof:
                self.ledger.unlogged.add(task.request.solver)
        elif not outcome.design:
            raise EngineError(f"{task.request.solver} gave up on the box {task.box}")
