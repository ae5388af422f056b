"""The counter contract as constraints."""

from collections.abc import Sequence, Set
from itertools import accumulate

from psynth.encodings.formula import TRUE, Formula
from psynth.encodings.grid import Grid
from psynth.encodings.hazards import forbid_hazards_in_cycle
from psynth.encodings.motion import Motion
from psynth.encodings.problem import Problem
from psynth.encodings.tokens import (
    PARTICLE_SIZE,
    SLIDER_SIZE,
    Frame,
    Token,
    coincide,
    look_alike,
    number_in_order,
    pieces_of,
    places_in_order,
    require_places,
    stand_apart_on_free_cells,
)
from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec
from psynth.model.workspace import Workspace


def encode_counter(spec: CounterSpec, box: Box) -> Problem:
    formula = Formula()
    grid = Grid.unknown(formula, box, spec.bounds, {})
    motion = Motion(formula, grid, bool(spec.tilt_table))
    start = _some(formula, box, PARTICLE_SIZE, spec.particles) + _some(formula, box, SLIDER_SIZE, spec.sliders)
    stand_apart_on_free_cells(formula, grid, start)
    frames = list(accumulate(spec.moves * spec.period, motion.move_like_pieces, initial=start))
    counts = frames[:: len(spec.moves)]
    if spec.tilt_table:
        forbid_hazards_in_cycle(motion, spec.moves * spec.period, frames)
    motion.relate_journeys()
    _return_first_after_period(formula, counts)
    cells = tuple(Token.anywhere(formula, box, PARTICLE_SIZE) for _ in range(spec.readout_cells))
    stand_apart_on_free_cells(formula, grid, cells)
    for frame, word in zip(counts, spec.code):
        _show(formula, frame, cells, word)

    def decode(model: Set[int]) -> Workspace:
        readout = tuple((piece.x, piece.y) for piece in pieces_of(cells, model))
        obstacles = grid.obstacles(model)
        return Workspace(box, obstacles, spec.clock, spec.cycles, pieces=pieces_of(start, model), readout=readout)

    def hold(layout: Workspace) -> None:
        require_places(formula, start + cells, [*places_in_order(layout.pieces), *layout.readout])

    return Problem(formula, grid, [number for token in start for number in (token.x, token.y)], decode, hold)


def _some(formula: Formula, box: Box, size: Box, allowed: range) -> Frame:
    """The most pieces that the range allows, of which those past the least may be absent."""
    tokens = tuple(
        Token.anywhere(formula, box, size, TRUE if i < allowed[0] else formula.fresh()) for i in range(allowed[-1])
    )
    number_in_order(formula, tokens)
    return tokens


def _return_first_after_period(formula: Formula, counts: Sequence[Frame]) -> None:
    """A first return divides every later one, so only the period's divisors need to be ruled out."""
    period = len(counts) - 1
    formula.add(look_alike(formula, counts[period], counts[0]))
    formula.add(look_alike(formula, counts[0], counts[period]))
    for divisor in range(1, period):
        if period % divisor == 0:
            formula.add(-look_alike(formula, counts[divisor], counts[0]))


def _show(formula: Formula, frame: Frame, cells: Frame, word: str) -> None:
    for cell, bit in zip(cells, word):
        held = formula.any_of(*(coincide(formula, cell, token) for token in frame if token.size == PARTICLE_SIZE))
        formula.add(held if bit == "1" else -held)
