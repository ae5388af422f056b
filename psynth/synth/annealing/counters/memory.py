"""What the counter kernel keeps, and how it packs a piece into a word."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import cached, inlined

Ints = NDArray[np.int64]

SIDE = 64  # the most cells in a line, and so the stride from rows to columns in `lanes`
_BITS = 6  # of a coordinate
Y, WIDE = SIDE, 2 * SIDE  # where the pieces' y and their extra widths begin in `Scratch.at`
NOTHING = 1 << 30
HOPELESS = 1e9
# The entries of `Goal.allowed`, and the rows of `Goal.fixed`.
FEWEST_PARTICLES, MOST_PARTICLES, FEWEST_SLIDERS, MOST_SLIDERS = range(4)
IS_FIXED, IS_SOLID = range(2)

# Reference counts on array views would cost more than the work itself.
helper = cached(_nrt=False, error_model="numpy")
unsigned = np.uint64  # for indices, which then skip the test for negatives, and for arithmetic that may wrap


@inlined
def packed(x: int, y: int, tag: int) -> int:
    """A cell and a tag as one word. A piece's tag is 1 for a slider, and a touch's is the count that first feels it."""
    return x | y << _BITS | tag << 2 * _BITS


@inlined
def unpacked(word: int) -> tuple[int, int, int]:
    return word & SIDE - 1, word >> _BITS & SIDE - 1, word >> 2 * _BITS


class Layout(NamedTuple):
    """Obstacles and pieces. `lanes[y]` has bit x set for an obstacle, and `lanes[SIDE + x]` bit y.

    `pieces` has their number and then a `packed` word for each.
    """

    lanes: Ints
    pieces: Ints


class Goal(NamedTuple):
    width: int
    height: int
    fixed: Ints  # [IS_FIXED, y]: the cells that may not change in row y; [IS_SOLID, y]: the obstacles among them
    moves: Ints  # one count's, each as 2 x axis + forward
    allowed: Ints  # the fewest and the most particles, and then sliders
    length_errors: NDArray[np.float64]  # what a cycle of each length costs; longer ones are given up
    patterns: Ints  # [cycle length, readout cell]: a bit for each count, twice over, in words
    twins: Ints  # 1 for a readout cell whose pattern repeats the one before, and so needs another cell
    is_pulse: bool  # then there are no patterns
    counts_hazards: bool = False  # each as one wrong bit


class Schedule(NamedTuple):
    """How a walk goes. `area_cost` is the cost of a cell of area, and the shares are of all changes."""

    temperature: float
    area_cost: float
    piece_cost: float
    piece_share: float
    line_share: float
    density: float  # of obstacles, among the cells that no piece feels


class Scratch(NamedTuple):
    """The arrays that a walk works in.

    `which` is 0 or 1: one is the layout that the walk has kept, and the other the candidate.
    """

    rng: NDArray[np.uint64]
    at: Ints  # the pieces' x, y and extra widths
    order: Ints
    tally: Ints
    table: Ints  # [slot]: a picture's hash, and the tick at which it was seen. The last row has the tick now
    orbits: Ints  # [which, count]: as a layout's pieces.
    felt: Ints  # [which]: like lanes, the cells that some piece sweeps or hits
    touches: Ints  # [which]: their number, and then a `packed` word for each
    marks: Ints  # like lanes: the cells at which a slide along the lane ends, and those that stop it
    histories: Ints  # [word, cell in use]: the counts at which it holds a particle
    numbers: Ints  # for each cell, 1 + its place among those in use; all zero between uses
    cells: Ints
    wrong: Ints
    before: Ints  # each piece's coordinate along a move, before it
    fronts: Ints  # for each piece, a mask of those that it leans on

    @staticmethod
    def made_for(goal: Goal, pieces: int, seed: int) -> "Scratch":
        def zeros(*shape: int) -> Ints:
            return np.zeros(shape, np.int64)

        longest, cells = len(goal.length_errors), goal.width * goal.height
        horizon = longest + longest // 2 + 4
        table = zeros((4 << horizon.bit_length()) + 1, 2)
        table[-1, 1] = 1
        return Scratch(
            rng=np.array([seed], np.uint64),
            at=zeros(3 * SIDE),
            order=zeros(SIDE),
            tally=zeros(SIDE + 1),
            table=table,
            orbits=zeros(2, horizon, 1 + pieces),
            felt=zeros(2, 2 * SIDE),
            touches=zeros(2, cells + 1),
            marks=zeros(2 * SIDE),
            histories=zeros(horizon // 64 + 1, cells),
            numbers=zeros(SIDE * SIDE),
            cells=zeros(cells),
            wrong=zeros(cells),
            before=zeros(SIDE),
            fronts=zeros(SIDE),
        )
