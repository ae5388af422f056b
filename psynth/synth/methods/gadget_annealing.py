"""Annealing a gadget: new families under each group of its symmetries, and old ones made smaller."""

import random
from collections import Counter

from psynth.model.specs import GadgetSpec
from psynth.solvers import ANNEAL, AUTO
from psynth.synth import tuning
from psynth.synth.annealing.gadgets import can_anneal
from psynth.synth.annealing.gadgets.symmetries import Group, groups_for, is_square, no_symmetry
from psynth.synth.annealing.gadgets.tasks import Anneal, Annealed, Family, LoadKernel
from psynth.synth.annealing.limits import WORD
from psynth.synth.methods.base import Method
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


class GadgetKernel(Method[Search]):
    """One task compiles it, and not every walk at once."""

    name = "loading the annealer"
    is_loaded = False

    def is_ready(self) -> bool:
        return not self.is_loaded

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        return [Job("kernel", "kernel", 1.0, LoadKernel())]

    def learn(self, job: Job, outcome: bool) -> None:
        self.is_loaded = True


class GadgetAnnealing(Method[Search]):
    """Every job has a fixed amount of work, so with one slot a seed fixes the whole sequence of results."""

    name = "annealing"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        spec = search.ledger.spec
        assert isinstance(spec, GadgetSpec)
        self._spec, self._rng = spec, random.Random(search.options.seed)
        self._applies = search.options.solver in (AUTO, ANNEAL) and can_anneal(spec)
        region = search.ledger.region
        has_square = region.most is None or max(region.least) <= min(region.most)
        self._groups = [group for group in groups_for(spec) if has_square or not is_square(group)]
        self._tries: Counter[Group] = Counter()
        self._areas: dict[Group, list[int]] = {group: [] for group in self._groups}  # of the families that it began
        self._families: dict[int, Family] = {}  # by the seed of the task that began each
        self._in_vain: Counter[int] = Counter()
        self._tasks: dict[int, Anneal] = {}  # by the family that each works on, or may begin
        self._copied: int | None = None

    def is_ready(self) -> bool:
        return self._applies

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        best = self.ledger.best
        if best and best.area != self._copied and max(best.box) <= WORD:
            self._copied = best.area
            self._families[self._rng.getrandbits(63)] = Family(no_symmetry(self._spec), best, best.area)
        while len(self._tasks) < slots:
            self._add_task()
        return [Job(task.seed, "walks", 1.0, task, tuning.GADGET_EFFORT) for task in self._tasks.values()]

    def _add_task(self) -> None:
        rng, best, seed = self._rng, self.ledger.best_area, self._rng.getrandbits(63)
        idle = [number for number in self._families if number not in self._tasks]
        if idle and rng.random() > tuning.GADGET_FINDING:
            (number,) = rng.choices(idle, list(map(self._promise, idle)))
            self._tasks[number] = Anneal(self._spec, *self._families[number][:2], best, seed)
        else:
            (group,) = rng.choices(self._groups, list(map(self._weight, self._groups)))
            self._tasks[seed] = Anneal(self._spec, group, None, best, seed)

    def _nearness(self, area: int) -> float:
        return min(1.0, (self.ledger.best_area or area) / area) ** tuning.GADGET_FONDNESS

    def _promise(self, number: int) -> float:
        return self._nearness(self._families[number].area) / (1 + self._in_vain[number]) ** 2

    def _weight(self, group: Group) -> float:
        """More symmetry leaves less to find. After that, what counts is how often it has come near the best."""
        prior = (len(group) / len(self._groups[0])) ** tuning.SYMMETRY_FONDNESS
        return (prior + sum(map(self._nearness, self._areas[group]))) / (tuning.SYMMETRY_PATIENCE + self._tries[group])

    def learn(self, job: Job, outcome: Annealed) -> None:
        task = job.task
        assert isinstance(task, Anneal)
        number = next(number for number, each in self._tasks.items() if each.seed == task.seed)
        del self._tasks[number]
        family, old = outcome.family, self._families.get(number)
        if task.start is None:
            self._tries[task.group] += 1
            self._areas[task.group] += [family.area] if family else []
        self._in_vain[number] = 0 if family and not (old and old.area <= family.area) else self._in_vain[number] + 1
        if family:
            self._families[number] = family
        if len(self._families) > tuning.GADGET_FAMILIES:
            del self._families[min(self._families, key=self._promise)]
        if outcome.design:
            self.ledger.add_design(outcome.design)
