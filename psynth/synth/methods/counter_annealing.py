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
from psynth.kernels import Kernel
from psynth.model.errors import EngineError
from psynth.model.geometry import Box
from psynth.model.specs import ANY_NUMBER, CounterSpec
from psynth.model.workspace import Workspace
from psynth.solvers import ANNEAL, AUTO
from psynth.synth import tuning
from psynth.synth.annealing.counters.precursors import can_aim_at, is_coded
from psynth.synth.annealing.counters.sketches import Populations, Sketch
from psynth.synth.annealing.limits import MOST_PIECES, WORD
from psynth.synth.methods.base import Method
from psynth.synth.methods.crowds import AnnealCrowd, CrowdOutcome, Crowds
from psynth.synth.population import Population
from psynth.synth.state.pieces import CounterSearch
from psynth.workers.scheduler import Job, Spent


class CounterOutcome(NamedTuple):
    populations: Populations
    design: Workspace | None  # the target's, if it has become smaller


@dataclass(frozen=True)
class AnnealCounter:
    """A task: for about `effort` seconds, look for a design for the target of less than `below` area."""

    spec: CounterSpec
    target: Demand
    populations: Populations
    below: float
    finding: float  # the share of the walks that look for new designs, and do not shrink those that there are
    seed: int
    effort: float

    def warm_up(self) -> None:
        Kernel.COUNTER_ANNEALER.load()

    def run(self) -> CounterOutcome:
        from psynth.synth.annealing.counters.walks import CounterAnnealer

        spec, target, rng = self.spec, self.target, random.Random(self.seed)
        annealer = CounterAnnealer(spec, self.seed, self.populations.copy())
        while annealer.seconds < self.effort:
            is_new = not annealer.populations.get(target) or rng.random() < self.finding
            (annealer.find if is_new else annealer.shrink)(target)
        best = min(annealer.populations.get(target, ()), key=lambda sketch: sketch.box.area, default=None)
        if best is None or best.box.area >= self.below:
            return CounterOutcome(annealer.populations, None)
        return CounterOutcome(annealer.populations, _design_of(best, spec, target))


def _design_of(sketch: Sketch, spec: CounterSpec, target: Demand) -> Workspace:
    if (design := showing(sketch.workspace(spec.clock, spec.cycles), target)) is None:
        raise EngineError("annealing took a layout for a counter that does not show its code, which is a bug")
    return design


class _Work(NamedTuple):
    target: Demand
    kind: type[AnnealCounter] | type[AnnealCrowd]


class CounterAnnealing(Method[CounterSearch]):
    """The method that anneals a counter.

    Its *targets* are the whole, each part, and each *group* of the first few parts. It never ends by itself.

    Every job has a fixed amount of work, so with one slot a seed fixes the whole sequence of its designs.
    """

    name = "annealing"
    _applies = False

    def aim(self) -> CounterSpec | None:
        return self.search.first_aim

    def begin(self) -> None:
        search, spec = self.search, self.aim()
        if spec not in search.divisions or search.options.solver not in (AUTO, ANNEAL):
            return
        assert spec
        # Parts have pieces of their own, so they are annealed only where there may be any number.
        is_free = spec.particles == ANY_NUMBER and spec.sliders in (range(1), ANY_NUMBER) and not spec.bounds.template
        self._division = search.divisions[spec] if is_free else None
        self._spec, self._rng = spec, random.Random(search.options.seed)
        self._whole, self._parts = Demand.of(spec), self._division.demands if self._division else []
        firsts = range(1, min(len(self._parts), tuning.MOST_GROUPS))
        self._groups = {count: joined(self._parts[:count]) for count in firsts} | {len(self._parts): self._whole}
        self._runs = {range(number, number + 1): part for number, part in enumerate(self._parts)}
        self._runs |= {range(count): group for count, group in self._groups.items() if count}
        self._best: dict[Demand, Workspace] = {}
        self._populations = Populations()
        self._idle: dict[_Work, float] = defaultdict(float)  # its seconds since it last gained
        self._tasks: list[AnnealCounter | AnnealCrowd] = []
        self._crowds = Crowds(spec, self._rng)
        self._in_use = {self._whole, *self._parts}
        for run, plan in self._division.plans.items() if self._division else ():
            if (target := self._runs.get(run)) and can_aim_at(target) and plan.design:
                self.add(target, side_by_side([(plan.demand, plan.design)], target))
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
                self._populations.add(demand, Sketch.of(design))

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        weights = {_Work(target, AnnealCounter): weight for target, weight in self._targets()}
        if spent.get("walks", 0.0) > tuning.HEAD_START:
            crowded = {work: weight for work, weight in weights.items() if self._boxes_to_crowd(work.target)}
            weights |= {
                work._replace(kind=AnnealCrowd): tuning.CROWD_WEIGHT * weight for work, weight in crowded.items()
            }
        effort = tuning.COUNTER_EFFORT
        while len(self._tasks) < slots:
            work = min(weights, key=lambda work: (self._idle[work] + effort) / weights[work])
            self._idle[work] += effort
            self._tasks.append((self._grow if work.kind is AnnealCounter else self._crowd_task)(work.target, effort))
        return [Job(task.seed, "walks", 1.0, task, task.effort) for task in self._tasks]

    def _area(self, target: Demand) -> float:
        return self._best[target].area if target in self._best else inf

    def _grow(self, target: Demand, effort: float) -> AnnealCounter:
        populations = self._populations.copy()
        finding = tuning.FINDING * self._can_find(target)
        return AnnealCounter(
            self._spec, target, populations, self._area(target), finding, self._rng.getrandbits(63), effort
        )

    def _crowd_task(self, target: Demand, effort: float) -> AnnealCrowd:
        return self._crowds.task(target, self._boxes_to_crowd(target), list(self._populations.get(target, ())), effort)

    def _boxes_to_crowd(self, target: Demand) -> dict[Box, float]:
        if not (self._can_find(target) and self._crowds.suits(target)):
            return {}
        return self._crowds.boxes(tuning.LEAST_CROWDED_AREA, self._area(target))

    def _can_find(self, target: Demand) -> bool:
        is_joint = len(self._parts) > 1 and target not in self._parts and is_coded(target)
        return not is_joint or target.period <= tuning.MOST_COUNTS_TO_FIND_JOINTLY

    def _targets(self) -> Iterator[tuple[Demand, float]]:
        for target in dict.fromkeys([self._whole, *self._parts, *self._groups.values()]):
            if can_aim_at(target) and (self._populations.get(target) or self._can_find(target)):
                weight = 1.0 if target in self._in_use else tuning.RUNNER_UP
                if target == self._whole:
                    weight = tuning.WHOLE_WEIGHT if self._can_find(target) else 1.0
                yield target, weight * min(self._area(target), tuning.MOST_WEIGHED_AREA)

    def learn(self, job: Job, outcome: Any) -> None:
        self._tasks = [other for other in self._tasks if other is not job.task]
        if isinstance(job.task, AnnealCounter):
            self._take_grown(job.task, outcome)
        elif isinstance(job.task, AnnealCrowd):
            self._take_crowd(job.task, outcome)

    def _take_crowd(self, task: AnnealCrowd, outcome: CrowdOutcome) -> None:
        self._crowds.put_down(task, outcome.crowd)
        target = task.target
        if outcome.found:
            self._populations.add(target, outcome.found)
            self._gain(_Work(target, AnnealCrowd), _design_of(outcome.found, self._spec, target))

    def _take_grown(self, task: AnnealCounter, grown: CounterOutcome) -> None:
        for demand, theirs in grown.populations.items():
            given = task.populations.get(demand, Population())
            self._populations.setdefault(demand, Population()).absorb(given, theirs)
        if grown.design:
            self._gain(_Work(task.target, AnnealCounter), grown.design)

    def _gain(self, work: _Work, design: Workspace) -> None:
        if design.area < self._area(work.target):
            self._idle[work] /= 2
            self.add(work.target, design)
            self._combine()

    def _combine(self) -> None:
        """Offer the best whole, and start each group from the one before it beside its own last part."""
        best, parts, runs = self._best, self._parts, []
        for count, group in self._groups.items():
            pair = [self._groups.get(count - 1), *parts[count - 1 : count]]
            designs = [(demand, best[demand]) for demand in pair if demand and demand in best]
            if len(designs) == 2 and can_aim_at(group) and sum(design.area for _, design in designs) <= WORD * WORD:
                self.add(group, side_by_side(designs, group))
        if division := self._division:
            for run, target in ((run, target) for run, target in self._runs.items() if target in best):
                division.add(run, target, best[target])
            runs = division.best_runs()
            self._in_use = {self._runs[run] for run in runs if run in self._runs}
            if (used := division.parts(runs)) and (design := assembled(used, self._spec)):
                self._offer(design)
        if self._whole in best and len(runs) != 1:
            self._offer(assembled([(self._whole, best[self._whole])], self._spec) or best[self._whole])


class LastResortAnnealing(CounterAnnealing):
    """Annealing with more particles than the default, where --auto is off and no closed form has so few."""

    name = "annealing, any particles"

    def aim(self) -> CounterSpec | None:
        return None if self.search.wide == self.search.first_aim else self.search.wide
