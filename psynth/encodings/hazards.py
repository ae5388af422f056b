"""A run with none of the hazards that `verifier.hazards` looks for, with a box or with none."""

from collections.abc import Sequence
from itertools import pairwise, permutations
from typing import Any, Protocol

from psynth.encodings.formula import FALSE, Formula, require_at_least, tally
from psynth.model.geometry import axis_of, is_forward

# Either encoding's. Its first two fields are its coordinates, and each piece must keep its place in the frames.
Token = Any
Frame = tuple[Token, ...]


class Motion(Protocol):
    @property
    def formula(self) -> Formula: ...

    def move(self, frame: Frame, move: str) -> Frame: ...

    def equal(self, a: Any, b: Any) -> int: ...

    def overlap(self, a: Token, b: Token, axis: int) -> int: ...

    def require_obstacle_ahead(self, token: Token, move: str, active: int) -> None: ...


def forbid_hazards(motion: Motion, moves: str, frames: Sequence[Frame]) -> None:
    """`frames[i]` has the pieces before `moves[i]`, and the last frame those after all."""
    formula, leans, partings = motion.formula, dict[tuple[int, int], int](), list[int]()
    for move, (before, after) in zip(moves, pairwise(frames), strict=True):
        axis, pieces = axis_of(move), range(len(after))
        stays = [formula.all_of(now.present, motion.equal(was[axis], now[axis])) for was, now in zip(before, after)]
        for (back, front), is_leaning in leans.items():
            formula.add(-is_leaning, -stays[back], stays[front])
        for back in pieces:
            fronts = (formula.all_of(leans.get((back, front), FALSE), stays[front]) for front in pieces)
            partings.append(formula.all_of(-stays[back], formula.any_of(*fronts)))
        leans = {(a, b): _leans_on(motion, after[a], after[b], move) for a, b in permutations(pieces, 2)}
        for middle in pieces:
            others = [index for index in pieces if index != middle]
            is_leaning = formula.any_of(*(leans[middle, front] for front in others))
            formula.add(-is_leaning, -formula.any_of(*(leans[back, middle] for back in others)))
            for end in _ends(after[middle], 1 - axis):
                is_held = formula.any_of(*(_leans_on(motion, end, after[i], move) for i in others))
                blows = (formula.all_of(_leans_on(motion, after[i], end, move), -stays[i]) for i in others)
                would_swing = formula.any_of(formula.all_of(end.present, -stays[middle]), is_leaning, *blows)
                motion.require_obstacle_ahead(end, move, formula.all_of(-is_held, would_swing))
    sliders = [token.present for token in frames[0] if token.size.area > 1]
    require_at_least(formula, tally(formula, sliders, len(sliders)), tally(formula, partings, len(sliders) + 1))


def forbid_hazards_in_cycle(motion: Motion, moves: str, frames: Sequence[Frame]) -> None:
    """For a run that repeats. It goes one move into the next period, since a pinch takes two moves."""
    forbid_hazards(motion, moves + moves[0], [*frames, motion.move(frames[-1], moves[0])])


def _leans_on(motion: Motion, back: Token, front: Token, move: str) -> int:
    axis = axis_of(move)
    low, high = (back, front) if is_forward(move) else (front, back)
    is_next = motion.equal(low[axis].plus(low.size[axis]), high[axis])
    return motion.formula.all_of(back.present, front.present, is_next, motion.overlap(back, front, 1 - axis))


def _ends(token: Token, across: int) -> list[Token]:
    """A piece that is broader than one lane, as a piece for each."""
    breadth, narrow = token.size[across], token.size._replace(**{token.size._fields[across]: 1})
    places = ({token._fields[across]: token[across].plus(lane)} for lane in range(breadth * (breadth > 1)))
    return [token._replace(size=narrow, **place) for place in places]
