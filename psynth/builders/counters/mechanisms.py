"""A drum with its train of cams, as a workspace.

A drum that can stand still has a *rod* of sliders between its shafts, and each item has a slider as its bottom row:

       ####....####        After l the rod leaves room for an item to rise, and after r for one to drop.
    ..[][][][][][]@#       But a cam's particle may rise into its way on u, and stop it a cell short. Its
       ##..######.####     first slider then holds the item that would drop, and the drum stands still.
                 #[]@@#

A cam's items have a slider too, and over it two particles for standing still, or a slider for stepping.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

from psynth.builders.counters.drums import EITHER, PARTICLE_MARK, SLIDER_MARK, Drum, Room, around, tiled
from psynth.builders.counters.schedules import ALWAYS, STEP, Train, steps_in
from psynth.builders.counters.turning import ClockTurn
from psynth.model.defaults import CLOCK
from psynth.model.geometry import Box, Cell
from psynth.model.workspace import PARTICLE, SLIDER, Piece, Workspace
from psynth.sim.board import Board, Swarm

_CAM_HEIGHT = 2
_PUSHED_LEFT = 3  # moves into a cycle


class Slot(NamedTuple):
    """A cell of an item."""

    item: int
    along: int
    across: int


class _Wheel(NamedTuple):
    """A drum in its place. `rod` is the row that its rod runs in, and `chimney` leads up to the end of that."""

    drum: Drum
    origin: Cell
    schedule: str
    rod: Room | None = None
    chimney: Room | None = None


@dataclass(frozen=True)
class Mechanism:
    """The first cam hangs `drop` rows lower than it must, to leave room for a neighbour."""

    drum: Drum
    turn: ClockTurn
    train: Train = ()
    drop: int = 0

    @cached_property
    def _wheels(self) -> list[_Wheel]:
        wheels, drum, (x, y), drop = [], self.drum, (0, 0), self.drop
        for shown, own in zip(self.train, (*self.train[1:], ALWAYS)):
            cam = Drum(steps_in(own, len(shown)), 2, _CAM_HEIGHT, has_rod=own != ALWAYS)
            # The cam's own rod and overhang reach left. They pass under the drum, or else the cam stands further off.
            reach = 0 if drop >= drum.height - 1 else 2 * (cam.overhang + cam.has_rod)
            spare, level = 2 * drum.overhang + reach + 2, y + drum.height
            end, top = x + 2 * drum.places + spare - 1, level - 1 - drop
            wheels.append(_Wheel(drum, (x, y), shown, Room(x - spare, level, end, level), Room(end, top, end, level)))
            drum, x, y, drop = cam, end, top + 1 - 2 * _CAM_HEIGHT - cam.has_rod, _CAM_HEIGHT - 1
        return [*wheels, _Wheel(drum, (x, y), ALWAYS)]

    @cached_property
    def rooms(self) -> list[Room]:
        """Its rooms, as it is laid."""
        drawn = [shaft.moved(*wheel.origin) for wheel in self._wheels for shaft in wheel.drum.shafts()]
        drawn += [room for wheel in self._wheels for room in (wheel.rod, wheel.chimney) if room]
        return [Room.between(self.turn.cell(room[:2]), self.turn.cell(room[2:])) for room in drawn]

    @cached_property
    def extent(self) -> Room:
        return around(self.rooms)

    @cached_property
    def box(self) -> Box:
        return Box(self.extent.right - self.extent.left + 3, self.extent.top - self.extent.bottom + 3)

    @cached_property
    def pieces(self) -> int:
        """About how many it has, if half of the cells have particles."""
        return sum(wheel.drum.items * wheel.drum.length * wheel.drum.height for wheel in self._wheels) * 3 // 4

    def cell(self, slot: Slot) -> Cell:
        """Where that is at the end of each cycle, as it is laid."""
        x, y = self.drum.corner(slot.item, self.turn.lead)
        return self.turn.cell((x + slot.along, y + slot.across))

    def passing(self, slot: Slot, cycles: int) -> Slot:
        """The slot that has taken this one's place after so many cycles."""
        return slot._replace(item=(slot.item + steps_in(self._wheels[0].schedule, cycles)) % self.drum.items)

    def workspace(self, marks: Mapping[Slot, str], readout: Iterable[Slot], cycles: int) -> Workspace | None:
        """The mechanism as a workspace, or None if no sliders fit the marks.

        It is set up a cycle early and run, which brings rods and cams in step.
        """
        pieces: list[Piece] = []
        for number, wheel in enumerate(self._wheels):
            own = _cam_marks(self._wheels[number - 1].schedule, wheel.schedule) if number else marks
            if (filling := self._filling(wheel, own)) is None:
                return None
            pieces += filling
        dx, dy = 1 - self.extent.left, 1 - self.extent.bottom
        free = {cell for room in self.rooms for cell in room.moved(dx, dy).cells()}
        empty = Workspace(self.box, frozenset(self.box.cells()) - free, self.turn.clock, cycles)
        lead, swarm = self.turn.lead, Swarm.of([piece.at(piece.x + dx, piece.y + dy) for piece in pieces])
        started = Board(empty).run(swarm, self.turn.moves("ur" + CLOCK * (lead < 2) + CLOCK[:lead]))
        return replace(
            empty, pieces=started.pieces(), readout=tuple((x + dx, y + dy) for x, y in map(self.cell, readout))
        )

    def _filling(self, wheel: _Wheel, marks: Mapping[Slot, str]) -> list[Piece] | None:
        """Its pieces a cycle before the start, pushed left."""
        drum, pieces = wheel.drum, list[Piece]()
        for number in range(drum.items):
            item = (number - (wheel.schedule[-1] == STEP)) % drum.items
            left, bottom = (a + b for a, b in zip(wheel.origin, drum.corner(number, _PUSHED_LEFT)))
            rows = defaultdict(list)
            for along, across in product(range(drum.length), range(drum.height)):
                x, y = self.turn.cell((left + along, bottom + across))
                rows[y].append((x, marks.get(Slot(item, along, across), EITHER)))
            for y, row in rows.items():
                if (tiling := _tiled("".join(mark for _, mark in sorted(row)))) is None:
                    return None
                pieces += _pieces(tiling, min(row)[0], y)
        if rod := wheel.rod:
            ends = (rod.left, rod.top), (wheel.origin[0] + 2 * drum.places - 3, rod.top)
            room = Room.between(*map(self.turn.cell, ends))
            pieces += _pieces(SLIDER_MARK * (room.right - room.left + 1), room.left, room.top)
        return pieces


_tiled = lru_cache(maxsize=4096)(tiled)


def _pieces(tiling: str, left: int, y: int) -> Iterator[Piece]:
    for match in re.finditer(f"{PARTICLE_MARK}|{2 * SLIDER_MARK}", tiling):
        yield Piece(left + match.start(), y, PARTICLE if match[0] == PARTICLE_MARK else SLIDER)


def _cam_marks(shown: str, own: str) -> dict[Slot, str]:
    items = (mark for cycle, mark in enumerate(shown) if own[cycle % len(own)] == STEP)
    return {Slot(item, 0, 1): SLIDER_MARK if mark == STEP else PARTICLE_MARK for item, mark in enumerate(items)}
