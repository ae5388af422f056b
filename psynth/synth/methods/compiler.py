"""Designs from the compiler, for what a search may never find."""

from dataclasses import dataclass
from math import inf

from psynth.kernels import Kernel
from psynth.model.specs import SearchSpec
from psynth.model.workspace import Workspace
from psynth.synth import tuning
from psynth.synth.kinds import tactics_for
from psynth.synth.methods.base import Method
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.pieces import CounterSearch
from psynth.synth.state.run import Run
from psynth.synth.state.stats import Facts
from psynth.workers.scheduler import Job, Spent

NAME = "compiler"


@dataclass(frozen=True)
class Build:
    """What the kind can construct in so many seconds."""

    spec: SearchSpec
    seconds: float
    seed: int

    def warm_up(self) -> None:
        """Load the elastic layout. With no time the layout is rigid, and needs no kernel."""
        if self.seconds:
            Kernel.ELASTIC_LAYOUT.load()

    def run(self) -> Outcome:
        return Outcome(tactics_for(self.spec).constructed(self.seconds, self.seed))


class CompiledCounter(Method[CounterSearch]):
    name = NAME
    _task: Build | None = None

    def begin(self) -> None:
        search, best = self.search, self.ledger.best
        is_free = "particles" in search.open_keys and search.wide.sliders[-1] and not search.spec.tilt_table
        if is_free and (best is None or best.area > tuning.WORTH_COMPILING):
            if best is None:
                self._offer(Build(search.wide, 0, search.options.seed).run())
            self._task = Build(search.wide, tuning.COUNTER_COMPILING * search.options.time_limit, search.options.seed)

    def is_ready(self) -> bool:
        return self._task is not None

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        return [Job(NAME, NAME, inf, self._task)] if self._task else []

    def learn(self, job: Job, outcome: Outcome) -> None:
        self._task = None
        self._offer(outcome)

    def _offer(self, outcome: Outcome) -> None:
        if outcome.design:
            self.search.offer(outcome.design, self.search.wide)


class CompiledGate:
    """One design at once, and then smaller ones. They have whatever settings they need, and so belong to no ledger."""

    def __init__(self, run: Run, spec: SearchSpec) -> None:
        self._stats, options = run.stats, run.options
        self._waiting = [Build(spec, part * options.time_limit, options.seed) for part in tuning.GATE_COMPILING]
        self.design: Workspace | None = None
        self.rival_area: int | None = None  # of the best searched design

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        is_far = self.design and self.rival_area and self.design.area > tuning.COMPILED_NEAR * self.rival_area
        if is_far and len(self._waiting) == 1:
            return []
        return [Job(len(self._waiting), NAME, inf, task, method=NAME) for task in self._waiting[:1]]

    def learn(self, job: Job | None, outcome: Outcome) -> None:
        before, self._waiting = self.design, self._waiting[1:] if outcome.design else []
        self.design = min(filter(None, (before, outcome.design)), key=lambda design: design.area, default=None)
        self._stats.tallies[NAME].tasks += 1
        self._stats.credit(NAME, *(Facts(each.area if each else None) for each in (before, self.design)))

    def finished(self) -> Workspace | None:
        """The smallest design. If the search ended before even the first was built, it is built now."""
        if self._waiting and not self.design:
            with self._stats.timing(NAME):
                self.learn(None, self._waiting[0].run())
        return self.design
