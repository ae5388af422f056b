"""Seeded small gadget layouts, and specs that some of them obey."""

from dataclasses import replace

from helpers import RECORDS

from psynth import InputError, identify, load_workspace, parse_spec
from psynth.model.geometry import Box
from psynth.model.openings import possible_doors
from psynth.model.specs import shape_name
from psynth.model.workspace import Piece, Rules, Workspace, rectangle

CORNER = ((0, 0), (0, 1), (1, 0))
SHAPES = [rectangle(1, 1)] * 4 + [rectangle(2, 1), rectangle(1, 2), rectangle(2, 2), CORNER]


def changed_record(rng):
    """Random layouts hardly ever have two states. These have a cell or two flipped."""
    record = load_workspace(RECORDS / f"{rng.choice(['1-toggle', 'self-closing-door'])}.json")
    taken = {cell for piece in record.pieces for cell in piece.cells}
    flipped = set(rng.sample(list(record.box.interior()), rng.randint(0, 2))) - taken
    return replace(record, obstacles=record.obstacles ^ flipped)


def random_layout(rng, sides=(4, 9), most_residents=2):
    robot = rng.choice([Box(1, 1), Box(1, 1), Box(2, 2), Box(2, 1), Box(1, 2)])
    box, doors = Box(rng.randint(*sides), rng.randint(*sides)), []
    for door in rng.choices(list(possible_doors(box, robot)), k=rng.randint(2, 4)):
        doors += [door] * (not any(door.touches(other) for other in doors))
    doors.sort(key=lambda door: door.bearing)
    obstacles = set(box.ring()) | {cell for cell in box.interior() if rng.random() < 0.22}
    for door in doors:
        flush = Piece(*door.landing, rectangle(*robot)).cells
        obstacles -= set(flush if rng.random() < 0.97 else door.cells())
    named = {port: door.corner for port, door in zip("ABCD", doors)}
    layout = Workspace(box, frozenset(obstacles), doors=named, rules=Rules(step=rng.random() < 0.2)).with_robot(robot)
    for _ in range(rng.randint(0, 1 if layout.rules.step and box.area > 25 else most_residents)):
        pieces = (*layout.pieces, Piece(*rng.choice(list(box.interior())), rng.choice(SHAPES)))
        layout = layout if layout.misplacement(pieces) else replace(layout, pieces=pieces)
    return layout


def random_spec(rng, layout):
    """What the layout does, if it is a gadget; often with a transition more, less or changed."""
    ports = list(layout.doors)
    try:
        found = identify(layout).details.get("spec", {})
    except InputError:
        found = {}
    states, rows = found.get("states", ["a", "b"]), found.get("transitions", [])
    if rng.random() < 0.3:
        rows = [row for row in rows if rng.random() < 0.7]
    if rng.random() < 0.3:
        rows = [*rows, [rng.choice(states), rng.choice(ports), rng.choice(ports), rng.choice(states)]]
    keys = {"robot": str(layout.robot_size), "step": layout.rules.step, "traps": rng.random() < 0.8}
    keys["residents"] = [shape_name(piece.shape) for piece in layout.pieces]
    return parse_spec({"kind": "gadget", "ports": ports, "states": states, "transitions": rows, **keys})


def is_forced(spec):
    """Whether it leaves no next state open."""
    return all(len(spec.following(*row[:3])) == 1 for row in spec.transitions)
