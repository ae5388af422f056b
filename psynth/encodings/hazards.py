"""A run with none of the hazards that `verifier.hazards` looks for, with a box or with none."""

from collections.abc import Sequence
from itertools import pairwise, permutations
from typing import Any, Protocol

from psynth.encodings.formula import Formula
from psynth.model.geometry import axis_of, is_forward

# Either encoding's. Its first two fields are its coordinates, and each piece must keep its place in the frames.
Token = Any
Frame = tuple[Token, ...]


class Motion(Protocol):
    @property
    def formula(self) -> Formula: ...

    def equal(self, a: Any, b: Any) -> int: ...

    def overlap(self, a: Token, b: Token, axis: int) -> int: ...

    def require_obstacle_ahead(self, token: Token, move: str, active: int) -> None: ...


def forbid_hazards(motion: Motion, moves: str, frames: Sequence[Frame]) -> None:
    """`frames[i]` has the pieces after `moves[i]`."""
    formula, leanings = motion.formula, []
    for move, frame in zip(moves, frames, strict=True):
        pairs = permutations(range(len(frame)), 2)
        leanings.append(leans := {(a, b): _leans_on(motion, frame[a], frame[b], move) for a, b in pairs})
        for middle, token in enumerate(frame):
            others = [index for index in range(len(frame)) if index != middle]
            is_leant_on = formula.any_of(*(leans[back, middle] for back in others))
            formula.add(-is_leant_on, -formula.any_of(*(leans[middle, front] for front in others)))
            _forbid_overhang(motion, token, [frame[index] for index in others], move)
    for leans, move, (before, after) in zip(leanings, moves[1:], pairwise(frames)):
        axis = axis_of(move)
        stays = [formula.all_of(now.present, motion.equal(was[axis], now[axis])) for was, now in zip(before, after)]
        for (back, front), is_leaning in leans.items():
            formula.add(-is_leaning, -stays[back], stays[front])


def _leans_on(motion: Motion, back: Token, front: Token, move: str) -> int:
    axis = axis_of(move)
    low, high = (back, front) if is_forward(move) else (front, back)
    is_next = motion.equal(low[axis].plus(low.size[axis]), high[axis])
    return motion.formula.all_of(back.present, front.present, is_next, motion.overlap(back, front, 1 - axis))


def _forbid_overhang(motion: Motion, token: Token, others: Sequence[Token], move: str) -> None:
    """Each lane of a broad piece ends at another piece, or else at an obstacle."""
    formula, across = motion.formula, 1 - axis_of(move)
    if token.size[across] == 1:
        return
    narrow = token.size._replace(**{token.size._fields[across]: 1})
    for lane in range(token.size[across]):
        strip = token._replace(size=narrow, **{token._fields[across]: token[across].plus(lane)})
        is_held = formula.any_of(*(_leans_on(motion, strip, other, move) for other in others))
        motion.require_obstacle_ahead(strip, move, formula.all_of(token.present, -is_held))
