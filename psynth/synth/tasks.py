"""The search's work for a SAT solver, and what comes of any of its tasks."""

from dataclasses import dataclass

from psynth.encodings import encode
from psynth.model.geometry import Box
from psynth.model.specs import SearchSpec
from psynth.model.workspace import Workspace
from psynth.solvers import backend
from psynth.solvers.interface import Request


@dataclass(frozen=True)
class Outcome:
    """A design that nobody has verified yet; or proof that there is none; or, with neither, nothing learned."""

    design: Workspace | None = None
    empty: bool = False
    proof: bytes = b""
    seconds: float = 0.0  # how long annealing really took, loading or compiling its kernel included


@dataclass(frozen=True)
class SolveBox:
    """Is there a design in this box, or in one cube of it?"""

    spec: SearchSpec
    box: Box
    request: Request
    cube: str = ""
    most_obstacles: int | None = None

    def warm_up(self) -> None:
        backend(self.request.solver)

    def run(self) -> Outcome:
        problem = encode(self.spec, self.box)
        problem.restrict_to_cube(self.cube)
        if self.most_obstacles is not None:
            problem.limit_obstacles(self.most_obstacles)
        answer = backend(self.request.solver)(problem.formula, self.request)
        if answer.satisfiable:
            return Outcome(problem.decode(answer.model))
        return Outcome(empty=answer.satisfiable is False, proof=answer.proof)
