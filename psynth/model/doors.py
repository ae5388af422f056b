"""The doors of a gadget, and scripts: moves among which the robot comes in."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from psynth.model.geometry import Box, Cell, axis_of, cells_between

ROBOT = "robot"  # the label of its piece
USUAL_ROBOT = Box(2, 2)
# The move that points into the box from each side, clockwise.
INWARD = {"top": "d", "right": "l", "bottom": "u", "left": "r"}
ENTER = "@"  # in a script, before a port's name

# Each step is a move, or ENTER and a port.
Script = tuple[str, ...]


class Door(NamedTuple):
    """An opening in the ring. `offset` is the least x of one in the top or the bottom, and else the least y."""

    side: str
    offset: int

    @staticmethod
    def at(cell: Cell, box: Box) -> "Door | None":
        """The one that has this bottom-left cell, if that is on the ring and in no corner."""
        x, y = cell
        if 0 < x < box.width - 1 and y in (0, box.height - 1):
            return Door("top" if y else "bottom", x)
        if 0 < y < box.height - 1 and x in (0, box.width - 1):
            return Door("right" if x else "left", y)
        return None

    @property
    def inward(self) -> str:
        return INWARD[self.side]

    @property
    def along(self) -> int:
        """The axis that its side runs along."""
        return 1 - axis_of(self.inward)

    @property
    def bearing(self) -> tuple[int, int]:
        """Doors sort clockwise by this, from the top left."""
        return list(INWARD).index(self.side), self.offset if self.side in ("top", "left") else -self.offset

    def flush(self, box: Box, robot: Box) -> Cell:
        """The bottom left of a robot that has just come in."""
        across = {"top": box.height - robot.height, "right": box.width - robot.width}.get(self.side, 0)
        return (across, self.offset) if self.along else (self.offset, across)

    def corner(self, box: Box) -> Cell:
        return self.flush(box, Box(1, 1))

    def cells(self, box: Box, robot: Box) -> list[Cell]:
        last = self._replace(offset=self.offset + robot[self.along] - 1)
        return list(cells_between(self.corner(box), last.corner(box)))

    def touches(self, other: "Door", robot: Box) -> bool:
        """Whether the two overlap, or lie side by side."""
        return self.side == other.side and abs(self.offset - other.offset) <= robot[self.along]


def possible_doors(box: Box, robot: Box) -> Iterator[Door]:
    """Clockwise."""
    for side in INWARD:
        along = Door(side, 0).along
        if robot[1 - along] <= box[1 - along]:
            doors = (Door(side, offset) for offset in range(1, box[along] - robot[along]))
            yield from sorted(doors, key=lambda door: door.bearing)


def are_clockwise(doors: list[Door]) -> bool:
    """Going from each to the next, and from the last to the first, passes the top left corner only once."""
    return sum(door.bearing > later.bearing for door, later in zip(doors, doors[1:] + doors[:1])) <= 1


def script_text(script: Iterable[str]) -> str:
    """As in `lu @N rd`."""
    runs = groupby(script, lambda step: step.startswith(ENTER))
    return " ".join((" " * enters).join(steps) for enters, steps in runs)


def script_of(text: str) -> Script:
    return tuple(step for word in text.split() for step in ([word] if word.startswith(ENTER) else word))
