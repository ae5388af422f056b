"""The search for a small factory: many lines are tried, the best few are varied, and the winner is trimmed."""

import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import inf, isqrt

from psynth.budget import TIME_RAN_OUT, Budget
from psynth.factories.orders import Stencil, bits
from psynth.factories.tuning import Found, Tune, finished, roomy_line
from psynth.model.geometry import Box
from psynth.model.placing import without_line
from psynth.model.results import Result, Status
from psynth.model.specs import FactorySpec
from psynth.model.workspace import Workspace
from psynth.synth import tuning
from psynth.synth.options import Options
from psynth.synth.population import Population
from psynth.timing import OutOfTime
from psynth.verifier.checks import certify, passes
from psynth.workers.scheduler import Job, Spent
from psynth.workers.session import Session

ONE_AT_A_TIME = "one tile at a time"
_ASSUMES = "each tile slides in along a straight lane, and bonds to the first unlike tile that it comes beside"


class _LineSearch:
    """A strategy that tries new assembly lines, and variants of the most promising ones."""

    def __init__(self, spec: FactorySpec, rng: random.Random) -> None:
        self._spec, self._rng = spec, rng
        self._population = Population[Found]()
        self._running: dict[int, tuple[int, Tune]] = {}  # by seed, each with the number of its member
        self._done = self._stale = 0

    @property
    def best(self) -> Workspace | None:
        return smallest.design.design if (smallest := self._population.smallest) else None

    def add(self, number: int, found: Found) -> None:
        if not self.best or found.design.area < self.best.area:
            self._stale = 0
        self._population.offer(number, found, found.design.area)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        if self.best and self._stale > max(tuning.FACTORY_PATIENCE, self._done // 2):
            return []
        while len(self._running) < slots:
            seed, best, number = self._rng.getrandbits(63), self.best, self._population.most_promising()
            if number is None or self._rng.random() < tuning.NEW_LINES:
                below = tuning.NEW_IS_KEPT_WITHIN * best.area if best else inf
                self._running[seed] = seed, Tune(self._spec, None, below, seed, tuning.FACTORY_EFFORT)
            else:
                line, design = self._population.check_out(number).design
                self._running[seed] = number, Tune(self._spec, line, design.area, seed, tuning.FACTORY_EFFORT)
        return [Job(seed, "lines", 1.0, task, tuning.FACTORY_EFFORT) for seed, (_, task) in self._running.items()]

    def learn(self, job: Job, outcome: list[Found]) -> None:
        assert isinstance(job.task, Tune)
        number, _ = self._running.pop(job.task.seed)
        self._done, self._stale = self._done + 1, self._stale + 1
        for found in outcome:
            self.add(number, found)


def find_factory(
    spec: FactorySpec, options: Options, join: bool, progress: Callable[[Box | None, float], None]
) -> Result:
    """Search for a small factory.

    With `join`, a shape that has no order is still made, if sub-assemblies can make it.
    """
    lines, told = _LineSearch(spec, rng := random.Random(options.seed)), None

    def report() -> None:
        nonlocal told
        if options.on_design and lines.best and lines.best is not told:
            options.on_design(replace(told := lines.best, spec=spec.document))
        progress(lines.best.box if lines.best else None, budget.seconds_left)

    budget, (searching, trimming) = Budget(options.time_limit, report), tuning.FACTORY_PHASES
    if refusal := _without_an_order(spec, join, max(budget.deadline, budget.started + tuning.TO_FIND_AN_ORDER)):
        return refusal
    for _ in range(tuning.QUICK_TRIES * (len(spec.shape) <= tuning.QUICK_TILES)):
        if (found := finished(roomy_line(spec, rng), inf)) and passes(found.design, spec):
            lines.add(0, found)
            break
    if not budget.is_past(searching):
        with Session(budget, options.jobs) as session, budget.stoppable():
            session.run(lines, searching * budget.seconds - budget.elapsed)
    if not lines.best:
        why = budget.stopped_by or TIME_RAN_OUT
        return Result(Status.UNKNOWN, f"the shape can be put together, but {why} before a factory was laid out")
    design = replace(_trimmed(lines.best, spec, budget, trimming), spec=spec.document)
    passed, stock = certify(design, spec), len(spec.shape) * spec.copies
    return Result(
        Status.FEASIBLE,
        f"simulated {passed.summary}; not proven smallest",
        design,
        lower_bound=stock + 2 * isqrt(2 * stock) + 2,  # the tiles and three sides of a ring
        details={"table": passed.table, "clock": design.clock, "tiles": len(spec.shape), **passed.details},
    ).with_notes(*spec.notes)


def _without_an_order(spec: FactorySpec, join: bool, deadline: float) -> Result | None:
    stencil = Stencil(spec.shape, deadline)
    try:
        if stencil.has_order(stencil.whole):
            return None
    except OutOfTime:
        return Result(Status.UNKNOWN, "time ran out before an order of the tiles was found or ruled out")
    message, details = "no order of adding one tile at a time makes this shape", dict[str, object](assumes=_ASSUMES)
    if knot := stencil.knot(stencil.whole):
        details["knot"] = [list(stencil.cells[tile]) for tile in bits(knot)]
    with suppress(OutOfTime):
        if stencil.can_be_made(stencil.whole):
            if join:
                return None
            message += ". Two sub-assemblies can make it; add --join"
    return Result(Status.IMPOSSIBLE, message, scope=ONE_AT_A_TIME, details=details)


def _trimmed(design: Workspace, spec: FactorySpec, budget: Budget, until: float) -> Workspace:
    """The design without each row and column that it can spare, until this part of the budget has gone."""
    with budget.stoppable():
        for axis in sorted((0, 1), key=design.box.__getitem__):
            stocked = {(tile.x, tile.y)[axis] for tile in design.pieces}
            for line in reversed(range(1, design.box[axis] - 1)):
                if not budget.is_past(until) and line not in stocked:
                    design = smaller if passes(smaller := without_line(design, axis, line), spec) else design
    return design
