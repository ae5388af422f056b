"""Pieces at one instant, and what can be said of them without moving them."""

from collections.abc import Iterable, Sequence, Set
from itertools import combinations, pairwise
from typing import NamedTuple

from psynth.encodings.formula import TRUE, Formula, Number, holds, is_at_least, is_equal
from psynth.encodings.grid import Grid
from psynth.model.geometry import Box, Cell
from psynth.model.workspace import Piece, rectangle

PARTICLE_SIZE = Box(1, 1)
SLIDER_SIZE = Box(2, 1)


class Token(NamedTuple):
    """A rectangular piece: its bottom left, its size, and whether it is on the board.

    Nothing constrains the position of a token that is absent.
    """

    x: Number
    y: Number
    size: Box = PARTICLE_SIZE
    present: int = TRUE

    @staticmethod
    def anywhere(formula: Formula, box: Box, size: Box, present: int = TRUE) -> "Token":
        """A token somewhere inside the ring."""
        x, y = (Number.between(formula, 1, max(1, side - 1 - extent)) for side, extent in zip(box, size))
        return Token(x, y, size, present)

    def coordinate(self, axis: int) -> Number:
        return self.y if axis else self.x

    def piece(self, model: Set[int], label: str | None = None) -> Piece:
        return Piece(self.x.value(model), self.y.value(model), rectangle(*self.size), label)


Frame = tuple[Token, ...]


def pieces_of(frame: Frame, model: Set[int]) -> tuple[Piece, ...]:
    return tuple(token.piece(model) for token in frame if holds(token.present, model))


def require_places(formula: Formula, frame: Frame, places: Iterable[Cell]) -> None:
    for token, (x, y) in zip(frame, places, strict=True):
        for literal in (token.present, token.x.equals(formula, x), token.y.equals(formula, y)):
            formula.add(literal)


def places_in_order(pieces: Iterable[Piece]) -> list[Cell]:
    """Where the pieces stand: the particles first, and like ones as `number_in_order` has them."""
    return [(piece.x, piece.y) for piece in sorted(pieces, key=lambda piece: (len(piece.shape), piece.y, piece.x))]


def overlap(formula: Formula, a: Token, b: Token, axis: int) -> int:
    """Whether the two tokens' extents along an axis have a cell in common."""
    first, second = a.coordinate(axis), b.coordinate(axis)
    if a.size[axis] == b.size[axis] == 1:
        return is_equal(formula, first, second)
    return formula.all_of(
        is_at_least(formula, first.plus(a.size[axis] - 1), second),
        is_at_least(formula, second.plus(b.size[axis] - 1), first),
    )


def coincide(formula: Formula, a: Token, b: Token) -> int:
    return formula.all_of(is_equal(formula, a.x, b.x), is_equal(formula, a.y, b.y), a.present, b.present)


def look_alike(formula: Formula, first: Frame, second: Frame) -> int:
    """Whether two frames of the same pieces show the same picture. Like pieces may have traded places."""
    return formula.all_of(
        *(formula.any_of(-a.present, *(coincide(formula, a, b) for b in second if b.size == a.size)) for a in first)
    )


def stand_apart_on_free_cells(formula: Formula, grid: Grid, frame: Frame) -> None:
    for token in frame:
        for x in token.x.values:
            for y in token.y.values:
                elsewhere = -token.present, -token.x.equals(formula, x), -token.y.equals(formula, y)
                for dx, dy in token.size.cells():
                    formula.add(*elsewhere, -grid.obstacle[x + dx, y + dy])
    for a, b in combinations(frame, 2):
        formula.add(-a.present, -b.present, -overlap(formula, a, b, 0), -overlap(formula, a, b, 1))


def number_in_order(formula: Formula, like_tokens: Sequence[Token]) -> None:
    """Break the symmetry of like pieces.

    Like pieces have no names, so number them bottom to top, then left to right, the absent ones last.
    """
    for a, b in pairwise(like_tokens):
        formula.add(-b.present, a.present)
        formula.add(-b.present, is_at_least(formula, b.y, a.y))
        formula.add(-b.present, -is_equal(formula, a.y, b.y), is_at_least(formula, b.x, a.x))
