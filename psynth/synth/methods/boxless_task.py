"""The formula with no box, as a task: for all boxes, for a strip, or for some of the rows."""

import random
from dataclasses import dataclass

from psynth.encodings import boxless
from psynth.model.geometry import Box
from psynth.model.specs import SearchSpec
from psynth.model.trust import Z3
from psynth.proofs.ledger import Conflict, Ledger
from psynth.synth import tuning
from psynth.synth.finishing.compaction import compacted
from psynth.synth.methods.outcome import Outcome
from psynth.verifier.checks import behaves


class NeedsZ3:
    def warm_up(self) -> None:
        import psynth.solvers.smt  # noqa: F401


@dataclass(frozen=True)
class SolveBoxless(NeedsZ3):
    """Is there a design that fits in `within`, either side of which may be ANY? Too large a formula gives no answer.

    A long table starts with a few of its rows, and gains those that each design gets wrong.
    """

    spec: SearchSpec
    within: Box
    seed: int = 0

    def run(self) -> Outcome:
        from psynth.solvers import smt

        spec, rng = self.spec, random.Random(self.seed)
        rows = list(spec.row_labels)
        if boxless.slides(spec) > tuning.MOST_SLIDES_AT_ONCE:
            rows = rng.sample(rows, min(len(rows), tuning.FIRST_ROWS))
        while boxless.slides(part := spec.with_rows(rows)) <= boxless.MAX_SLIDES:
            problem = boxless.encode(part, self.within)
            if not (answer := smt.solve(problem.formula, self.seed)).satisfiable:
                return Outcome(empty=True, rows=part.row_labels)
            design = problem.decode(answer.model, answer.values)
            wrong = [row for row in spec.row_labels if row not in rows and not behaves(design, spec.with_rows([row]))]
            if not wrong:
                return Outcome(compacted(design, spec))
            rows += rng.sample(wrong, min(len(wrong), max(2, len(rows) // 3)))
        return Outcome()

    def record(self, outcome: Outcome, ledger: Ledger) -> None:
        if outcome.empty:
            ledger.conflicts[self.within] = Conflict(outcome.rows, self.seed)
            ledger.add_empty(self.within, Z3)
        elif outcome.design and ledger.region.holds(outcome.design.box):
            ledger.add_design(outcome.design)
