"""The census of a counter's boxes, from the smallest up, in ranges of grids."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product
from math import ceil, inf, log2
from typing import NamedTuple

from psynth.builders.counters.demands import Demand
from psynth.kernels import Kernel
from psynth.model.errors import EngineError
from psynth.model.geometry import Box
from psynth.model.placing import filled_up
from psynth.model.specs import CounterSpec
from psynth.model.workspace import Workspace
from psynth.proofs import census
from psynth.proofs.census import Census, Cycles
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import smallest_box
from psynth.solvers import AUTO
from psynth.synth import tuning
from psynth.synth.census import NARROW_WORD
from psynth.synth.census.costs import seconds_for
from psynth.synth.methods.base import Method
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


class Part(NamedTuple):
    box: Box
    grids: range


class Taken(NamedTuple):
    """The cycles of each part that holds no counter, up to the first that does."""

    cycles: list[Cycles]
    design: Workspace | None = None


@dataclass(frozen=True)
class TakeCensus:
    spec: CounterSpec
    parts: tuple[Part, ...]

    def warm_up(self) -> None:
        for box, _ in self.parts:
            (Kernel.CENSUS if (box.width - 2) * (box.height - 2) <= NARROW_WORD else Kernel.WIDE_CENSUS).load()

    def run(self) -> Taken:
        from psynth.synth.census.boxes import BoxCensus

        cycles: list[Cycles] = []
        for box, grids in self.parts:
            (taken := BoxCensus(self.spec, box, [Demand.of(self.spec)])).run(grids)
            for _, design in taken.designs():
                return Taken(cycles, design)
            cycles.append(taken.cycles)
        return Taken(cycles)


class TakingCensus(Method[Search]):
    """The method that takes a census of box after box.

    Its own facts are the ranges that it has tried, in the ledger of the search's aim.
    """

    name = "census"
    _applies = False

    def begin(self) -> None:
        if not census.applies(spec := self.search.first_aim):
            return
        self._spec, self._own, self._applies = spec, self.search.ledger_for(spec), self.search.options.solver == AUTO
        self._waiting, self._beyond = _climb(spec, self._own)
        self._tasks: list[TakeCensus] = []
        self._note_empty_boxes()

    def _note_empty_boxes(self) -> None:
        while self._waiting and not self._gaps(box := self._waiting[0]):
            cycles = dict(self._own.tried[box].cycles)
            self.search.add_census(self._waiting.pop(0), Census(self._spec.particles, self._spec.sliders, cycles))

    def _gaps(self, box: Box) -> list[range]:
        return list(self._own.tried[box].gaps(census.grids_of(self._spec, box)))

    def _open(self) -> list[Box]:
        return [box for box in self._waiting if box.area < self.search.area_to_beat]

    @property
    def is_done(self) -> bool:
        """Whether nothing that the aim allows can be better than what the search has."""
        return self._applies and not self._open() and self._beyond >= self.search.area_to_beat

    def seconds_needed(self) -> float:
        """The core-seconds that it needs to be done."""
        if not self._applies or self._beyond < self.search.area_to_beat:
            return inf
        return sum(self._seconds(Part(box, gap)) for box in self._open() for gap in self._gaps(box))

    def seconds_to_raise_the_bound(self) -> float:
        """The core-seconds for all the boxes of the least area that is open, from their start."""
        boxes = self._open()
        return sum(seconds_for(self._spec, box) for box in boxes if box.area == boxes[0].area)

    def _seconds(self, part: Part) -> float:
        return seconds_for(self._spec, part.box) * len(part.grids) / census.grids_of(self._spec, part.box)

    def is_ready(self) -> bool:
        return self._applies and bool(self._open())

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        self._tasks = [task for task in self._tasks if task.parts[0].box.area < self.search.area_to_beat]
        begun = {part for task in self._tasks for part in task.parts}
        bundles = self._bundled(part for box in self._open() for part in self._parts(box) if part not in begun)
        self._tasks += [TakeCensus(self._spec, parts) for parts in islice(bundles, max(0, slots - len(self._tasks)))]
        return [Job(task.parts, "grids", 1.0, task) for task in self._tasks]

    def _parts(self, box: Box) -> Iterator[Part]:
        parts = min(tuning.MOST_CENSUS_PARTS, max(1.0, seconds_for(self._spec, box) / tuning.CENSUS_EFFORT))
        size = max(1, census.grids_of(self._spec, box) >> ceil(log2(parts)))
        return (Part(box, gap[at : at + size]) for gap in self._gaps(box) for at in range(0, len(gap), size))

    def _bundled(self, parts: Iterator[Part]) -> Iterator[tuple[Part, ...]]:
        """Small boxes go together, since a task takes longer to start than they do to count."""
        bundle: list[Part] = []
        for part in parts:
            bundle.append(part)
            if sum(map(self._seconds, bundle)) >= tuning.CENSUS_EFFORT / 2:
                yield tuple(bundle)
                bundle = []
        yield from [tuple(bundle)] * bool(bundle)

    def learn(self, job: Job, taken: Taken) -> None:
        task = job.task
        assert isinstance(task, TakeCensus)
        self._tasks = [other for other in self._tasks if other != task]
        for part, cycles in zip(task.parts, taken.cycles):
            self._own.add_tried(*part, cycles)
        if taken.design and not self.search.offer(filled_up(taken.design, self._own.region.least), self._spec):
            raise EngineError("the census found a counter that its spec does not allow, which is a bug")
        self._note_empty_boxes()


def _climb(spec: CounterSpec, ledger: Ledger) -> tuple[list[Box], float]:
    """The boxes that a census can take, each after all that fit in it; and the area of the first that it cannot.

    Of two with one area the wider comes first, as it has more room for sliders.
    """
    region, side = ledger.region, census.MOST_CELLS + 3
    least = smallest_box(spec) if region.monotone else region.least
    most = region.most or Box(least.width + side, least.height + side)
    sides = (range(low, min(high, low + side) + 1) for low, high in zip(least, most))
    boxes = sorted((Box(*size) for size in product(*sides)), key=lambda box: (box.area, box.height))
    beyond = next((place for place, box in enumerate(boxes) if not census.can_take(spec, box)), None)
    return boxes[:beyond], inf if beyond is None else boxes[beyond].area
