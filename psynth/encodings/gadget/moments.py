"""Moves, a cell at a time. A *moment* is a place for each piece, at rest or on its way through a move.

Every moment that the box has room for is listed, with the obstacles under which it leads to each next one.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations, product
from typing import NamedTuple

from psynth.encodings.formula import FALSE, TRUE, Formula
from psynth.encodings.gadget.doors import Doors
from psynth.encodings.grid import Grid
from psynth.model.geometry import OPPOSITE, STEPS, Box, Cell
from psynth.model.openings import Opening
from psynth.model.specs import GadgetSpec
from psynth.model.workspace import Piece, Shape, rectangle

Picture = tuple[Cell, ...]  # the residents' places


class Moment(NamedTuple):
    """The robot is at a place, or has left by a door, or is absent. With no `move`, all is at rest."""

    picture: Picture
    robot: Cell | Opening | None
    move: str = ""


# The next moment, and the literal under which it is. None is the loss of a resident.
Step = tuple[Moment | None, int]


def resident_places(shape: Shape, box: Box) -> list[Cell]:
    """A rectangle that reaches into a doorway is lost on the next move outward, so it has no place there."""
    piece = Piece(0, 0, shape)
    margin = int(piece.is_rectangle)
    xs, ys = (range(margin, side - margin - length + 1) for side, length in zip(box, piece.size))
    return list(product(xs, ys))


def robot_places(spec: GadgetSpec, box: Box) -> Iterator[Cell]:
    """Every place of the robot. It may stick out of one side, but covers no corner."""
    for place in product(*(range(1 - length, side) for side, length in zip(box, spec.robot))):
        if any(0 < at < side - length for at, side, length in zip(place, box, spec.robot)):
            yield place[0], place[1]


class Moments:
    """All of them, with their `steps`. A moment at rest has one for each move, and any other has one that holds."""

    def __init__(self, formula: Formula, spec: GadgetSpec, grid: Grid, doors: Doors) -> None:
        self._formula, self._spec, self._grid = formula, spec, grid
        self._shapes = [*spec.residents, rectangle(*spec.robot)]
        self.pictures = [
            p for p in product(*(resident_places(s, grid.box) for s in spec.residents)) if self.has_room(p, None)
        ]
        self._known = set(self.pictures)
        self._outside = {self._beyond(door): door for door in doors.possible}
        self.steps: dict[Moment, list[Step]] = {}
        for picture, robot in product(self.pictures, (None, *robot_places(spec, grid.box))):
            if self.has_room(picture, robot):
                self.steps[Moment(picture, robot)] = [(Moment(picture, robot, move), TRUE) for move in STEPS]
                self.steps |= {(each := Moment(picture, robot, move)): list(self._steps(each)) for move in STEPS}
        for picture, door in product(self.pictures, doors.possible):
            self.steps[Moment(picture, door)] = []
            leaving = Moment(picture, door, OPPOSITE[door.inward])
            self.steps[leaving] = list(self._steps(leaving))

    def _beyond(self, door: Opening) -> Cell:
        """Where the robot is once it is wholly outside."""
        (x, y), (dx, dy) = door.landing, STEPS[door.inward]
        return x - dx * self._spec.robot.width, y - dy * self._spec.robot.height

    def _cells(self, picture: Picture, robot: Cell | Opening | None) -> list[set[Cell]]:
        places = picture if robot is None or isinstance(robot, Opening) else (*picture, robot)
        return [set(Piece(*place, shape).cells) for place, shape in zip(places, self._shapes)]

    def has_room(self, picture: Picture, robot: Cell | Opening | None) -> bool:
        """Whether the pieces keep clear of each other."""
        return all(a.isdisjoint(b) for a, b in combinations(self._cells(picture, robot), 2))

    def is_free(self, picture: Picture, robot: Cell | Opening | None) -> int:
        """Whether they also keep clear of the obstacles."""
        return -self._meets_obstacle(cell for piece in self._cells(picture, robot) for cell in piece)

    def _meets_obstacle(self, cells: Iterable[Cell]) -> int:
        return self._formula.any_of(*(self._grid.obstacle.get(cell, FALSE) for cell in sorted(cells)))

    def _steps(self, moment: Moment) -> Iterator[Step]:
        """One cell further, for each set of pieces that may be the ones that are not held."""
        (picture, robot, move), held = moment, self._held(moment)
        (dx, dy), going_on = STEPS[move], "" if self._spec.step else move
        for goes in product((0, 1), repeat=len(held)):
            when = self._formula.all_of(*(-is_held if go else is_held for is_held, go in zip(held, goes)))
            after = tuple((x + dx * go, y + dy * go) for (x, y), go in zip(picture, goes))
            place = robot
            if len(goes) > len(picture) and goes[-1] and robot and not isinstance(robot, Opening):
                place = self._outside.get(place := (robot[0] + dx, robot[1] + dy), place)
            if when != FALSE and self.has_room(after, place):
                yield Moment(after, place, going_on if any(goes) else "") if after in self._known else None, when

    def _held(self, moment: Moment) -> list[int]:
        """A piece is held if it, or one that it would push, has an obstacle ahead."""
        pieces, (dx, dy) = self._cells(moment.picture, moment.robot), STEPS[moment.move]
        ahead = [{(x + dx, y + dy) for x, y in piece} - piece for piece in pieces]
        held = []
        for first in range(len(pieces)):
            for one in (pushed := [first]):
                pushed += [other for other, cells in enumerate(pieces) if other not in pushed and ahead[one] & cells]
            held.append(self._meets_obstacle(set().union(*(ahead[one] for one in pushed))))
        return held
