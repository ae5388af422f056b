"""A first design that takes no search, so that --auto always has one to report."""

from dataclasses import dataclass
from math import inf

from psynth.formats.workspaces import embedded_spec
from psynth.model.results import Result, Status
from psynth.model.specs import SearchSpec
from psynth.model.workspace import Workspace
from psynth.proofs.claims import assumptions
from psynth.proofs.kinds import searchable
from psynth.proofs.region import smallest_box
from psynth.synth.compaction import compacted
from psynth.synth.kinds import tactics_for
from psynth.synth.options import Options
from psynth.synth.tasks import Outcome
from psynth.verifier.checks import certify
from psynth.workers.scheduler import Job, Spent

_MOST_CELLS_TO_COMPACT = 100_000


@dataclass(frozen=True)
class _Build:
    """Construct a design, or else compact the one that is given."""

    spec: SearchSpec
    design: Workspace | None = None

    def warm_up(self) -> None:
        """It needs nothing more than is imported here."""

    def run(self) -> Outcome:
        if self.design is None:
            return Outcome(tactics_for(self.spec).constructed())
        obeyed = embedded_spec(self.design)
        if obeyed is None or obeyed.kind != self.spec.kind or self.design.area > _MOST_CELLS_TO_COMPACT:
            return Outcome()
        return Outcome(compacted(self.design, searchable(obeyed)))


class Construction:
    def __init__(self, spec: SearchSpec) -> None:
        self._spec = spec
        self._next: _Build | None = _Build(spec)
        self.design: Workspace | None = None

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        return [Job(bool(self.design), "building", 2.0 if self.design else inf, self._next)] if self._next else []

    def learn(self, job: Job, outcome: Outcome) -> None:
        self._next = _Build(self._spec, outcome.design) if outcome.design and not self.design else None
        self.design = outcome.design or self.design

    def result(self, options: Options) -> Result | None:
        """If the search ended before even this was built, it is built now."""
        if self._next and not self.design:
            self.design = self._next.run().design
        if self.design is None or (obeyed := embedded_spec(self.design)) is None:
            return None
        details: dict[str, object] = {"table": certify(self.design, obeyed).table, "cycles": self.design.cycles}
        if options.proof:
            details["no_proof"] = "there is no claim of minimality or impossibility to prove"
        message = "no search found one in time, so this is the compiler's design, which is far from smallest"
        if obeyed.kind == self._spec.kind:
            details["assumes"], bound = assumptions(searchable(obeyed)), smallest_box(searchable(obeyed)).area
        else:
            message, bound = f"{message}. It keeps its state in loops of particles", smallest_box(self._spec).area
        return Result(Status.FEASIBLE, message, self.design, lower_bound=bound, details=details)
