"""Shrinking a design by solving a window of it again, in the formula with no box.

Outside the window the design's integers keep their order, so the solver has little left to decide.
"""

import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from psynth.encodings import boxless
from psynth.encodings.boxless.differences import Bound
from psynth.encodings.boxless.motion import Step, Token
from psynth.encodings.boxless.permutation import BoxlessPermutation
from psynth.model.geometry import ANY_BOX, Box, axis_of
from psynth.model.specs import SearchSpec
from psynth.model.workspace import Piece, Workspace, rectangle
from psynth.proofs.region import Region
from psynth.sim.board import Board, Swarm
from psynth.synth import tuning
from psynth.synth.finishing.compaction import compacted
from psynth.synth.methods.base import Method, goes_boxless
from psynth.synth.methods.boxless_task import NeedsZ3
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


def values_of(problem: boxless.Boxless, design: Workspace) -> list[int]:
    """The integers of the formula's model that is this design."""
    motion, board = problem.motion, Board(design)
    values = [0] * problem.formula.integers
    values[motion.ceiling.integer], values[motion.right_wall().integer] = design.box.height - 1, design.box.width - 1
    assert not isinstance(problem.contract, BoxlessPermutation)
    for term, value in problem.contract.starts(design):
        values[term.integer] = value
    for step in motion.steps:
        axis = axis_of(step.move)
        for token, value in zip(step.after, _landings(step, values, board)):
            values[token.low(axis).integer] = value
    return values


def _landings(step: Step, values: Sequence[int], board: Board) -> list[int]:
    """Each token's coordinate along the move. One that has left is at 0."""

    def moved(tokens: Sequence[Token]) -> list[Piece | None]:
        pieces = [Piece(token.x.value(values), token.y.value(values), rectangle(*token.size)) for token in tokens]
        landed = iter(board.tilt(Swarm.of([piece for piece in pieces if piece.y]), step.move).placed())
        return [next(landed) if piece.y else None for piece in pieces]

    pieces = moved([*step.before, *step.resting])
    if len(step.after) < len(step.before):
        pieces = [*set(filter(None, pieces)).difference(moved(step.before[:-1])), None]
    return [(piece.y if axis_of(step.move) else piece.x) if piece else 0 for piece in pieces]


@dataclass(frozen=True)
class SolveWindows(NeedsZ3):
    """For about `effort` seconds, look for a design that is smaller than `start`."""

    spec: SearchSpec
    start: Workspace
    seed: int
    effort: float

    def run(self) -> Outcome:
        from psynth.solvers import smt

        problem = boxless.encode(self.spec, ANY_BOX, every_design=True, walled=True)
        solver, rng = smt.Solver(problem.formula, self.seed), random.Random(self.seed)
        region, axes = Region.of(self.spec), _axes(problem)
        design, values = self.start, values_of(problem, self.start)
        # Solving for the design itself leaves the solver leaning toward it.
        solver.solve_with(
            [bound for integers in axes for bound in _order(integers, values, 1.0, rng)], [[]], tuning.WINDOW_CONFLICTS
        )
        held, stale, deadline = tuning.FIRST_HELD, 0, time.process_time() + self.effort
        while time.process_time() < deadline:
            boxes = _nearby(design.box, region, design.area + (stale >= tuning.WINDOW_PATIENCE))
            kept = [bound for integers in axes for bound in _order(integers, values, held, rng)]
            answer = solver.solve_with(kept, map(problem.fitting, boxes), tuning.WINDOW_CONFLICTS)
            stale += 1
            if answer.satisfiable:
                design, values, stale = problem.decode(answer.model, answer.values), list(answer.values), 0
            else:
                held += tuning.HELD_STEP if answer.satisfiable is None else -tuning.HELD_STEP
                held = min(tuning.HELD_LIMITS[1], max(tuning.HELD_LIMITS[0], held))
        return Outcome(None if design is self.start else compacted(design, self.spec))


def _axes(problem: boxless.Boxless) -> tuple[list[int], list[int]]:
    """The integers that are an x, and those that are a y, of some piece."""
    tokens = [token for step in problem.motion.steps for token in step.before + step.after]
    return sorted({t.x.integer for t in tokens}), sorted(
        {t.y.integer for t in tokens} - {problem.motion.ceiling.integer}
    )


def _nearby(box: Box, region: Region, below_area: int) -> Iterator[Box]:
    return (other for other in region.widest(below_area) if other.height - box.height in tuning.WINDOW_HEIGHTS)


def _order(integers: Sequence[int], values: Sequence[int], held: float, rng: random.Random) -> Iterator[Bound]:
    """The order of the integers outside a window, which is a band of the design or a scatter over it."""
    ranked = sorted(rng.sample(integers, len(integers)), key=values.__getitem__)
    if rng.random() < 0.5:
        width = int(len(ranked) * (1 - held))
        first = rng.randint(0, len(ranked) - width)
        del ranked[first : first + width]
    else:
        ranked = [integer for integer in ranked if rng.random() < held]
    for a, b in pairwise(ranked):
        yield b, a, 0
        if values[a] == values[b]:
            yield a, b, 0


class Windows(Method[Search]):
    """`failures` counts the tasks that have gained nothing lately."""

    name = "windows"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._rng, region = random.Random(search.options.seed), self.ledger.region
        self._slides = boxless.slides(self.ledger.spec, every_design=True)
        is_small = self._slides <= tuning.MOST_WINDOW_SLIDES
        self._applies = goes_boxless(search) and search.tactics.has_windows and is_small and region.least != region.most
        self._tasks: list[SolveWindows] = []
        self._latest = self.ledger.best  # it may be no smaller than the best, but it is somewhere new to start from
        self.failures = 0

    def is_ready(self) -> bool:
        return self._applies and self.ledger.best is not None

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        best = self.ledger.best
        assert best
        if self._latest is None or best.area < self._latest.area:
            self._latest, self.failures = best, self.failures // 2
        patience = 1 + self.failures / tuning.WINDOW_FAILURES_TO_DOUBLE
        effort = min(tuning.LONGEST_WINDOW_TASK, patience * (self._slides / tuning.WINDOW_SLIDES_A_SECOND) ** 2)
        while len(self._tasks) < slots:
            self._tasks.append(SolveWindows(self.ledger.spec, self._latest, self._rng.getrandbits(31), effort))
        return [Job(task.seed, "windows", 1.0, task) for task in self._tasks]

    def learn(self, job: Job, outcome: Outcome) -> None:
        self._tasks = [task for task in self._tasks if task.seed != job.key]
        assert self._latest
        design, area = outcome.design, self._latest.area
        self.failures = 0 if design and design.area < area else self.failures + 1
        if design and design.area <= area:
            self._latest = design
            self.ledger.add_design(design)
