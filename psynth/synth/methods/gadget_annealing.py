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
from psynth.synth.population import Population, merit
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
        self._families = Population[Family]()  # numbered by the seed of the task that began each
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
        assert isinstance(spec, GadgetSpec)
        if best and best.area != self._copied and max(best.box) <= WORD:
            self._copied = best.area
            self._families.offer(self._rng.getrandbits(63), Family(spec, no_symmetry(spec), best, best.area), best.area)
        while len(self._tasks) < slots:
            self._add_task(self.ledger.best_area)
        return [Job(task.seed, "walks", 1.0, task, tuning.GADGET_EFFORT) for task in self._tasks.values()]

    def _add_task(self, best: int | None) -> None:
        rng, seed = self._rng, self._rng.getrandbits(63)
        number = self._families.most_promising(busy=self._tasks)
        if self._unadapted:
            self._adapt(self._unadapted.pop(), best, seed)
        elif number is not None and rng.random() > tuning.FINDING:
            family = self._families.check_out(number).design
            self._tasks[number] = Anneal(family.spec, family.group, family.start, best, seed)
        else:
            (approach,) = rng.choices(approaches := self._open(), [self._weight(each, best) for each in approaches])
            self._tasks[seed] = Anneal(*approach, None, best, seed)

    def _adapt(self, family: Family, best: int | None, seed: int) -> None:
        """Begin a family from this one, if there is a choice with a resident one cell shorter."""
        others = [spec for spec in self.search.open_choices() if _is_one_cell_shorter(spec, family.spec)]
        if others and not is_square(family.group) and isinstance(family.start, bytes):
            self._tasks[seed] = Anneal(self._rng.choice(others), family.group, family.start, best, seed, adapts=True)

    def _weight(self, approach: _Approach, best: int | None) -> float:
        """More symmetry leaves less to find. After that, what counts is how often it has come near the best."""
        prior = (len(approach.group) / self._most_symmetries) ** tuning.SYMMETRY_FONDNESS
        earned = sum(_nearness(area, best) for area in self._areas[approach].values())
        return merit(prior, earned, self._tries[approach])

    def learn(self, job: Job, outcome: Annealed) -> None:
        task = job.task
        assert isinstance(task, Anneal)
        number = next(number for number, each in self._tasks.items() if each.seed == task.seed)
        del self._tasks[number]
        family, old, approach = outcome.family, self._families.members.get(number), _Approach(task.spec, task.group)
        self._tries[approach] += task.start is None
        if family:
            self._families.offer(number, family, family.area)
            self._unadapted += [family] * (old is None)
        if family and (task.start is None or number in self._areas[approach]):
            self._areas[approach][number] = family.area
        if outcome.design:
            self.search.ledgers[task.spec].add_design(outcome.design)


def _is_one_cell_shorter(spec: GadgetSpec, than: GadgetSpec) -> bool:
    """Whether each spec has one resident, and the first one's is the other's with a cell left out."""
    if len(spec.residents) != 1 or len(than.residents) != 1 or not can_anneal(spec):
        return False
    own, other = set(spec.residents[0]), set(than.residents[0])
    return own < other and len(other - own) == 1


def _nearness(area: int, best: int | None) -> float:
    return min(1.0, (best or area) / area) ** tuning.GREED
