"""Mazes as results: built and tried, and checked against their formulas."""

import random
from collections.abc import Sequence
from contextlib import suppress

from psynth.builders.maze import assignment_of, maze, moves_for
from psynth.formats.workspaces import embedded_spec
from psynth.model.errors import EngineError, InputError
from psynth.model.results import Result, Status
from psynth.model.specs import MazeSpec
from psynth.model.workspace import Workspace
from psynth.sim.board import Board, Swarm
from psynth.sim.planner import plan, uncovered

_TRIED_ASSIGNMENTS = 16


def literals(assignment: Sequence[bool]) -> list[int]:
    return [variable if value else -variable for variable, value in enumerate(assignment, 1)]


def satisfies(assignment: Sequence[bool], spec: MazeSpec) -> bool:
    true = set(literals(assignment))
    return all(true.intersection(clause) for clause in spec.clauses)


def _reaches_goal(board: Board, moves: str) -> bool:
    workspace = board.workspace
    return not uncovered(workspace.goals, board.run(Swarm.of(workspace.pieces), moves).pieces())


def build_maze(spec: MazeSpec, assignment: Sequence[bool] | None = None, moves: str | None = None) -> Result:
    """The maze, simulated on some assignments. Given an assignment it adds the moves, and given moves theirs."""
    workspace = maze(spec)
    board, rng = Board(workspace), random.Random(0)
    details: dict[str, object] = {"variables": spec.variables, "clauses": len(spec.clauses)}
    if moves is not None:
        assignment = assignment_of(moves, spec.variables)
    trials = {tuple(rng.random() < 0.5 for _ in range(spec.variables)) for _ in range(_TRIED_ASSIGNMENTS)}
    if assignment is not None:
        trials.add(tuple(assignment))
        moves = moves or moves_for(assignment)
        details |= {"assignment": literals(assignment), "moves": moves, "satisfied": satisfies(assignment, spec)}
        details["goals_reached"] = _reaches_goal(board, moves)
    for trial in trials:
        if _reaches_goal(board, moves_for(trial)) != satisfies(trial, spec):
            raise EngineError(f"the maze and its formula disagree on {literals(trial)}, which is a bug")
    return Result(Status.OK, f"simulated {len(trials)} assignments against the formula", workspace, details=details)


def verify_maze(workspace: Workspace, spec: MazeSpec) -> Result:
    """Try all moves: the goal must be within reach exactly when the formula is satisfiable."""
    from pysat.solvers import Solver

    result = plan(workspace)
    if result.status == Status.UNKNOWN:
        return result
    # A maze that could be searched to its end has few variables, so this returns at once.
    with Solver(name="glucose42", bootstrap_with=spec.clauses) as solver:
        satisfiable = bool(solver.solve())
    reached = result.status == Status.OK
    reach, formula = ("can", "cannot")[not reached], "satisfiable" if satisfiable else "unsatisfiable"
    if reached != satisfiable:
        return Result(Status.FAILED, f"the goal {reach} be reached, but the formula is {formula}")
    return Result(Status.OK, f"the goal {reach} be reached, and the formula is {formula}", workspace)


def with_assignment(result: Result) -> Result:
    """A plan's result, with the assignment that its moves make if it solves one of these mazes."""
    with suppress(InputError):  # an edited maze may have a way round the variables
        if result.workspace and isinstance(spec := embedded_spec(result.workspace), MazeSpec):
            chosen = assignment_of(result.details["moves"], spec.variables)
            return result.noting(assignment=literals(chosen))
    return result
