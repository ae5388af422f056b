"""Does any box hold a design? The formula with no box says no, or gives a roomy first one."""

from math import log2

from psynth.model.geometry import ANY_BOX
from psynth.synth import tuning
from psynth.synth.methods.base import Method, goes_boxless
from psynth.synth.methods.boxless_task import SolveBoxless
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


class AnyBox(Method[Search]):
    name = "any box"
    _has_answered = False  # its answer may be no fact: a design that does not fit, or a formula that is too large

    def is_ready(self) -> bool:
        is_known = self._has_answered or self.ledger.best or self.ledger.is_empty(ANY_BOX)
        return not is_known and goes_boxless(self.search)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        """One seed, and on a hard spec a second, which changes as its time doubles: the time varies widely."""
        jobs = [self._job("first", 0)]
        if spent.get("first", 0.0) > tuning.HARD_AFTER:
            jobs.append(self._job("second", 1 + int(log2(1 + spent.get("second", 0.0) / tuning.HARD_AFTER))))
        return jobs

    def _job(self, account: str, number: int) -> Job:
        seed = self.search.options.seed + 1000 * number
        return Job(seed, account, 1.0, SolveBoxless(self.ledger.spec, ANY_BOX, seed))

    def learn(self, job: Job, outcome: Outcome) -> None:
        assert isinstance(job.task, SolveBoxless)
        job.task.record(outcome, self.ledger)
        self._has_answered = True
