"""Whether the pieces could make the target at all, whatever the moves: a tiling of it that holds together."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pysat.solvers import Solver

from psynth.encodings.formula import FALSE, TRUE, Formula
from psynth.model.geometry import Cell, connected_parts
from psynth.model.workspace import Piece, Workspace
from psynth.sim.assembly import Assembly
from psynth.stepwise import SOLVER, solved
from psynth.timing import clock

_MOST_PLACINGS, _MOST_GOALS, _MOST_CELLS, _MOST_CONFLICTS = 4096, 64, 1 << 18, 20_000  # past these, no answer is given


class _Placing(NamedTuple):
    number: int  # of the piece
    piece: Piece  # where it would lie
    literal: int


class NoTiling(NamedTuple):
    """Why no moves can make one piece on the goals; and the solver on whose word that is, unless a count shows it."""

    reason: str
    solvers: tuple[str, ...] = ()


def why_no_tiling(workspace: Workspace, seconds: float) -> NoTiling | None:
    """The reason why the pieces cannot tile the target, if one is found. None says nothing."""
    deadline = clock() + seconds
    goals = {goal[:2] for goal in workspace.goals}
    bodies = Assembly(workspace, workspace.residents).bodies()
    if blocked := goals & workspace.obstacles:
        return NoTiling(f"the goal at {min(blocked)} is an obstacle")
    if (cells := sum(len(body.shape) for body in bodies)) < len(goals):
        return NoTiling(f"the target has {len(goals)} cells, and all pieces together have {cells}")
    if len(goals) > _MOST_GOALS or len(bodies) * len(goals) > _MOST_PLACINGS or workspace.area > _MOST_CELLS:
        return None
    rooms = {
        cell: n
        for n, part in enumerate(connected_parts(set(workspace.box.cells()) - workspace.obstacles))
        for cell in part
    }
    formula = Formula()
    placings = [
        _Placing(number, placed, formula.fresh())
        for number, body in enumerate(bodies)
        for placed in _places(body, goals)
        if all(rooms.get(old) == rooms[new] for old, new in zip(body.cells, placed.cells))
    ]
    if (cells := sum(len(bodies[n].shape) for n in {each.number for each in placings})) < len(goals):
        have = f"the pieces that fit in it and can get there have {cells}"
        return NoTiling(f"the target has {len(goals)} cells, and {have}")
    _tile(formula, placings, goals)
    if not _may_hold(formula, deadline):
        return NoTiling("the pieces that can get there cannot tile the target", (SOLVER,))
    _hold_together(formula, workspace, placings, goals)
    seeded = " and holds a seed" * workspace.has_seeds
    reason = f"the glues allow no tiling of the target that sticks together{seeded}"
    return None if _may_hold(formula, deadline) else NoTiling(reason, (SOLVER,))


def _places(body: Piece, goals: set[Cell]) -> Iterator[Piece]:
    """Every place of a body within the target. A seed stays where it is."""
    dx, dy = body.shape[0]
    moved = [body] if body.is_seed else [body.at(x - dx, y - dy) for x, y in sorted(goals)]
    return (piece for piece in moved if goals.issuperset(piece.cells))


def _tile(formula: Formula, placings: list[_Placing], goals: set[Cell]) -> None:
    covering, of_piece = defaultdict(list), defaultdict(list)
    for number, piece, literal in placings:
        of_piece[number].append(literal)
        for cell in piece.cells:
            covering[cell].append(literal)
    for goal in sorted(goals):
        formula.exactly_one(covering[goal] or [FALSE])
    for literals in of_piece.values():
        formula.at_most_one(literals)


def _hold_together(formula: Formula, workspace: Workspace, placings: list[_Placing], goals: set[Cell]) -> None:
    """Every cell is joined to the first: through a piece, or by glues that stick."""
    partners, faces, joins = workspace.partners(workspace.residents), defaultdict(list), defaultdict(list)
    for _, piece, literal in placings:
        for other in piece.cells[1:]:
            joins[piece.cells[0], other].append(literal)
        for (dx, dy), side, glue in piece.outer_glues if workspace.bond_timing != "never" else ():
            faces[(piece.x + dx, piece.y + dy), side, glue].append(literal)
    for ((x, y), (dx, dy), glue), literals in list(faces.items()):
        facing = [each for other in partners[glue] for each in faces.get(((x + dx, y + dy), (-dx, -dy), other), ())]
        joins[(x, y), (x + dx, y + dy)].append(formula.all_of(formula.any_of(*literals), formula.any_of(*facing)))
    links = defaultdict(list)
    for (first, second), literals in joins.items():
        links[first].append((second, joined := formula.any_of(*literals)))
        links[second].append((first, joined))
    reached = {goal: TRUE if goal == min(goals) else FALSE for goal in sorted(goals)}
    for _ in range(len(goals) - 1):
        ways = {g: (formula.all_of(reached.get(near, FALSE), joined) for near, joined in links[g]) for g in reached}
        reached = {goal: formula.any_of(reached[goal], *ways[goal]) for goal in reached}
    for literal in reached.values():
        formula.add(literal)
    if workspace.has_seeds:
        formula.add(FALSE, *(lit for _, piece, lit in placings if piece.is_seed or len(piece.shape) == len(goals)))


def _may_hold(formula: Formula, deadline: float) -> bool:
    with Solver(name=SOLVER, bootstrap_with=formula.clauses) as solver:
        return solved(solver, conflicts=_MOST_CONFLICTS, deadline=deadline) is not False
