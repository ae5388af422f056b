"""One box, or one cube of it, as a task for a SAT solver."""

from dataclasses import dataclass, replace

from psynth.encodings import boxless, encode
from psynth.model.geometry import Box
from psynth.model.specs import SearchSpec
from psynth.solvers import backend
from psynth.solvers.interface import Request
from psynth.synth import tuning
from psynth.synth.methods.outcome import Outcome
from psynth.synth.state.kernels import NeedsDense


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


@dataclass(frozen=True)
class SolveDensely(NeedsDense):
    """Is there a design in this box? By the formula with no box, whose solver gives up if its memory is full."""

    spec: SearchSpec
    box: Box
    seed: int

    def run(self) -> Outcome:
        from psynth.solvers.dense.solver import Solver

        problem = boxless.encode_lazily(self.spec)
        satisfiable, solution = Solver(problem.lazy_formula, self.seed).solve(problem.fitting(self.box))
        return Outcome(solution and problem.decode(solution.model, solution.values), empty=satisfiable is False)


@dataclass(frozen=True)
class Narrow(SolveBox):
    """As SolveBox, but on finding a design the solver goes on to narrower boxes, with all that it has learned."""

    def run(self) -> Outcome:
        from psynth.solvers.python_sat import loaded

        problem, design, (width, height) = encode(self.spec, self.box), None, self.box
        with loaded(problem.formula, self.request) as solver:
            satisfiable = solver.solve()
            budget = tuning.CONFLICTS_TO_GO_ON + solver.accum_stats()["conflicts"] // 2
            while satisfiable:
                found = problem.decode({v for v in solver.get_model() if v > 0})
                solid = {cell for cell in found.obstacles if cell[0] < width}
                design, width = replace(found, box=Box(width, height), obstacles=frozenset(solid)), width - 1
                for y in range(height):
                    solver.add_clause([problem.grid.obstacle[width - 1, y]])
                solver.conf_budget(budget)
                satisfiable = solver.solve_limited()
        return Outcome(design, empty=satisfiable is False, boxes=(Box(width, height),))
