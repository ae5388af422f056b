"""What the planner's compiled loops work on.

A piece's *place* is the x of its corner, with its y above that in the same integer. A board is its pieces' places,
packed into words. Moves are numbered as in `geometry.MOVES`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]

NO_MOVE = 4  # what led to the first board
FAR = 1 << 40


class Puzzle(NamedTuple):
    x_bits: int
    bits: int  # of a place; with all of them set, the piece has left
    box: Ints
    is_step: bool
    bonds_in_passing: bool
    is_simple: bool  # a few particles, full tilts, no ports and no glues
    cells: Ints  # [cell]: its piece, and its offset as a place
    kinds: Ints  # the first and the end of each run of pieces that nothing tells apart
    glues: Ints  # [pair of faces that match]: a cell, the cell that it sticks to on its right or above, and the axis
    rooms: NDArray[np.int32]  # [move, place]: the free cells ahead; empty for a very large board
    walls: Ints  # [move]: the obstacles' sorted keys, for such a board
    ports: Ints  # [move - 2, x]: whether the edge is open there
    goals: Ints  # for each goal, where its rows in `covers` start
    covers: Ints  # a cell that may cover a goal, and the goal's place
    seeds: Ints  # the pieces that never move; if there are any, nothing bonds but to them
    whole: int  # the cells that the one piece on the goals must have, or 0 if any pieces will do


class Children(NamedTuple):
    words: Ints
    hashes: Ints
    parents: Ints  # four times the parent's number, plus the move
    scores: Ints


class Shard(NamedTuple):
    """The boards with some of the hashes, in the order found. A slot has 31 bits of a hash, and a board's index + 1."""

    words: Ints
    parents: NDArray[np.uint32]
    moves: NDArray[np.uint8]
    slots: Ints


class Scratch(NamedTuple):
    before: Ints
    after: Ints
    keys: Ints
    order: Ints
    travel: Ints
    links: Ints
    is_joined: Ints
    small: NDArray[np.int32]
