"""A design as the integers of the formula with no box."""

from collections.abc import Sequence

from psynth.encodings import boxless
from psynth.encodings.boxless.motion import Step, Token
from psynth.encodings.boxless.permutation import BoxlessPermutation
from psynth.model.geometry import axis_of
from psynth.model.workspace import Piece, Workspace, rectangle
from psynth.sim.board import Board, Swarm


def values_of(problem: boxless.Boxless, design: Workspace) -> list[int]:
    """The integers of the formula's model that is this design."""
    motion, board = problem.motion, Board(design)
    values = [0] * problem.formula.integers
    values[motion.ceiling.integer], values[motion.right_wall().integer] = design.box.height - 1, design.box.width - 1
    assert not isinstance(problem.contract, BoxlessPermutation)
    for term, value in problem.contract.starts(design):
        values[term.integer] = value
    for step in motion.steps:
        axis = axis_of(step.move)
        for token, value in zip(step.after, _landings(step, values, board)):
            values[token.low(axis).integer] = value
    return values


def _landings(step: Step, values: Sequence[int], board: Board) -> list[int]:
    """Each token's coordinate along the move. One that has left is at 0."""

    def moved(tokens: Sequence[Token]) -> list[Piece | None]:
        pieces = [Piece(token.x.value(values), token.y.value(values), rectangle(*token.size)) for token in tokens]
        landed = iter(board.tilt(Swarm.of([piece for piece in pieces if piece.y]), step.move).placed())
        return [next(landed) if piece.y else None for piece in pieces]

    pieces = moved([*step.before, *step.resting])
    if len(step.after) < len(step.before):
        pieces = [*set(filter(None, pieces)).difference(moved(step.before[:-1])), None]
    return [(piece.y if axis_of(step.move) else piece.x) if piece else 0 for piece in pieces]
