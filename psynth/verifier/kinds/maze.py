"""The maze's contract: its goal is within reach exactly when its formula is satisfiable."""

from collections.abc import Iterator

from psynth.model.results import Result, Status
from psynth.model.specs import MazeSpec
from psynth.model.workspace import Workspace
from psynth.planning.breadth_first import plan
from psynth.verifier.contract import Contract, Difference, Passed, Undecided, Wrong


class MazeContract(Contract[MazeSpec]):
    has_ring = False

    def check(self, workspace: Workspace) -> Passed:
        from pysat.solvers import Solver

        result = plan(workspace)
        if result.status == Status.UNKNOWN:
            raise Undecided(result)
        # A maze that could be searched to its end has few variables, so this returns at once.
        with Solver(name="glucose42", bootstrap_with=self.spec.clauses) as solver:
            satisfiable = bool(solver.solve())
        reached = result.status == Status.OK
        reach, formula = ("can", "cannot")[not reached], "satisfiable" if satisfiable else "unsatisfiable"
        if reached != satisfiable:
            raise Wrong(f"the goal {reach} be reached, but the formula is {formula}")
        return Passed(f"the goal {reach} be reached, and the formula is {formula}")

    def differences(self, workspace: Workspace) -> Iterator[Difference]:
        return iter(())

    def completed(self, bare: Workspace) -> Workspace:
        return bare

    def reported(self, workspace: Workspace, passed: Passed) -> Result:
        return Result(Status.OK, passed.summary, workspace)
