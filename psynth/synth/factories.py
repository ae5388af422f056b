"""The search for a small factory: many lines are tried, the best few are varied, and the winner is trimmed."""

import random
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import inf, isqrt

from psynth.factories.orders import OutOfTime, Stencil, bits
from psynth.factories.tuning import Found, Tune, finished, roomy_line
from psynth.model.geometry import Box
from psynth.model.results import Result, Status
from psynth.model.specs import FactorySpec
from psynth.model.workspace import Workspace
from psynth.synth import tuning
from psynth.synth.finishing.tidy import without_line
from psynth.synth.options import Options
from psynth.verifier.checks import certify, passes
from psynth.workers.scheduler import Job, Spent
from psynth.workers.session import Session

ONE_AT_A_TIME = "one tile at a time"
_ASSUMES = "each tile slides in along a straight lane, and bonds to the first unlike tile that it comes beside"


class _Families:
    """A *family* is a design and the better variants that follow from it."""

    def __init__(self, spec: FactorySpec, rng: random.Random) -> None:
        self._spec, self._rng = spec, rng
        self._families: dict[int, Found] = {}
        self._running: dict[int, tuple[int, Tune]] = {}
        self._done = self._stale = 0

    @property
    def best(self) -> Workspace | None:
        return next((found.design for found in self._families.values()), None)

    def add(self, family: int, found: Found) -> None:
        if not self.best or found.design.area < self.best.area:
            self._stale = 0
        if family not in self._families or found.design.area <= self._families[family].design.area:
            ranked = sorted((self._families | {family: found}).items(), key=lambda item: item[1].design.area)
            self._families = dict(ranked[: tuning.FAMILIES])

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        if self.best and self._stale > max(tuning.FACTORY_PATIENCE, self._done // 2):
            return []
        while len(self._running) < slots:
            seed, best = self._rng.getrandbits(63), self.best
            if not best or self._rng.random() < tuning.NEW_LINES:
                below = tuning.NEW_IS_KEPT_WITHIN * best.area if best else inf
                self._running[seed] = seed, Tune(self._spec, None, below, seed, tuning.FACTORY_EFFORT)
            else:
                family = list(self._families)[int(len(self._families) * self._rng.random() ** 2)]
                line, design = self._families[family]
                self._running[seed] = family, Tune(self._spec, line, design.area, seed, tuning.FACTORY_EFFORT)
        return [Job(seed, "lines", 1.0, task, tuning.FACTORY_EFFORT) for seed, (_, task) in self._running.items()]

    def learn(self, job: Job, outcome: list[Found]) -> None:
        assert isinstance(job.task, Tune)
        family, _ = self._running.pop(job.task.seed)
        self._done, self._stale = self._done + 1, self._stale + 1
        for found in outcome:
            self.add(family, found)


def find_factory(
    spec: FactorySpec, options: Options, join: bool, progress: Callable[[Box | None, float], None]
) -> Result:
    """With `join`, a shape that has no order is still made, if sub-assemblies can make it."""
    started = time.monotonic()
    deadline, rng = started + options.time_limit, random.Random(options.seed)
    if refusal := _without_an_order(spec, join, max(deadline, started + tuning.TO_FIND_AN_ORDER)):
        return refusal
    families = _Families(spec, rng)
    for _ in range(tuning.QUICK_TRIES * (len(spec.shape) <= tuning.QUICK_TILES)):
        if (found := finished(roomy_line(spec, rng), inf)) and passes(found.design, spec):
            families.add(0, found)
            break

    told: Workspace | None = None

    def tick() -> None:
        nonlocal told
        if options.on_design and families.best and families.best is not told:
            options.on_design(replace(told := families.best, spec=spec.document))
        progress(families.best.box if families.best else None, max(0.0, deadline - time.monotonic()))

    stopped_by, is_interrupted = "time ran out", False
    until, trimming_ends = (started + part * options.time_limit for part in tuning.FACTORY_PHASES)
    if time.monotonic() < until:
        with Session(until, options.jobs) as session:
            session.run(families, tick)
        stopped_by, is_interrupted = session.stopped_by or stopped_by, session.interrupted
    if not families.best:
        return Result(Status.UNKNOWN, f"the shape can be put together, but {stopped_by} before a factory was laid out")
    design = _trimmed(families.best, spec, started if is_interrupted else trimming_ends)
    design = replace(design, spec=spec.document)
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


def _trimmed(design: Workspace, spec: FactorySpec, deadline: float) -> Workspace:
    """Without each row and column that holds no tile, if it still passes."""
    with suppress(KeyboardInterrupt):
        for axis in sorted((0, 1), key=design.box.__getitem__):
            stocked = {(tile.x, tile.y)[axis] for tile in design.pieces}
            for line in reversed(range(1, design.box[axis] - 1)):
                if time.monotonic() < deadline and line not in stocked:
                    design = smaller if passes(smaller := without_line(design, axis, line), spec) else design
    return design
