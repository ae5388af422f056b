"""The permutation contract as constraints."""

from collections.abc import Set

from psynth.encodings.formula import Formula, Number
from psynth.encodings.grid import Grid
from psynth.encodings.motion import Motion
from psynth.encodings.problem import Problem
from psynth.encodings.tokens import Token, coincide, places_in_order, require_places, stand_apart_on_free_cells
from psynth.model.geometry import Box
from psynth.model.specs import PermutationSpec, entries, shape_of
from psynth.model.workspace import Workspace


def encode_permutation(spec: PermutationSpec, box: Box) -> Problem:
    (target,) = spec.targets
    formula = Formula()
    grid = Grid.unknown(formula, box, spec.bounds, {})
    motion = Motion(formula, grid)
    left, bottom = (
        Number.between(formula, 1, side - 1 - max(before, after))
        for side, before, after in zip(box, shape_of(spec.source), shape_of(target))
    )
    labels = [label for _, label in entries(spec.source)]
    frame = start = tuple(Token(left.plus(dx), bottom.plus(dy)) for (dx, dy), _ in entries(spec.source))
    stand_apart_on_free_cells(formula, grid, start)
    for move in spec.moves:
        frame = motion.move(frame, move)
    for (dx, dy), wanted in entries(target):
        place = Token(left.plus(dx), bottom.plus(dy))
        formula.add(*(coincide(formula, place, token) for token, label in zip(frame, labels) if label == wanted))

    def decode(model: Set[int]) -> Workspace:
        pieces = tuple(token.piece(model, label) for token, label in zip(start, labels))
        return Workspace(box, grid.obstacles(model), spec.clock, spec.cycles, pieces=pieces)

    def hold(layout: Workspace) -> None:
        require_places(formula, (Token(left, bottom),), places_in_order(layout.pieces)[:1])

    return Problem(formula, grid, [left, bottom], decode, hold)
