"""Lowering the number of obstacles in the best design's box, until no design there has fewer."""

from dataclasses import replace

from psynth.model.workspace import Workspace
from psynth.solvers import ANNEAL, AUTO
from psynth.solvers.interface import Request
from psynth.synth import tuning
from psynth.synth.finishing.tidy import stripped
from psynth.synth.methods.base import Method
from psynth.synth.methods.box_tasks import SolveBox
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.run import Search
from psynth.verifier.checks import certify
from psynth.workers.scheduler import Job, Spent


class FewestObstacles(Method[Search]):
    name = "fewest obstacles"
    best: Workspace
    is_proven = False

    def begin(self) -> None:
        assert self.ledger.best
        self._keep(self.ledger.best)

    def _keep(self, design: Workspace) -> None:
        design = stripped(design, self.ledger.spec)
        certify(design, self.ledger.spec)
        self.best = design

    def is_ready(self) -> bool:
        return not self.is_proven

    @property
    def request(self) -> Request:
        request = self.search.request
        return replace(request, solver=tuning.FIRST_SOLVER) if request.solver in (AUTO, ANNEAL) else request

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        request, most = self.request, self.best.inner_obstacles - 1
        return [Job(most, most, 1.0, SolveBox(self.ledger.spec, self.best.box, request, most_obstacles=most))]

    def learn(self, job: Job, outcome: Outcome) -> None:
        self.is_proven = outcome.empty
        if outcome.design:
            self._keep(replace(outcome.design, spec=self.best.spec))
