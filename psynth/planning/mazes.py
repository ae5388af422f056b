"""The moves of a formula's maze: an assignment is a plan, and a plan is an assignment."""

from collections.abc import Sequence

from psynth import stepwise
from psynth.model.errors import InputError
from psynth.model.specs import MazeSpec

# After the last choice: out of the towers, through the clauses' gadgets, through the check.
ENDING = "dr" + "dldr" + "dldr"
_MOST_WORK_TO_TRY_ALL = 5_000_000


def can_try_all(spec: MazeSpec) -> bool:
    """Whether listing all the maze's boards fits well within the default minute."""
    return sum(map(len, spec.clauses)) << min(spec.variables, 64) <= _MOST_WORK_TO_TRY_ALL


def solved(spec: MazeSpec, deadline: float) -> str | bool | None:
    """The moves for a satisfying assignment; False if there is none; None if time ran out."""
    from pysat.solvers import Solver

    with Solver(name=stepwise.SOLVER) as solver:
        for clause in spec.clauses:
            solver.add_clause(clause)
        if verdict := stepwise.solved(solver, deadline=deadline):
            true = set(solver.get_model())
            return moves_for([variable in true for variable in range(1, spec.variables + 1)])
        return verdict


def literals(assignment: Sequence[bool]) -> list[int]:
    return [variable if value else -variable for variable, value in enumerate(assignment, 1)]


def moves_for(assignment: Sequence[bool]) -> str:
    return "".join("dl" if value else "dr" for value in assignment) + ENDING


def assignment_of(moves: str, variables: int) -> list[bool]:
    """The choices that these moves leave standing. The last of l and r counts, and u undoes a d just made."""
    choices: list[bool] = []
    side: bool | None = None
    entered = False
    for move in moves:
        if move == "d" and not entered:
            entered = True
        elif move == "d" and side is not None:
            choices.append(side)
            side = None
        elif move == "u" and entered and side is None:
            side, entered = (choices.pop(), True) if choices else (None, False)
        elif move in "lr" and entered:
            if len(choices) == variables:
                break
            side = move == "l"
    choices += [] if side is None else [side]
    if len(choices) < variables:
        raise InputError(f"these moves set {len(choices)} of the {variables} variables; each takes d, then l or r")
    return choices
