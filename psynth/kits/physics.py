"""One physical trial: rigid bodies in pymunk, on a table that tilts, held against the exact run after every move.

The view is from above. A tilt is a pull along the table, and the floor's friction is a joint of limited force.
"""

import math
import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from psynth.kits.shapes import Layer, Rounded
from psynth.kits.sizes import Sizes
from psynth.model.errors import import_extra
from psynth.model.geometry import STEPS, Box
from psynth.model.specs import shape_name
from psynth.model.workspace import Piece
from psynth.sim.trace import Frame, Trace

GRAVITY = 9810.0  # mm/s²
FLOOR_FRICTION = math.tan(math.radians(12.5))  # the angle at which the authors' pieces begin to slide
SIDE_FRICTION = 0.2
_TURNING_ARM = 0.38  # of a square's side: the mean distance of its floor from its middle
_OVERLAP = 0.01  # mm that shapes may keep. The engine's default is as large as the clearances
_RECOVERY = 0.002  # s in which an overlap from an impact shrinks by a tenth
_ITERATIONS = 15
GLANCE, _STILL = 0.03, 0.01  # a tilt is over once nothing has moved so many mm in so many seconds

# A piece's number in its trace, where its bottom-left cell is in mm, and its angle.
Pose = tuple[int, float, float, float]


class Errors(NamedTuple):
    """How far a trial may be from the ideal. Each error is drawn evenly from within these bounds, either way.

    `tilt` is in degrees, along and across each move. `friction` is a share of each coefficient, and `size` is in mm,
    for each piece.
    """

    tilt: float = 1.0
    friction: float = 0.1
    size: float = 0.0


class Fault(NamedTuple):
    """The first piece that is not where the exact run has it, by its number in the trace. Moves count from 1."""

    move: int
    piece: int
    cause: str


class Rig(NamedTuple):
    """All that a trial needs but its run and its seed. `step` is in seconds."""

    box: Box
    layers: Sequence[Layer]
    sizes: Sizes
    errors: Errors = Errors()
    step: float = 0.0005


def trial(
    rig: Rig, trace: Trace, seed: int, watch: Callable[[int, list[Pose]], None] = lambda move, poses: None
) -> Fault | None:
    """The run's first fault, if it has one. `watch` is shown the move and the pieces, at every glance."""
    table = _Table(rig, random.Random(seed))
    for number, move in enumerate(trace.moves, 1):
        table.add_missing(trace.frames[number - 1])
        table.tilt(move, partial(watch, number))
        if fault := _fault(table.poses(), trace, number, rig):
            return fault
    return None


def _fault(poses: list[Pose], trace: Trace, number: int, rig: Rig) -> Fault | None:
    """Of the pieces that are more than half a cell out, the one that should have gone furthest ahead."""
    places = {index: (x / rig.sizes.pitch, y / rig.sizes.pitch) for index, x, y, _ in poses}
    (dx, dy), faults = STEPS[trace.moves[number - 1]], []
    for index, (before, after) in enumerate(zip(*trace.frames[number - 1 : number + 1])):
        if not before:
            continue
        if trace.ends and (end := trace.ends[number - 1][index]):  # the robot may come in again at once
            after = end if all(map(rig.box.holds, end.cells)) else None
        wanted, place = after and (after.x, after.y), places.get(index)
        if (wanted is None) != (place is None) or (wanted and place and math.dist(wanted, place) > 0.5):
            name = "particle" if before.is_particle else f"{shape_name(before.shape)} piece"
            ends = "leaves the board" if place is None else "stops at ({:.1f}, {:.1f})".format(*place)
            cause = (
                f"the {name} from {before.x, before.y} {ends}, and should {f'be at {wanted}' if wanted else 'leave'}"
            )
            faults.append((before.x * dx + before.y * dy, Fault(number, index, cause)))
    return max(faults)[1] if faults else None


class _Table:
    def __init__(self, rig: Rig, rng: random.Random) -> None:
        self._rig, self._rng, self._pymunk = rig, rng, import_extra("pymunk", "kit")
        self._space = space = self._pymunk.Space()
        space.iterations, space.collision_slop = _ITERATIONS, _OVERLAP
        space.collision_bias = 0.9 ** (1 / _RECOVERY)
        self._bodies: dict[int, Any] = {}
        self._brakes: dict[int, tuple[Any, Any, float, float]] = {}  # its two joints, its friction and its arm
        for number, layer in enumerate(rig.layers):
            space.add(*(self._shape(space.static_body, each, number, SIDE_FRICTION) for each in layer.fixed))

    def _off(self, most: float) -> float:
        return self._rng.uniform(-most, most)

    def _shape(self, body: Any, shape: Rounded, layer: int, friction: float) -> Any:
        polygon = self._pymunk.Poly(body, shape.points, radius=shape.radius)
        polygon.filter = self._pymunk.ShapeFilter(categories=1 << layer, mask=1 << layer)
        # The engine multiplies two shapes' coefficients, and each contact is to have one's whole error.
        polygon.friction = friction / math.sqrt(SIDE_FRICTION)
        return polygon

    def add_missing(self, frame: Frame) -> None:
        """Put down each piece that is not yet on the table, in the middle of its cells."""
        for index, piece in enumerate(frame):
            if piece and index not in self._bodies:
                self._add(index, piece)

    def _add(self, index: int, piece: Piece) -> None:
        pymunk, (_, layers, sizes, errors, _) = self._pymunk, self._rig
        cells = [(x * sizes.pitch, y * sizes.pitch) for x, y in piece.shape]
        middle = tuple(sum(axis) / len(cells) for axis in zip(*cells))
        spread = sum(math.dist(cell, middle) ** 2 for cell in cells) / len(cells)
        body = self._bodies[index] = pymunk.Body(len(cells), len(cells) * (sizes.piece**2 / 6 + spread))
        body.center_of_gravity = middle
        body.position = piece.x * sizes.pitch, piece.y * sizes.pitch
        floor, side = (mean * (1 + self._off(errors.friction)) for mean in (FLOOR_FRICTION, SIDE_FRICTION))
        growth = self._off(errors.size) / 2
        shapes = [
            self._shape(body, each._replace(radius=max(0, each.radius + growth)), number, side)
            for number, layer in enumerate(layers)
            for each in layer.pieces[piece.shape]
        ]
        brakes = (
            pymunk.PivotJoint(self._space.static_body, body, (0, 0), middle),
            pymunk.GearJoint(self._space.static_body, body, 0, 1),
        )
        for brake in brakes:
            brake.max_bias = 0
        self._brakes[index] = (*brakes, floor * len(cells), math.hypot(_TURNING_ARM * sizes.piece, math.sqrt(spread)))
        self._space.add(body, *shapes, *brakes)

    def poses(self) -> list[Pose]:
        return [(index, body.position.x, body.position.y, body.angle) for index, body in self._bodies.items()]

    def tilt(self, move: str, watch: Callable[[list[Pose]], object]) -> None:
        (dx, dy), (_, _, sizes, errors, step) = STEPS[move], self._rig
        along, across = (math.sin(math.radians(mean + self._off(errors.tilt))) for mean in (sizes.tilt, 0))
        self._space.gravity = GRAVITY * (along * dx - across * dy), GRAVITY * (along * dy + across * dx)
        weight = GRAVITY * math.sqrt(max(0, 1 - along**2 - across**2))
        for sliding, turning, friction, arm in self._brakes.values():
            sliding.max_force, turning.max_force = friction * weight, friction * weight * arm
        before = self.poses()
        for _ in range(round(sizes.hold / GLANCE)):
            for _ in range(round(GLANCE / step)):
                self._space.step(step)
            self._drop_those_that_have_left()
            watch(now := self.poses())
            if len(now) == len(before) and all(math.dist(a[1:3], b[1:3]) < _STILL for a, b in zip(before, now)):
                break
            before = now
        for body in self._bodies.values():  # the table is levelled
            body.velocity, body.angular_velocity = (0, 0), 0

    def _drop_those_that_have_left(self) -> None:
        """A piece falls into its cup once its middle is past the edge."""
        pitch = self._rig.sizes.pitch
        for index, body in list(self._bodies.items()):
            middle = body.local_to_world(body.center_of_gravity)
            if not all(-0.5 <= at / pitch <= side - 0.5 for at, side in zip(middle, self._rig.box)):
                self._space.remove(body, *body.shapes, *self._brakes.pop(index)[:2])
                del self._bodies[index]
