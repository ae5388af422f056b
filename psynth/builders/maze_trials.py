"""Mazes as results: built, and tried on some assignments."""

import random
from collections.abc import Sequence

from psynth.builders.maze import maze
from psynth.model.errors import EngineError
from psynth.model.results import Result, Status
from psynth.model.specs import MazeSpec
from psynth.planning.mazes import assignment_of, literals, moves_for
from psynth.sim.board import Board, Swarm

_TRIED_ASSIGNMENTS = 16


def satisfies(assignment: Sequence[bool], spec: MazeSpec) -> bool:
    return spec.is_satisfied_by(literals(assignment))


def _reaches_goal(board: Board, moves: str) -> bool:
    workspace = board.workspace
    return not workspace.uncovered(board.run(Swarm.of(workspace.pieces), moves).pieces())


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
