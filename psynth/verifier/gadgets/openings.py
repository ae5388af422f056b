"""A gadget's ring: checking its doors, and finding them where a file has none."""

from itertools import combinations

from psynth.model.doors import Door, are_clockwise
from psynth.model.errors import InputError
from psynth.model.geometry import Box, Cell, connected_parts
from psynth.model.workspace import Workspace
from psynth.verifier.contract import Wrong

_COMPASS = {"top": "N", "right": "E", "bottom": "S", "left": "W"}


def check_doors(workspace: Workspace, ports: tuple[str, ...]) -> None:
    """The ring is solid but for the ports' doors, which come in that order clockwise."""
    box, robot = workspace.box, workspace.robot_size
    if min(box) < 3:
        raise Wrong(f"the box {box} has nothing inside its ring")
    doors = {}
    for name in ports:
        door = Door.at(workspace.doors[name], box)
        if door is None or door.offset + robot[door.along] >= box[door.along]:
            raise Wrong(f"door {name} is in a corner, or is not in the ring")
        if not workspace.obstacles.isdisjoint(door.cells(box, robot)):
            raise Wrong(f"door {name} is not as wide as a {robot} robot")
        doors[name] = door
    for first, second in combinations(doors, 2):
        if doors[first].touches(doors[second], robot):
            raise Wrong(f"doors {first} and {second} touch")
    openings = {cell for door in doors.values() for cell in door.cells(box, robot)}
    for cell in box.ring():
        if cell not in workspace.obstacles and cell not in openings:
            raise Wrong(f"the ring is open at {cell}, where there is no door for a {robot} robot")
    if not are_clockwise(list(doors.values())):
        found = ", ".join(sorted(doors, key=lambda name: doors[name].bearing))
        raise Wrong(f"the doors run {found} clockwise, and should run {', '.join(ports)}")


def openings(workspace: Workspace) -> dict[str, Cell]:
    """The gaps in the ring, clockwise. They are called N, E, S and W, with a number where a side has several."""
    box = workspace.box
    corners = [min(gap) for gap in connected_parts(set(box.ring()) - workspace.obstacles)]
    doors = [door for corner in corners if (door := Door.at(corner, box))]
    if not doors or len(doors) < len(corners):
        lack = "its ring is open at a corner" if corners else "its ring has no opening"
        raise InputError(f"has no doors: {lack}; say where the robot stands at each port, as in --port N=29,53")
    return _named(sorted(doors, key=lambda door: door.bearing), box)


def _named(doors: list[Door], box: Box) -> dict[str, Cell]:
    sides = [door.side for door in doors]
    numbers = (str(sides[: i + 1].count(side)) * (sides.count(side) > 1) for i, side in enumerate(sides))
    return {_COMPASS[door.side] + number: door.corner(box) for door, number in zip(doors, numbers)}
