"""The measures of a kit, in millimetres and degrees.

Under each cell of a piece are round *pegs*, which run in the *slots* of the floor. The floor between the slots is
*lands*, on which the pieces slide. Above it stand the *blocks*, which are the obstacles.
"""

from dataclasses import dataclass

from psynth.model.defaults import PITCH


@dataclass(frozen=True, kw_only=True)
class Sizes:
    """A `rounding` is the radius of a square's corners, and makes it a disc at half its side. `mouth` is a land's.

    A cell has four pegs, `spread` from its middle along each axis; or with no spread, one. A table that `is_modular`
    has slots under its blocks too, and no two blocks are joined.
    """

    piece: float
    piece_rounding: float
    block: float
    block_rounding: float
    slot: float
    mouth: float
    peg: float
    spread: float
    tilt: float
    pitch: float = float(PITCH)
    hold: float = 2.5  # seconds
    is_modular: bool = False


# A slider that is held at one end swings round that end. Pegs in one line let it, since they all move along their
# slots; pegs near the corners do not. Among such sizes, a loose piece suits stacked sliders, and a tight one long rows,
# along which the clearances add up. `python -m benchmarks kits` shows which each record gets.
OWN = {
    "loose": Sizes(
        piece=19.6, piece_rounding=2.5, block=20, block_rounding=4, slot=3.3, mouth=2, peg=3, spread=6.6, tilt=45
    ),
    "tight": Sizes(
        piece=19.8, piece_rounding=2, block=19.8, block_rounding=2, slot=3.3, mouth=3, peg=3, spread=6.7, tilt=45
    ),
    "wide": Sizes(
        piece=19.8, piece_rounding=3, block=19.8, block_rounding=3, slot=3.4, mouth=2.5, peg=3, spread=7, tilt=45
    ),
}

# Tables that exist. That of Becker et al. has plates of 12×12 cells that join. The rounding of its blocks and mouths is
# our guess at a made edge: with none, one of their gates jams in 6 trials of 100.
TABLES = {
    "authors": Sizes(
        piece=19.5,
        piece_rounding=9.75,
        block=19,
        block_rounding=0.3,
        slot=5,
        mouth=0.3,
        peg=4,
        spread=0,
        tilt=20,
        is_modular=True,
    ),
}
CELLS_A_PLATE = 12  # along a side, on a modular table
