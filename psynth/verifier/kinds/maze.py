"""The maze's contract: its goal is within reach exactly when its formula is satisfiable."""

from collections.abc import Iterator
from typing import NamedTuple

from psynth.model.results import Result, Status
from psynth.model.specs import MazeSpec
from psynth.model.workspace import Workspace
from psynth.verifier.contract import Contract, Difference, Passed, Wrong
from psynth.verifier.plans import replayed


class Findings(NamedTuple):
    """A satisfying assignment, as literals, and moves to the goal. None says that a search has shown there are none.

    What was found is checked here. That there is nothing to find is taken on the word of the solver or the planner.
    """

    assignment: tuple[int, ...] | None
    moves: str | None


class MazeContract(Contract[MazeSpec]):
    has_ring, has_bonds = False, True

    def __init__(self, spec: MazeSpec, findings: Findings | None = None) -> None:
        super().__init__(spec)
        self._findings = findings

    def check(self, workspace: Workspace) -> Passed:
        assert self._findings, "a maze cannot be checked by simulation alone"
        assignment, moves = self._findings
        if assignment is not None and not self.spec.is_satisfied_by(assignment):
            raise Wrong("the assignment that was found does not satisfy the formula")
        if moves is not None and replayed(workspace, moves).status != Status.OK:
            raise Wrong("the moves that were found do not reach the goal")
        reach = "cannot" if moves is None else "can"
        formula = "unsatisfiable" if assignment is None else "satisfiable"
        if (moves is None) != (assignment is None):
            raise Wrong(f"the goal {reach} be reached, but the formula is {formula}")
        return Passed(f"the goal {reach} be reached, and the formula is {formula}")

    def differences(self, workspace: Workspace) -> Iterator[Difference]:
        return iter(())

    def completed(self, bare: Workspace) -> Workspace:
        return bare

    def reported(self, workspace: Workspace, passed: Passed) -> Result:
        return Result(Status.OK, passed.summary, workspace)
