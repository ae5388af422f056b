"""What the assembler's kernel keeps, as records: a scene that all threads share, and the work of each.

A *cell* is x + y times the stride, on the board with a border round it. A *site* is one of the target's cells. The
*body* is the piece that will be the target: the seed's, or else that of one tile, the *anchor*. Only the pages of a
record that are written take any memory.
"""

from typing import Any

import numpy as np

from psynth.planning.assembling import MOST_CELLS, MOST_TILES

Scene = Any  # one record of the type SCENE
Work = Any  # one of WORK
Board = Any  # one of BOARD

NONE, FAR = -1, 30_000
MOST_NODES, MOST_BOARDS, SLOTS, LANDMARKS = 512, 1 << 17, 1 << 19, 32
WIDEST, TRAIL = MOST_BOARDS // 8, 1 << 23
MOST_OPTIONS = MOST_TILES * MOST_TILES

# For an order of assembly the board is a small graph: a node for each site, in their order, for each cell beside one,
# and for each region of the other cells. With no seed the body can move away from the walls, so it has none.
_GRAPH = [
    ("first_link", "i8", MOST_NODES + 1),
    ("link", "i8", 8 * MOST_NODES),
    ("beside", "i8", (MOST_NODES, 4)),  # [node, move]: the site that lies that way, or NONE
    ("is_region", "u1", MOST_NODES),
    ("node_of", "i2", MOST_CELLS),
]
SCENE = np.dtype(
    [
        ("is_stopped", "i8"),  # set from another thread, since a move beam can take seconds
        ("cells", "i8"),
        ("stride", "i8"),
        ("step", "i8", 4),  # [move]
        ("is_wall", "u1", MOST_CELLS),
        ("site_of", "i1", MOST_CELLS),
        ("sites", "i8"),
        ("site", "i8", MOST_TILES),
        ("distance", "u2", MOST_CELLS),  # from the target
        ("bearing", "i2", (MOST_CELLS, LANDMARKS)),  # the distances from some cells that are far apart
        ("tiles", "i8"),
        ("has_seed", "?"),
        ("kind", "i8", MOST_TILES),  # [tile]: the first with the same glues
        ("sticks", "u1", (MOST_TILES, MOST_TILES)),  # a bit for each move that leads from the first to the second
        *_GRAPH,
    ],
    align=True,
)
BOARD = np.dtype(
    [
        ("at", "i4", MOST_TILES),
        ("piece", "i1", MOST_TILES),  # [tile]: the first tile of those that have bonded
        ("anchor", "i4"),
        ("anchor_site", "i4"),
        ("parent", "i4"),
        ("move", "i4"),
        ("depth", "i4"),
    ],
    align=True,
)
# The settings of a stage and of a move beam, which `steps` explains.
SETTINGS = ("greed", "pull", "homing", "others", "crowding", "noise", "visits", "most_boards", "most_orders")
HERD_SETTINGS = ("curve", "prize", "price", "patience")
WORK = np.dtype(
    [
        *((name, "f8") for name in (*SETTINGS, *HERD_SETTINGS)),
        ("rng", "u8", (1,)),
        ("round", "i8"),
        ("owner", "i1", MOST_CELLS),  # the tile in each cell, plus one, while a board is being moved
        ("queue", "i4", MOST_CELLS),
        ("to_site", "u2", MOST_CELLS),  # for the tile that is being brought
        ("to_home", "u2", MOST_CELLS),  # for the anchor, with the body as it will then be
        ("trial", "u2", MOST_CELLS),
        ("seen", "i8", SLOTS),  # hashes of boards
        ("visited", "i8", SLOTS),  # by a hash of the tile's and the anchor's cells: 64 times the round, plus a count
        ("heap", "i8", MOST_BOARDS + 8),
        ("heap_size", "i8"),
        ("tile_at", "i8", MOST_TILES),  # [site]: in the order that is being tried
        ("source", "i8", MOST_TILES),  # [tile]: its node, or NONE if it is not free
        ("option", "i2", (MOST_TILES + 1, MOST_OPTIONS)),  # [depth]: 64 times a tile, plus a site that it can reach
        ("options", "i8", MOST_TILES + 1),
        ("taken", "i8", MOST_TILES + 1),
        ("node_mark", "i8", MOST_NODES),
        ("marks", "i8"),
        ("node_queue", "i8", MOST_NODES),
        ("verdict", "i8", SLOTS),  # a hash of a part of an order, with 1 added if it can be finished
        ("trail", "i4", TRAIL),  # [depth times width, plus a board's rank]: four times its parent's rank, plus the move
        ("rank", "f8", MOST_OPTIONS),
        ("choice", "i2", MOST_OPTIONS),
    ],
    align=True,
)
