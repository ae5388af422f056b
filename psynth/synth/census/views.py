"""The kernel's moves end with `u` and `l`. A view is a mirror and a later start that turn them into the spec's."""

from itertools import product
from typing import NamedTuple

from psynth.model.geometry import OPPOSITE, Box, Cell, axis_of


class View(NamedTuple):
    """`tail` is how many of the kernel's moves bring one of its starts to the end of the spec's cycle."""

    mirrors: tuple[bool, bool]
    tail: int

    def moves(self, moves: str) -> str:
        """Mirrored, from either side to the other."""
        return "".join(OPPOSITE[move] if self.mirrors[axis_of(move)] else move for move in moves)

    def cell(self, bit: int, box: Box) -> Cell:
        y, x = divmod(bit, box.width - 2)
        return box.width - 2 - x if self.mirrors[0] else x + 1, box.height - 2 - y if self.mirrors[1] else y + 1


def views_of(moves: str) -> tuple[str, list[View]]:
    """The kernel's moves, and its view. There is a second if a half turn only makes the moves start later.

    The moves must have both axes.
    """
    for mirrors, tail in product(product((False, True), repeat=2), range(len(moves))):
        own = View((mirrors[0], mirrors[1]), tail)
        turned = own.moves(moves[len(moves) - tail :] + moves[: len(moves) - tail])
        if turned.endswith("ul"):
            other = View((not mirrors[0], not mirrors[1]), 0)
            later = (other.moves(turned) * 2).find(moves)
            return turned, [own, *[other._replace(tail=later)] * (later >= 0)]
    raise AssertionError(f"{moves} keeps to one axis")
