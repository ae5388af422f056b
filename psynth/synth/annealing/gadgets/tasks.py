"""A second or so of annealing, as a task: looking for a new gadget, or shrinking a known one."""

import random
from dataclasses import dataclass
from math import exp, inf, log
from typing import TYPE_CHECKING, NamedTuple

from psynth.kernels import Kernel
from psynth.model.geometry import Box
from psynth.model.specs import GadgetSpec
from psynth.model.workspace import Workspace
from psynth.proofs.region import Region
from psynth.synth import tuning
from psynth.synth.annealing.gadgets import least_box
from psynth.synth.annealing.gadgets.symmetries import Group, is_square
from psynth.synth.annealing.limits import WORD
from psynth.synth.finishing.tidy import shrunk

if TYPE_CHECKING:
    from psynth.synth.annealing.gadgets.walks import Found


class Family(NamedTuple):
    """A gadget that walks with these symmetries go on from: the kernel's own record, or with no symmetry a design."""

    spec: GadgetSpec
    group: Group
    start: bytes | Workspace
    area: int


class Annealed(NamedTuple):
    """The outcome of a task. `design` is tidied, and is given only if it may beat the best."""

    family: Family | None = None
    design: Workspace | None = None


@dataclass(frozen=True)
class Anneal:
    """A task that anneals a gadget.

    With no `start` it looks for a gadget, and shrinks what it finds. `best` is the area to beat, if there is one.

    One that `adapts` looks for its gadget from a `start` that was made for another resident.
    """

    spec: GadgetSpec
    group: Group
    start: bytes | Workspace | None
    best: int | None
    seed: int
    adapts: bool = False

    def warm_up(self) -> None:
        Kernel.GADGET_ANNEALER.load()

    def run(self) -> Annealed:
        from psynth.synth.annealing.gadgets.walks import walked

        spec, group, rng, start, found = self.spec, self.group, random.Random(self.seed), self.start, None
        if start is None or self.adapts:
            found = self._first(rng)
            start = found.layout if found else None
        seconds = tuning.GADGET_LATER_WALK
        for _ in range(round(tuning.GADGET_EFFORT / seconds) if start and not spec.bounds.size else 0):
            assert start
            found = walked(spec, group, start, _work(seconds), rng.getrandbits(63), _settings(rng, True)) or found
            start = found.layout if found else start
        if not found:
            return Annealed()
        # Tidying may drop a line or two, which the symmetries would not let go.
        may_win = self.best is None or Box(*(side - 1 for side in found.design.box)).area < self.best
        return Annealed(
            Family(spec, group, found.layout, found.design.area), shrunk(found.design, spec) if may_win else None
        )

    def _first(self, rng: random.Random) -> "Found | None":
        from psynth.synth.annealing.gadgets.walks import walked

        spec, group = self.spec, self.group
        seconds = tuning.GADGET_LATER_WALK if self.adapts else tuning.GADGET_FIRST_WALK
        seconds *= max(1.0, len(spec.transitions) / len(group))
        for _ in range(max(1, round(tuning.GADGET_EFFORT / seconds))):
            start = self.start or self._box(rng)
            if found := walked(spec, group, start, _work(seconds), rng.getrandbits(63), _settings(rng, False)):
                return found
        return None

    def _box(self, rng: random.Random) -> Box:
        spec, (first, each_port, each_state) = self.spec, tuning.GADGET_SIDE
        lengths = first + each_port * len(spec.ports) + each_state * (len(spec.merged()[0]) - 2)
        typical = min(lengths * (1 + spec.robot.area**0.5), (self.best or inf) ** 0.5)
        side = min(WORD, round(typical * rng.uniform(*tuning.GADGET_ROOM)))
        box = Region.of_any_formula(spec).clipped(Box(*(max(side, least) for least in least_box(spec))))
        return Box(min(box), min(box)) if is_square(self.group) else Box(*(min(WORD, each) for each in box))


def _work(seconds: float) -> int:
    return int(seconds * tuning.GADGET_WORK_A_SECOND)


def _settings(rng: random.Random, shrinks: bool) -> dict[str, float]:
    from psynth.synth.annealing.gadgets import memory

    def drawn(low: float, high: float) -> float:
        return exp(rng.uniform(log(low), log(high)))

    names = *memory.COSTS, *memory.REWARDS, *memory.HALF_REWARDS, *memory.CHANGES
    values = *tuning.GADGET_COSTS, *tuning.GADGET_REWARDS, *tuning.GADGET_HALF_REWARDS, *tuning.GADGET_CHANGES
    return dict(zip(names, values, strict=True)) | {
        "temperature": drawn(*tuning.GADGET_TEMPERATURE),
        "idle_density": drawn(*tuning.GADGET_DENSITIES[shrinks]),
        "area_cost": drawn(*tuning.GADGET_AREA_COST),
        "patience": int(drawn(*tuning.GADGET_PATIENCE)) * shrinks,
    }
