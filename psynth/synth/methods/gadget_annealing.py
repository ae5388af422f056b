"""Annealing a gadget: new families for each choice of residents and symmetries, and old ones made smaller."""

import random
from collections import Counter, defaultdict
from typing import NamedTuple

from psynth.model.specs import GadgetSpec
from psynth.solvers import ANNEAL, AUTO
from psynth.synth import tuning
from psynth.synth.annealing.gadgets import can_anneal
from psynth.synth.annealing.gadgets.symmetries import Group, groups_for, is_square, no_symmetry
from psynth.synth.annealing.gadgets.tasks import Anneal, Annealed, Family
from psynth.synth.annealing.limits import WORD
from psynth.synth.methods.base import Method
from psynth.synth.state.residents import GadgetSearch
from psynth.workers.scheduler import Job, Spent


class _Approach(NamedTuple):
    spec: GadgetSpec
    group: Group


class GadgetAnnealing(Method[GadgetSearch]):
    """Every job has a fixed amount of work, so with one slot a seed fixes the whole sequence of results."""

    name = "annealing"

    def __init__(self, search: GadgetSearch) -> None:
        super().__init__(search)
        self._rng = random.Random(search.options.seed)
        specs = filter(can_anneal, search.ledgers) if search.options.solver in (AUTO, ANNEAL) else ()
        self._approaches = [
            _Approach(spec, group) for spec in specs for group in groups_for(spec) if self._fits(spec, group)
        ]
        self._most_symmetries = max((len(each.group) for each in self._approaches), default=1)
        self._tries: Counter[_Approach] = Counter()
        self._areas: dict[_Approach, dict[int, int]] = defaultdict(dict)  # of each family that it began
        self._families: dict[int, Family] = {}  # by the seed of the task that began each
        self._in_vain: Counter[int] = Counter()
        self._tasks: dict[int, Anneal] = {}  # by the family that each works on, or may begin
        self._copied: int | None = None
        self._unadapted: list[Family] = []  # new ones, which have yet to try a shorter resident

    def _fits(self, spec: GadgetSpec, group: Group) -> bool:
        region = self.search.ledgers[spec].region
        return not is_square(group) or region.most is None or max(region.least) <= min(region.most)

    def _open(self) -> list[_Approach]:
        choices = self.search.open_choices()
        return [each for each in self._approaches if each.spec in choices]

    def is_ready(self) -> bool:
        return bool(self._open())

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        spec, best = self.ledger.spec, self.ledger.best
        if best and best.area != self._copied and max(best.box) <= WORD and isinstance(spec, GadgetSpec):
            self._copied = best.area
            self._families[self._rng.getrandbits(63)] = Family(spec, no_symmetry(spec), best, best.area)
        while len(self._tasks) < slots:
            self._add_task(self.ledger.best_area)
        return [Job(task.seed, "walks", 1.0, task, tuning.GADGET_EFFORT) for task in self._tasks.values()]

    def _add_task(self, best: int | None) -> None:
        rng, seed = self._rng, self._rng.getrandbits(63)
        idle = [number for number in self._families if number not in self._tasks]
        if self._unadapted:
            self._adapt(self._unadapted.pop(), -1, best, seed)
        elif idle and rng.random() > tuning.GADGET_FINDING:
            (number,) = rng.choices(idle, [self._promise(number, best) for number in idle])
            family = self._families[number]
            if not (rng.random() < tuning.GADGET_ADAPTING and self._adapt(family, rng.choice((-1, 1)), best, seed)):
                self._tasks[number] = Anneal(family.spec, family.group, family.start, best, seed)
        else:
            (approach,) = rng.choices(approaches := self._open(), [self._weight(each, best) for each in approaches])
            self._tasks[seed] = Anneal(*approach, None, best, seed)

    def _adapt(self, family: Family, cells: int, best: int | None, seed: int) -> bool:
        """Begin a family from this one, with a resident that has so many cells more. Returns whether there is one."""
        others = [spec for spec in self.search.open_choices() if _cells_more(spec, family.spec) == cells]
        if not others or is_square(family.group) or not isinstance(family.start, bytes):
            return False
        self._tasks[seed] = Anneal(self._rng.choice(others), family.group, family.start, best, seed, adapts=True)
        return True

    def _promise(self, number: int, best: int | None) -> float:
        return _nearness(self._families[number].area, best) / (1 + self._in_vain[number]) ** 2

    def _weight(self, approach: _Approach, best: int | None) -> float:
        """More symmetry leaves less to find. After that, what counts is how often it has come near the best."""
        prior = (len(approach.group) / self._most_symmetries) ** tuning.SYMMETRY_FONDNESS
        earned = sum(_nearness(area, best) for area in self._areas[approach].values())
        return (prior + earned) / (tuning.SYMMETRY_PATIENCE + self._tries[approach])

    def learn(self, job: Job, outcome: Annealed) -> None:
        task = job.task
        assert isinstance(task, Anneal)
        number = next(number for number, each in self._tasks.items() if each.seed == task.seed)
        del self._tasks[number]
        family, old, approach = outcome.family, self._families.get(number), _Approach(task.spec, task.group)
        self._tries[approach] += task.start is None
        self._in_vain[number] = 0 if family and not (old and old.area <= family.area) else self._in_vain[number] + 1
        if family:
            self._families[number] = family
            self._unadapted += [family] * (old is None)
        if family and (task.start is None or number in self._areas[approach]):
            self._areas[approach][number] = family.area
        if outcome.design:
            self.search.ledgers[task.spec].add_design(outcome.design)
        if len(self._families) > tuning.GADGET_FAMILIES:
            best = self.ledger.best_area
            del self._families[min(self._families, key=lambda number: self._promise(number, best))]


def _cells_more(spec: GadgetSpec, than: GadgetSpec) -> int | None:
    """Where each has one resident, and one of the two fits in the other."""
    if len(spec.residents) != 1 or len(than.residents) != 1 or not can_anneal(spec):
        return None
    own, other = set(spec.residents[0]), set(than.residents[0])
    return len(own) - len(other) if own <= other or other <= own else None


def _nearness(area: int, best: int | None) -> float:
    return min(1.0, (best or area) / area) ** tuning.GADGET_FONDNESS
