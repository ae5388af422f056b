"""Does any box hold a design? The formula with no box says no, or gives a roomy first one."""

from psynth.model.geometry import ANY_BOX
from psynth.synth import tuning
from psynth.synth.methods.base import Method, goes_boxless
from psynth.synth.methods.boxless_task import SolveBoxless
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


class Verdict(Method[Search]):
    name = "any box"
    _has_answered = False  # its answer may be no fact: a design that does not fit, or a formula that is too large

    def is_ready(self) -> bool:
        is_known = self._has_answered or self.ledger.best or self.ledger.is_empty(ANY_BOX)
        return not is_known and goes_boxless(self.search)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        jobs = [self._job("first", 0, 1.0)]
        if spent.get("first", 0.0) > tuning.SECOND_SEED_AFTER:
            changes = int((spent.get("second", 0.0) / tuning.SECOND_SEED_AFTER) ** tuning.SECOND_SEED_PATIENCE)
            jobs.append(self._job("second", 1 + changes, tuning.SECOND_SEED_WEIGHT))
        return jobs

    def _job(self, account: str, number: int, weight: float) -> Job:
        seed = self.search.options.seed + 1000 * number
        return Job(seed, account, weight, SolveBoxless(self.ledger.spec, ANY_BOX, seed))

    def learn(self, job: Job, outcome: Outcome) -> None:
        assert isinstance(job.task, SolveBoxless)
        job.task.record(outcome, self.ledger)
        self._has_answered = True
