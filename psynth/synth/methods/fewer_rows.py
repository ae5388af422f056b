"""Dropping rows from a conflict, one after another, for as long as the rest still conflict."""

from psynth.model.geometry import ANY_BOX
from psynth.proofs.ledger import Conflict
from psynth.synth.methods.base import Method
from psynth.synth.methods.boxless_task import SolveBoxless
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.run import Search
from psynth.workers.scheduler import Job, Spent


class FewerRows(Method[Search]):
    name = "fewer rows"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._needed: set[str] = set()

    @property
    def _rows(self) -> tuple[str, ...]:
        return self.ledger.conflicts[ANY_BOX].rows

    def is_ready(self) -> bool:
        return ANY_BOX in self.ledger.conflicts and len(self._rows) > 1

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        spec, rows = self.ledger.spec, self._rows
        doubtful = [row for row in rows if row not in self._needed][: 2 * slots]
        return [Job((row, rows), row, 1.0, SolveBoxless(spec.with_rows({*rows} - {row}), ANY_BOX)) for row in doubtful]

    def learn(self, job: Job, outcome: Outcome) -> None:
        assert isinstance(job.account, str)
        if outcome.empty and len(outcome.rows) < len(self._rows):
            self.ledger.conflicts[ANY_BOX] = Conflict(outcome.rows)
        elif not outcome.empty:
            self._needed.add(job.account)
