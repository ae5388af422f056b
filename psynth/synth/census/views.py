"""The kernel's moves end with `u` and `l`. A view is a mirror and a later start that turn them into the spec's."""

from dataclasses import dataclass, replace
from itertools import product

from psynth.model.geometry import Box, Cell
from psynth.model.placing import Turn


@dataclass(frozen=True)
class View(Turn):
    """A turn that is not transposed, and so is its own inverse.

    `tail` is how many of the kernel's moves bring one of its starts to the end of the spec's cycle.
    """

    tail: int = 0

    def cell_of(self, bit: int, box: Box) -> Cell:
        """The cell that a bit of the kernel's boards stands for."""
        y, x = divmod(bit, box.width - 2)
        return self.cell((x + 1, y + 1), box)


def views_of(moves: str) -> tuple[str, list[View]]:
    """The kernel's moves, and its view. There is a second if a half turn only makes the moves start later.

    The moves must have both axes.
    """
    for mirrored, flipped, tail in product((False, True), (False, True), range(len(moves))):
        own = View(False, mirrored, flipped, tail)
        turned = own.moves(moves[len(moves) - tail :] + moves[: len(moves) - tail])
        if turned.endswith("ul"):
            other = View(False, not mirrored, not flipped)
            later = (other.moves(turned) * 2).find(moves)
            return turned, [own, *[replace(other, tail=later)] * (later >= 0)]
    raise AssertionError(f"{moves} keeps to one axis")
