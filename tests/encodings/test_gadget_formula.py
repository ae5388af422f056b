"""A gadget's formula has a model exactly when the verifier passes some layout of the box."""

import random
from itertools import permutations, product

import pytest
from helpers import design, shipped, solve, spec_of
from random_gadgets import random_layout, random_spec

from psynth import InputError
from psynth.encodings import encode
from psynth.encodings.kinds.gadget import path_moments
from psynth.model.geometry import Box
from psynth.model.openings import possible_doors
from psynth.model.workspace import Piece, Workspace
from psynth.verifier.checks import passes


def held_to(layout, spec):
    """The formula with the layout's obstacles and doors, and the residents anywhere."""
    problem, doors = encode(spec, layout.box), list(possible_doors(layout.box, spec.robot))
    for cell, literal in problem.grid.obstacle.items():
        problem.formula.add(literal if cell in layout.obstacles else -literal)
    for port, number in zip(spec.ports, problem.landmarks):
        chosen = [door.corner for door in doors].index(layout.doors[port])
        problem.formula.add(number.equals(problem.formula, chosen))
    return problem


@pytest.mark.slow
def test_it_agrees_with_the_verifier_on_random_layouts():
    rng, verdicts = random.Random(5), []
    while len(verdicts) < 60:
        spec = random_spec(rng, layout := random_layout(rng, (4, 6), 1))
        is_wanted = verdicts.count((True, False)) < 20 or spec.residents
        if is_wanted and path_moments(spec, layout.box) < 10_000:
            found = solve(held_to(layout, spec))
            assert passes(found, spec) if found else not passes(layout, spec), (layout.rows(), layout, spec)
            verdicts.append((bool(found), bool(spec.residents)))
    assert all(verdicts.count(kind) > 1 for kind in product((False, True), repeat=2))


def every_layout(spec, box):
    inside = list(box.interior())
    for doors in permutations(possible_doors(box, spec.robot), len(spec.ports)):
        ring = set(box.ring()) - {cell for door in doors for cell in door.cells()}
        named = {port: door.corner for port, door in zip(spec.ports, doors)}
        for solid, places in product(product((0, 1), repeat=len(inside)), permutations(inside, len(spec.residents))):
            obstacles = ring | {cell for cell, is_solid in zip(inside, solid) if is_solid}
            yield Workspace(box, frozenset(obstacles), pieces=tuple(Piece(*at) for at in places), doors=named)


@pytest.mark.parametrize("keys", [{}, {"residents": 1}, {"step": True}, {"traps": False}, {"pins": {"B": "top"}}])
@pytest.mark.parametrize("box", [Box(3, 3), Box(4, 3), Box(3, 4), Box(4, 4)], ids=str)
def test_it_agrees_with_trying_every_layout(box, keys):
    spec = spec_of(**shipped("diode").document | keys)
    found = design(spec, box)
    assert passes(found, spec) if found else not any(passes(layout, spec) for layout in every_layout(spec, box))


def test_too_large_a_formula_is_refused():
    with pytest.raises(InputError, match="the limit is"):
        encode(shipped("crossing-2-toggle"), Box(16, 16))
