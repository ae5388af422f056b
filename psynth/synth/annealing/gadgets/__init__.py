"""Annealing for gadgets. Importing this loads no compiled code."""

from psynth.model.geometry import Box
from psynth.model.specs import GadgetSpec
from psynth.model.workspace import Piece
from psynth.proofs.region import Region
from psynth.synth.annealing.limits import WORD

MOST_RESIDENTS, MOST_PORTS, MOST_STATES = 3, 8, 7
LIMITS = (
    f"gadgets under full tilts, with up to {MOST_RESIDENTS} rectangular residents, {MOST_PORTS} ports, "
    f"{MOST_STATES} states and {WORD} cells a side"
)


def least_box(spec: GadgetSpec) -> Box:
    """The kernel needs a box whose inside could hold the robot."""
    return Box(*(max(side, robot + 2) for side, robot in zip(Region.of_any_formula(spec).least, spec.robot)))


def can_anneal(spec: GadgetSpec) -> bool:
    counts = len(spec.residents), len(spec.ports), len(spec.merged()[0]), max(least := least_box(spec))
    fits = all(count <= most for count, most in zip(counts, (MOST_RESIDENTS, MOST_PORTS, MOST_STATES, WORD)))
    are_rectangles = all(Piece(0, 0, shape).is_rectangle for shape in spec.residents)
    return fits and are_rectangles and not spec.step and Region.of_any_formula(spec).holds(least)
