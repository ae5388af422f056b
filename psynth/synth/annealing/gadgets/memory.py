"""All that the gadget kernel keeps, as records, so that compiled functions pass only pointers.

A *symmetry* flips x, flips y and then swaps the two, each or not; and it renames the ports and the states. The kernel
keeps a layout unchanged by each of them. Symmetry 0 is the identity. A port or state *leads* if none maps it lower.
"""

from typing import Any

import numpy as np

from psynth.compiling import small_part, trailing_zeros
from psynth.synth.annealing.gadgets import MOST_PORTS, MOST_RESIDENTS, MOST_STATES
from psynth.synth.annealing.gadgets.symmetries import FLIPS_X, FLIPS_Y, SWAPS

Memory = Any  # one record of the type MEMORY
Layout = Any  # one of LAYOUT

SIDE, MOST_SYMMETRIES, MOST_PICTURES, SLOTS = 64, 8, 2048, 8192
ROBOT = MOST_RESIDENTS  # its number among the pieces
DOOR_MOVE = 2  # the column of `door` that follows x and y
PINNED_MOVE, PINNED_OFFSET = range(2)  # the columns of `pin`
_ENDINGS_A_PORT = MOST_STATES + 1

LAYOUT = np.dtype(
    [
        ("size", "i8", 2),
        ("lanes", "i8", (2, SIDE)),  # [axis, lane]: a bit for each obstacle along that axis, the ring too
        ("door", "i8", (MOST_PORTS, 3)),  # x and y of the robot that has just come in, and the move that it came on
        ("home", "i8", (MOST_STATES, MOST_RESIDENTS, 2)),  # one picture of each leading state
    ],
    align=True,
)
# The settings of a walk, which `tuning` explains.
COSTS = ("fault", "missing", "repeat")
REWARDS = ("roaming", "diverted", "switched", "beyond", "near")
HALF_REWARDS = ("half_roaming", "half_beyond")
CHANGES = ("door_changes", "home_changes", "line_moves", "resizings")

_TARGET = [
    ("residents", "i8"),
    ("extent", "i8", (ROBOT + 1, 2)),  # [piece, axis]
    ("ports", "i8"),
    ("states", "i8"),
    ("required", "i8", (MOST_STATES, MOST_PORTS)),  # [state, entry]: an `ending` for each transition
    ("forbids_traps", "?"),
    ("pin", "i8", (MOST_PORTS, 2)),  # the inward move and the offset, or -1 for any
    ("least", "i8", 2),
    ("most", "i8", 2),
    ("is_fixed", "i8", SIDE),  # [y]: a bit for each cell of the template
    ("is_solid", "i8", SIDE),
    ("symmetries", "i8"),
    ("motion", "i8", MOST_SYMMETRIES),
    ("port_image", "i8", (MOST_SYMMETRIES, MOST_PORTS)),
    ("state_image", "i8", (MOST_SYMMETRIES, MOST_STATES)),
    ("port_leads", "u1", MOST_PORTS),
    ("state_leads", "u1", MOST_STATES),
]
_WALK = [
    *((name, "f8") for name in (*COSTS, *REWARDS, *HALF_REWARDS, *CHANGES, "temperature", "area_cost", "idle_density")),
    ("patience", "i8"),
    ("rng", "u8", (1,)),
    ("work", "i8"),  # pictures moved, in all
    ("source", "i8", (2, 2, SIDE)),  # [axis, low or high, line]: the two old lines that a new one is made of
    ("felt", "i8", (2, 2, SIDE)),  # [candidate or kept, axis, lane]: the cells that some move depends on
]
_GRAPH = [
    ("round", "i8"),
    ("slot", "i8", SLOTS),  # a hash table: the round, times MOST_PICTURES, plus a picture's number
    ("pictures", "i8"),
    ("key", "i8", MOST_PICTURES + 8),  # 12 bits for each piece's place
    ("after", "i8", (MOST_PICTURES + 8, 4)),  # [picture, move]
    ("state", "i1", MOST_PICTURES + 8),  # of a picture with no robot
    ("seen", "i8", (2, MOST_PICTURES + 8)),  # [kind of search, picture]: the last search that met it
    ("searches", "i8"),
    ("queue", "i8", (2, MOST_PICTURES + 8)),
    ("entered", "i8", MOST_PICTURES + 8),  # [picture]: a bit for each port that the robot has been let in by
    ("adopted", "i8", MOST_PICTURES + 8),  # the pictures that have a state, in the order in which they got it
    ("adoptions", "i8"),
    ("is_ambiguous", "?"),  # some picture is in two states
    ("at", "i8", (ROBOT + 1, 2)),
    ("travel", "i8", ROBOT + 1),
    ("made", "i8", (MOST_STATES, MOST_PORTS)),  # [state, entry]: the endings from some picture
    ("missed", "i8", (MOST_STATES, MOST_PORTS)),  # those that are required, and that some picture lacks
    ("met", "i8", (MOST_STATES, MOST_PORTS)),  # a bit for each state whose pictures the robot has been inside with
    ("reach", "i8", (MOST_STATES, MOST_PORTS)),  # the most pictures that it can reach
    (
        "reach_beyond",
        "i8",
        (MOST_STATES, MOST_PORTS),
    ),  # the most places that it can reach only once the state is changed
    ("stood", "i8", (2, SIDE)),  # [whether the state is changed, y]: a bit for each of the robot's places
]
MEMORY = np.dtype(_TARGET + _WALK + _GRAPH, align=True)


def ending(exit: int, state: int) -> int:
    """The bit for leaving by this port with the residents in this state. MOST_STATES stands for none."""
    return 1 << _ENDINGS_A_PORT * exit + state


ending_bit = small_part(ending)  # the same, for compiled code


@small_part
def first_ending(endings: int) -> tuple[int, int]:
    """The exit and the state of the lowest bit in a set of endings."""
    return trailing_zeros(endings) // _ENDINGS_A_PORT, trailing_zeros(endings) & _ENDINGS_A_PORT - 1


@small_part
def states_at(endings: int, exit: int) -> int:
    """A bit for each state in which a set of endings leaves by this port."""
    return endings >> _ENDINGS_A_PORT * exit & (1 << MOST_STATES) - 1


@small_part
def image(memory: Memory, layout: Layout, symmetry: int, x: int, y: int, width: int, height: int) -> tuple[int, int]:
    """The image under a symmetry of a rectangle, by its bottom left."""
    motion = memory.motion[symmetry]
    if motion & FLIPS_X:
        x = layout.size[0] - width - x
    if motion & FLIPS_Y:
        y = layout.size[1] - height - y
    return (y, x) if motion & SWAPS else (x, y)


@small_part
def span(first: int, length: int) -> int:
    return (1 << length) - 1 << first


@small_part
def is_free(layout: Layout, x: int, y: int, width: int, height: int) -> bool:
    if x < 0 or y < 0 or x + width > layout.size[0] or y + height > layout.size[1]:
        return False
    obstacles = 0
    for row in range(y, y + height):
        obstacles |= layout.lanes[0, row]
    return not obstacles & span(x, width)
