"""The tasks that anneal crowded counters, and the boxes in which they do."""

import random
from dataclasses import dataclass
from math import exp, log
from typing import NamedTuple

from psynth.builders.counters.demands import Demand
from psynth.kernels import Kernel
from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec
from psynth.proofs.census import MOST_CELLS
from psynth.proofs.region import largest_box
from psynth.synth import tuning
from psynth.synth.annealing.counters.precursors import is_coded
from psynth.synth.annealing.counters.sketches import Crowd, Sketch
from psynth.synth.census.rules import may_need_idle_pieces

_LANES = 32  # the most walks that a vector holds
_BOXES = [Box(w, h) for h in range(5, 11) for w in range(h, 3 * h) if (w - 2) * (h - 2) <= MOST_CELLS]


class CrowdOutcome(NamedTuple):
    crowd: Crowd
    found: Sketch | None


@dataclass(frozen=True)
class AnnealCrowd:
    spec: CounterSpec
    target: Demand
    crowd: Crowd
    is_warm_start: bool
    seed: int
    effort: float

    def warm_up(self) -> None:
        Kernel.CROWD_ANNEALER.load()

    def run(self) -> CrowdOutcome:
        from psynth.synth.annealing.counters.crowds import annealed

        return CrowdOutcome(*annealed(self.spec, self.target, self.crowd, self.seed, self.effort))


class Crowds:
    """The crowds that wait to be taken up again, for each target and box."""

    def __init__(self, spec: CounterSpec, rng: random.Random) -> None:
        self._spec, self._rng = spec, rng
        self._suited: dict[Demand, bool] = {}
        self._waiting: dict[tuple[Demand, Box], list[Crowd]] = {}

    def suits(self, target: Demand) -> bool:
        """Whether crowds can find the target. Its kernel sees neither hazards, nor that pieces are missing."""
        if target not in self._suited:
            is_free = self._spec.sliders[-1] > 0 and not (self._spec.bounds.template or self._spec.tilt_table)
            self._suited[target] = is_free and _is_plain(target) and not may_need_idle_pieces(self._spec, target)
        return self._suited[target]

    def boxes(self, least: int, best: float) -> dict[Box, float]:
        """Those of at least this area that would beat the best, with weights. Roomy ones yield sooner."""
        most = largest_box(self._spec)
        boxes = [box for box in _BOXES if least <= box.area < best and box.fits_in(most or box)]
        shape, spread = tuning.CROWD_SHAPE
        return {
            box: box.area**tuning.GREED * exp(-((log(box.width / box.height / shape) / spread) ** 2)) for box in boxes
        }

    def task(self, target: Demand, boxes: dict[Box, float], known: list[Sketch], effort: float) -> AnnealCrowd:
        """A task in one of these boxes.

        Its walks go on from where they were; or else are made for this once, from known designs cut to the box.
        """
        rng = self._rng
        (box,) = rng.choices(list(boxes), list(boxes.values()))
        crowd = Crowd(box, rng.uniform(*tuning.CROWD_TEMPERATURE), rng.uniform(*tuning.FREE_CELL_COST))
        near = [each for each in known if sum(abs(a - b) for a, b in zip(each.box, box)) <= tuning.WARM_START_LINES]
        if is_warm_start := bool(near) and rng.random() > tuning.FINDING:
            crowd = crowd._replace(walks=tuple(self._fitted(rng.choice(near), box).boards() for _ in range(_LANES)))
        elif waiting := self._waiting.get((target, box)):
            crowd = waiting.pop()
        return AnnealCrowd(self._spec, target, crowd, is_warm_start, rng.getrandbits(63), effort)

    def _fitted(self, sketch: Sketch, box: Box) -> Sketch:
        for axis in (0, 1):
            while sketch.box[axis] > box[axis]:
                sketch = sketch.without_line(axis, self._rng.randint(1, sketch.box[axis] - 2))
            while sketch.box[axis] < box[axis]:
                sketch = sketch.widened(axis, self._rng)
        return sketch

    def put_down(self, task: AnnealCrowd, crowd: Crowd) -> None:
        if not task.is_warm_start:
            self._waiting.setdefault((task.target, crowd.box), []).append(crowd)


def _is_plain(target: Demand) -> bool:
    """Short enough. And with a code, the kernel sees neither a shorter period nor two cells as one."""
    if target.period > tuning.MOST_CROWDED_COUNTS[not is_coded(target)]:
        return False
    columns, code = target.columns, target.code
    repeats = any(code == code[turn:] + code[:turn] for turn in range(1, len(code)))
    return not columns or (len(set(columns)) == len(columns) and not repeats)
