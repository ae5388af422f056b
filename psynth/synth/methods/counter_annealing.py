"""Annealing a counter as a whole and in parts, and putting the best of those together."""

import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

from psynth.builders.counters.assembling import assembled, side_by_side
from psynth.builders.counters.demands import Demand, joined
from psynth.builders.counters.showing import showing
from psynth.model.errors import EngineError
from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec
from psynth.model.workspace import Workspace
from psynth.proofs.census import ANY_NUMBER
from psynth.solvers import ANNEAL, AUTO
from psynth.synth import tuning
from psynth.synth.annealing.ladders import can_aim_at, is_coded
from psynth.synth.annealing.limits import MOST_PIECES, WORD
from psynth.synth.annealing.loading import LOAD_COUNTERS, LOAD_CROWDS
from psynth.synth.annealing.sketches import Pools, Sketch
from psynth.synth.methods.base import Method
from psynth.synth.methods.crowding import Crowds, Jostle, Jostled
from psynth.synth.state.pieces import CounterSearch
from psynth.workers.scheduler import Job, Spent


class Grown(NamedTuple):
    pools: Pools
    design: Workspace | None  # the target's, if it has become smaller


@dataclass(frozen=True)
class Grow:
    """For about `effort` seconds, look for a design for the target of less than `below` area."""

    spec: CounterSpec
    target: Demand
    pools: Pools
    below: float
    finding: float  # the share of the walks that look for new designs, and do not shrink those that there are
    seed: int
    effort: float

    def warm_up(self) -> None:
        LOAD_COUNTERS.warm_up()

    def run(self) -> Grown:
        from psynth.synth.annealing.counters import CounterAnnealer

        spec, target, rng = self.spec, self.target, random.Random(self.seed)
        annealer = CounterAnnealer(spec, self.seed, self.pools)
        while annealer.seconds < self.effort:
            is_new = not annealer.pools.get(target) or rng.random() < self.finding
            (annealer.find if is_new else annealer.shrink)(target)
        best = min(annealer.pools.get(target, ()), key=lambda sketch: sketch.box.area, default=None)
        if best is None or best.box.area >= self.below:
            return Grown(annealer.pools, None)
        return Grown(annealer.pools, _design_of(best, spec, target))


def _design_of(sketch: Sketch, spec: CounterSpec, target: Demand) -> Workspace:
    if (design := showing(sketch.workspace(spec.clock, spec.cycles), target)) is None:
        raise EngineError("annealing took a layout for a counter that does not show its code, which is a bug")
    return design


class _Work(NamedTuple):
    target: Demand
    kind: type[Grow] | type[Jostle]


class CounterAnnealing(Method[CounterSearch]):
    """Its *targets* are the whole, each part, and each *group* of the first few parts. It never ends by itself.

    Every job has a fixed amount of work, so with one slot a seed fixes the whole sequence of its designs.
    """

    name = "annealing"
    _applies = _has_crowds = False

    def aim(self) -> CounterSpec | None:
        return self.search.first_aim

    def begin(self) -> None:
        search, spec = self.search, self.aim()
        if spec not in search.parts or search.options.solver not in (AUTO, ANNEAL):
            return
        assert spec
        # Parts have pieces of their own, so they are annealed only where there may be any number.
        is_free = spec.particles == ANY_NUMBER and spec.sliders in (range(1), ANY_NUMBER) and not spec.bounds.template
        parts = search.parts[spec] if is_free else []
        self._spec, self._rng = spec, random.Random(search.options.seed)
        self._whole, self._parts = Demand.of(spec), [demand for demand, _ in parts]
        firsts = range(1, min(len(parts), tuning.MOST_GROUPS))
        self._groups = {count: joined(self._parts[:count]) for count in firsts} | {len(parts): self._whole}
        self._best: dict[Demand, Workspace] = {}
        self._pools: Pools = {}
        self._idle: dict[_Work, float] = defaultdict(float)  # its seconds since it last gained
        self._tasks: list[Grow | Jostle] = []
        self._crowds = Crowds(spec, self._rng)
        self._in_use = {self._whole, *self._parts}
        for demand, design in parts:
            self.add(demand, design)
        self._combine()
        if saved := search.ledger_for(spec).best:
            self.add(self._whole, saved)
        is_small = spec.particles[0] + spec.sliders[0] <= MOST_PIECES and max(self.ledger.region.least) <= WORD
        self._applies = (is_small or bool(spec.bounds.size)) and any(self._targets())

    def is_ready(self) -> bool:
        return self._applies

    def _offer(self, design: Workspace) -> None:
        self.search.offer(design, self._spec)

    def add(self, demand: Demand, design: Workspace) -> None:
        if demand not in self._best or design.area < self._best[demand].area:
            self._best[demand] = design
            if can_aim_at(demand) and max(design.box) <= WORD and len(design.pieces) <= MOST_PIECES:
                self._pools.setdefault(demand, {}).setdefault(Sketch.of(design), 0)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        weights = {_Work(target, Grow): weight for target, weight in self._targets()}
        crowded = {work: weight for work, weight in weights.items() if self._boxes_to_crowd(work.target)}
        if self._has_crowds:
            weights |= {work._replace(kind=Jostle): tuning.CROWD_WEIGHT * weight for work, weight in crowded.items()}
        first, longest = tuning.COUNTER_EFFORT
        while len(self._tasks) < slots:
            work = min(weights, key=lambda work: (self._idle[work] + first) / weights[work])
            effort = min(longest, first + self._idle[work] / 2)
            self._idle[work] += effort
            self._tasks.append((self._grow if work.kind is Grow else self._jostle)(work.target, effort))
        jobs = [Job(task.seed, "walks", 1.0, task, task.effort) for task in self._tasks]
        is_due = bool(crowded) and not self._has_crowds and spent.get("walks", 0.0) > tuning.CROWDS_AFTER
        return jobs + [Job("load", "load", inf, LOAD_CROWDS, 0.0)] * is_due

    def _area(self, target: Demand) -> float:
        return self._best[target].area if target in self._best else inf

    def _grow(self, target: Demand, effort: float) -> Grow:
        pools = {demand: dict(pool) for demand, pool in self._pools.items()}
        finding = tuning.FINDING * self._can_find(target)
        return Grow(self._spec, target, pools, self._area(target), finding, self._rng.getrandbits(63), effort)

    def _jostle(self, target: Demand, effort: float) -> Jostle:
        return self._crowds.task(target, self._boxes_to_crowd(target), list(self._pools.get(target, ())), effort)

    def _boxes_to_crowd(self, target: Demand) -> dict[Box, float]:
        if not (self._can_find(target) and self._crowds.suits(target)):
            return {}
        return self._crowds.boxes(tuning.LEAST_CROWDED_AREA, self._area(target))

    def _can_find(self, target: Demand) -> bool:
        is_joint = len(self._parts) > 1 and target not in self._parts and is_coded(target)
        return not is_joint or target.period <= tuning.MOST_COUNTS_TO_FIND_JOINTLY

    def _targets(self) -> Iterator[tuple[Demand, float]]:
        for target in dict.fromkeys([self._whole, *self._parts, *self._groups.values()]):
            if can_aim_at(target) and (self._pools.get(target) or self._can_find(target)):
                weight = 1.0 if target in self._in_use else tuning.SPARE_WEIGHT
                if target == self._whole:
                    weight = tuning.WHOLE_WEIGHT if self._can_find(target) else 1.0
                unknown, most = tuning.WEIGHED_AREAS
                yield target, weight * (min(self._best[target].area, most) if target in self._best else unknown)

    def learn(self, job: Job, outcome: Any) -> None:
        self._tasks = [other for other in self._tasks if other is not job.task]
        if isinstance(job.task, Grow):
            self._take_grown(job.task, outcome)
        elif isinstance(job.task, Jostle):
            self._take_jostled(job.task, outcome)
        else:
            self._has_crowds = True

    def _take_jostled(self, task: Jostle, jostled: Jostled) -> None:
        self._crowds.put_down(task, jostled.crowd)
        target = task.target
        if jostled.found:
            self._pools.setdefault(target, {}).setdefault(jostled.found, 0)
            self._gain(_Work(target, Jostle), _design_of(jostled.found, self._spec, target))

    def _take_grown(self, task: Grow, grown: Grown) -> None:
        for demand, theirs in grown.pools.items():
            given, pool = task.pools.get(demand, {}), self._pools.get(demand, {})
            pool = {sketch: tries for sketch, tries in pool.items() if sketch in theirs or sketch not in given}
            pool |= {s: max(tries, pool.get(s, 0)) for s, tries in theirs.items() if s in pool or s not in given}
            smallest = min(pool, key=lambda sketch: sketch.box.area)
            kept = sorted(pool, key=lambda s: (s != smallest, (pool[s] + 2) * s.box.area**tuning.POOL_FONDNESS))[
                : tuning.POOL_SIZE
            ]
            self._pools[demand] = {sketch: pool[sketch] for sketch in kept}
        if grown.design:
            self._gain(_Work(task.target, Grow), grown.design)

    def _gain(self, work: _Work, design: Workspace) -> None:
        if design.area < self._area(work.target):
            self._idle[work] /= 2
            self.add(work.target, design)
            self._combine()

    def _combine(self) -> None:
        """Offer the best whole, and start each group from the one before it beside its own last part."""
        best, parts = self._best, self._parts
        for count, group in self._groups.items():
            if (before := self._groups.get(count - 1)) in best and before and can_aim_at(group):
                pair = [(before, best[before]), (parts[count - 1], best[parts[count - 1]])]
                if sum(design.area for _, design in pair) <= WORD * WORD:
                    self.add(group, side_by_side(pair, group))
        ways = [[group, *parts[count:]] for count, group in self._groups.items() if group in best]
        if way := min(ways, key=lambda way: sum(_inner_area(best[demand]) for demand in way), default=None):
            self._in_use = set(way)
            if design := assembled([(demand, best[demand]) for demand in way], self._spec):
                self._offer(design)
        if self._whole in best and way != [self._whole]:
            self._offer(assembled([(self._whole, best[self._whole])], self._spec) or best[self._whole])


class LastResortAnnealing(CounterAnnealing):
    """With more particles than the default, where --auto is off and no closed form has so few."""

    name = "annealing, any particles"

    def aim(self) -> CounterSpec | None:
        return None if self.search.wide == self.search.first_aim else self.search.wide


def _inner_area(design: Workspace) -> int:
    return (design.box.width - 1) * (design.box.height - 1)
