"""A plan of a given length on a given board, as constraints."""

from psynth.encodings.formula import Formula, Number, require_equal
from psynth.encodings.grid import Grid
from psynth.encodings.motion import Motion
from psynth.encodings.tokens import Token, overlap
from psynth.model.geometry import STEPS, Box, axis_of
from psynth.model.workspace import Workspace


def encode_plan(workspace: Workspace, length: int) -> tuple[Formula, list[dict[str, int]]]:
    """The formula, and for each step each move's literal. The pieces must be rectangles, and the ring closed."""
    formula = Formula()
    # One more ring stands for the board's edge, which is a wall whether or not it has obstacles.
    box = Box(workspace.box.width + 2, workspace.box.height + 2)
    motion = Motion(formula, Grid.known(box, {(x + 1, y + 1) for x, y in workspace.obstacles} | set(box.ring())))
    frame = tuple(Token(Number(piece.x + 1), Number(piece.y + 1), piece.size) for piece in workspace.residents)
    steps: list[dict[str, int]] = []
    for _ in range(length):
        chosen = {move: formula.fresh() for move in STEPS}
        formula.exactly_one(list(chosen.values()))
        following = tuple(Token.anywhere(formula, box, token.size) for token in frame)
        for move, literal in chosen.items():
            for token, moved in zip(following, motion.move(frame, move)):
                require_equal(formula, token.x, moved.x, [-literal])
                require_equal(formula, token.y, moved.y, [-literal])
            # A shortest plan repeats no move, nor follows one by its opposite if every piece fills one lane.
            one_lane = all(token.size[1 - axis_of(move)] == 1 for token in frame)
            for earlier, was_chosen in steps[-1].items() if steps else ():
                if earlier == move or (one_lane and axis_of(earlier) == axis_of(move)):
                    formula.add(-was_chosen, -literal)
        steps.append(chosen)
        frame = following
    for goal in workspace.goals:
        cell = Token(Number(goal.x + 1), Number(goal.y + 1))
        allowed = (token for token, piece in zip(frame, workspace.residents) if goal.label in (None, piece.label))
        formula.add(*(formula.all_of(overlap(formula, cell, t, 0), overlap(formula, cell, t, 1)) for t in allowed))
    return formula, steps
