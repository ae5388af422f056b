"""One command's search: its options, its deadline, its pool and its ledgers."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import Any

from psynth.budget import Budget
from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec, SearchSpec, Spec
from psynth.model.workspace import Workspace
from psynth.proofs import folders
from psynth.proofs.census import Census
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import Region
from psynth.solvers.interface import Request
from psynth.synth.kinds import tactics_for
from psynth.synth.kinds.tactics import Tactics
from psynth.synth.options import Options, Standing
from psynth.synth.state.saved import SavedSearch
from psynth.synth.state.stats import Facts, Stats
from psynth.timing import OutOfTime, giving_up_at
from psynth.verifier.checks import passes
from psynth.workers.scheduler import Strategy
from psynth.workers.session import Session

# A design that is being built or verified may run so far past the deadline; and a first one has at least so long.
_GRACE_SECONDS, _LEAST_SECONDS = 0.5, 2.5


class Run:
    """What one command's searches share. The pool starts when there is first work for it, and stops with the run."""

    def __init__(self, options: Options, start: Workspace | None = None) -> None:
        self.options, self._start = options.checked(), start
        self.budget, self.stats = Budget(options.time_limit), Stats()
        self.ledgers: dict[Spec, Ledger] = {}
        self._session: Session | None = None
        self.gave_up_building = False
        if options.proof:
            folders.check_destination(Path(options.proof))

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._session:
            self._session.__exit__(*exception)

    def ledger_for(self, spec: SearchSpec, region: Region | None = None) -> Ledger:
        """The spec's one ledger. It starts with any given design, and with the saved search, which it adds to."""
        if spec not in self.ledgers:
            ledger = self.ledgers[spec] = Ledger(spec, region or Region.of(spec))
            if self.options.save:
                ledger.journal = SavedSearch(Path(self.options.save), ledger)
            if self._start and passes(self._start, spec):
                ledger.add_design(self._start)
                with self.attempting():
                    ledger.add_design(tactics_for(spec).tightened(self._start))
        return self.ledgers[spec]

    @contextmanager
    def attempting(self) -> Iterator[None]:
        """A block for building and verifying in this process. The block is left on Ctrl-C, or soon after the deadline.

        A limit of 0 asks for the first design and no search, so that is built however long it takes.
        """
        budget = self.budget
        latest = max(budget.deadline + _GRACE_SECONDS, budget.started + _LEAST_SECONDS) if budget.seconds else inf
        with budget.stoppable(), giving_up_at(latest):
            try:
                yield
            except OutOfTime:
                self.gave_up_building = True
                raise

    def work(self, strategy: Strategy, standing: Callable[[], Standing], seconds: float = inf) -> None:
        """Run a strategy until it is done or the budget is spent, and for at most so many seconds."""
        if self.budget.is_interrupted or self.gave_up_building:
            return
        self._session = self._session or Session(self.budget, self.options.jobs, self.options.scheduler)
        self.budget.report = self.options.reporting(standing, self.budget)
        with self.attempting():
            self._session.run(strategy, seconds)

    def listed_stats(self) -> list[dict[str, Any]]:
        return self.stats.listed(self._session.seconds if self._session else {})


class Search:
    """What the methods that work on one spec share."""

    def __init__(self, run: Run, ledger: Ledger) -> None:
        self.run, self._ledger, self.options = run, ledger, run.options
        self.request = Request(run.options.solver, run.options.seed)

    @property
    def ledger(self) -> Ledger:
        return self._ledger

    @property
    def tactics(self) -> Tactics[Any]:
        return tactics_for(self.ledger.spec)

    @property
    def first_aim(self) -> SearchSpec:
        """The spec that designs are sought for."""
        return self.ledger.spec

    @property
    def area_to_beat(self) -> float:
        """A design for that aim is of use only if it is smaller. With one size asked for, any that fits it will do."""
        return inf if self.ledger.best is None else 0 if self.ledger.spec.bounds.size else self.ledger.best.area

    def ledger_for(self, spec: CounterSpec) -> Ledger:
        return self.run.ledger_for(spec, Region.of_any_formula(spec))

    def offer(self, design: Workspace, aim: CounterSpec) -> bool:
        """Keep it if it is the best so far. Returns whether the aim allows its box and its pieces."""
        self.ledger.add_design(design)
        return True

    def add_census(self, box: Box, census: Census) -> None:
        self.ledger.add_census(box, census)

    def facts(self) -> Facts:
        ledger = self.ledger
        return Facts(ledger.best_area, ledger, len(ledger.empty_cubes), ledger.lower_bound())
