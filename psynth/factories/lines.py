"""The settings of an assembly line, and the room that it needs."""

from dataclasses import dataclass
from functools import lru_cache
from math import isqrt

from psynth.factories.floors import Site
from psynth.factories.gaits import Gait
from psynth.factories.orders import Stencil
from psynth.model.geometry import Box, Cell
from psynth.model.placing import TURNS, Turn
from psynth.model.workspace import Piece

LOOKAHEAD = 8  # the moves for which a part's way back is known before a feed is placed
_THIN = 4


@dataclass(frozen=True)
class Line:
    """The settings of one try. A part has `moves` moves in which to be made."""

    shape: tuple[Cell, ...]
    copies: int
    turn: Turn
    gait: Gait
    moves: int
    seeds: tuple[int, ...]  # by age, so that a variant can start as this one does; the last serves for all the rest
    extras: tuple[int, ...]  # likewise: what is added to the gait's distance
    choices: int  # how many feeds are found for a tile, of which the one that takes the least space is kept
    squeeze: float  # how much the box counts in that
    clearance: int  # how far feeds keep their stops from the part's way
    timed: int  # 1 if a timed feed is sought only where there is no looped one, and 2 if always
    join_above: int  # a part with more tiles is made of two sub-assemblies, where it can be

    @property
    def turned_shape(self) -> Piece:
        """The shape as it must be drawn, so that the turn of the whole line sets it right."""
        return self.turn.inverse.piece(Piece.of_cells(self.shape))

    def reach(self, moves: int) -> list[int]:
        """How far so many moves take a shrinking part against each phase's direction."""
        size, life = self.turned_shape.size, max(self.moves, len(self.shape))
        path = self.gait.path(
            range(1, moves), lambda age: [2 + side * (1.1 - 0.8 * min(1, age / life)) for side in size]
        )
        xs, ys = zip(*path)
        return [-min(xs), max(ys), max(xs), -min(ys)]

    @property
    def lengthwise(self) -> tuple[int, ...]:
        """The phases along the line, if it will be long and thin.

        Feeds must then keep close, for each row costs much.
        """
        left, top, right, bottom = self.reach(self.moves)
        spans = left + right, top + bottom
        return next(((axis, axis + 2) for axis in (0, 1) if spans[axis] > _THIN * (spans[1 - axis] + 50)), ())

    @property
    def closeness(self) -> int:
        return 18 + isqrt(self.copies)

    def site(self, moves: int) -> Site:
        """A site with room for the line, its branches and its feeds."""
        shape, reach = self.turned_shape, self.reach(moves + LOOKAHEAD)
        if self.join_above < len(self.shape):
            reach = [4 * max(length, reach[phase - 2], max(reach) // 3) // 3 for phase, length in enumerate(reach)]
        margin, along = 12 + 3 * isqrt(self.copies), self.lengthwise
        left, top, right, bottom = (
            margin + length + self.moves // (2 if not along or phase in along else 4)
            for phase, length in enumerate(reach)
        )
        box = Box(left + shape.size.width + right, bottom + shape.size.height + top)
        return Site(_stencil(shape.shape), box, (left, bottom))


@lru_cache(maxsize=len(TURNS))
def _stencil(shape: tuple[Cell, ...]) -> Stencil:
    """The shape's stencil, kept from one try to the next. It remembers what it has worked out."""
    return Stencil(shape)
