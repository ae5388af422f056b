"""The lowest open heights, with no bound on the width. If one such strip is empty, so are all lower ones."""

from psynth.model.geometry import ANY, Box
from psynth.synth import tuning
from psynth.synth.methods.base import Method, goes_boxless
from psynth.synth.methods.boxless_task import SolveBoxless
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


class Strips(Method[Search]):
    name = "strips"
    _too_high = ANY  # the least height known to hold a design

    def is_ready(self) -> bool:
        return goes_boxless(self.search) and bool(self._open_strips())

    def _open_strips(self) -> list[Box]:
        ledger = self.ledger
        if ledger.best:
            heights = [box.height for box in ledger.open_boxes() if box.height < ledger.best.box.height]
        else:
            heights = [height for height in tuning.STRIPS[1:] if not ledger.is_empty(Box(ANY, height))]
        lowest = sorted({max(tuning.STRIPS[0], height) for height in heights})
        return [Box(ANY, height) for height in lowest if height < self._too_high]

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        spec, seed = self.ledger.spec, self.search.options.seed
        return [Job(strip, strip, 1.0, SolveBoxless(spec, strip, seed)) for strip in self._open_strips()[:slots]]

    def learn(self, job: Job, outcome: Outcome) -> None:
        assert isinstance(job.task, SolveBoxless)
        job.task.record(outcome, self.ledger)
        if not outcome.empty:
            self._too_high = min(self._too_high, job.task.within.height)
