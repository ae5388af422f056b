"""A search beside a machine's own, in which equivalent states share one picture and so the formulas are smaller."""

from dataclasses import replace
from typing import Any, ClassVar

from psynth.model.specs import GateSpec
from psynth.model.workspace import Workspace
from psynth.synth.methods.base import Method
from psynth.synth.policy.portfolio import Policy, Portfolio, Share
from psynth.synth.state.run import Search
from psynth.verifier.twins import every_state
from psynth.workers.scheduler import Job, Spent


class _MergedMachine(Method[Search]):
    """The method that searches for the merged machine.

    It gives designs. Its empty boxes count only where there is no slider, since all states then look alike.
    """

    name = "merged states"
    policy: ClassVar[Policy]
    _inner: Portfolio[Search] | None = None
    _taken: Workspace | None = None

    def begin(self) -> None:
        spec, run = self.ledger.spec, self.search.run
        if (merged := spec.with_merged_states()) is not spec:
            self._inner = Portfolio(Search(run, run.ledger_for(merged)), self.policy)
            self._take_over(self._inner)

    def is_ready(self) -> bool:
        return self._inner is not None and not self.policy.is_over(self._inner)

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        return self._inner.jobs(spent, slots) if self._inner else []

    def learn(self, job: Job, outcome: Any) -> None:
        assert self._inner
        self._inner.learn(job, outcome)
        self._take_over(self._inner)

    def _take_over(self, inner: Portfolio[Search]) -> None:
        ledger, spec, merged = self.ledger, self.ledger.spec, inner.search.ledger
        assert isinstance(spec, GateSpec)
        if (design := merged.best) and design is not self._taken:
            states = {name: tuple(pieces) for name, pieces in every_state(design, spec).items() if pieces}
            ledger.add_design(replace(design, states=states, pieces=()))
            self._taken = design
        if not spec.sliders:
            for box in (box for box in merged.empty_boxes if not ledger.is_empty(box)):
                ledger.add_empty_like(box, merged)


def with_merged_machine(inner: Policy) -> Policy:
    """The policy, with a line that runs it on the merged machine too, if the spec has equivalent states."""

    class MergedMachine(_MergedMachine):
        policy = inner

    return inner._replace(shares=[Share(MergedMachine), *inner.shares])
