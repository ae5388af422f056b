"""The formula with no box admits every design and no other, and never contradicts the formula for one box."""

import random
from collections import Counter
from itertools import product

import pytest
import reference
from helpers import design, shipped, solve, spec_of
from random_specs import counter_and_box, permutation_and_box, varied_spec

from psynth.encodings import boxless
from psynth.encodings.boxless.differences import Differences, is_lemma
from psynth.encodings.kinds.gate import encode_gate
from psynth.model.geometry import ANY, ANY_BOX, Box
from psynth.proofs.kinds import counting_for
from psynth.proofs.region import smallest_box
from psynth.solvers import smt
from psynth.synth.lns.values import values_of
from psynth.verifier.checks import passes


def features(spec):
    has = {"slider": spec.sliders, "two sliders": spec.sliders > 1, "waste": spec.waste, "state": len(spec.states) > 1}
    has |= {"don't care": any(row.open_outputs for row in spec.rows), "pins": spec.pins, "order": any(spec.orders)}
    has |= {
        "cycles": spec.cycles > 1,
        "no u": "u" not in spec.clock,
        "narrow": spec.sliders and spec.slider_size.width == 1,
    }
    return [name for name, present in has.items() if present]


def boxless_design(spec, within, every_design=False):
    problem = boxless.encode(spec, within, every_design)
    answer = smt.solve(problem.formula)
    return problem.decode(answer.model, answer.values) if answer.satisfiable else None


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "count"), [(1, 45), (2, 60)])
def test_the_two_encodings_and_the_verifier_agree_on_every_box(seed, count):
    rng, tally = random.Random(seed), Counter()
    for _ in range(count):
        spec = varied_spec(rng)
        least = smallest_box(spec)
        box = Box(least.width + rng.randint(0, 4), least.height + rng.randint(0, 2))
        ours, theirs = boxless_design(spec, box), design(spec, box)
        assert (ours is None) == (theirs is None), (spec.document, box)
        if ours:
            assert ours.box.fits_in(box) and passes(ours, spec) and passes(theirs, spec) and reference.obeys(ours, spec)
        tally.update(product([ours is not None], ["all", *features(spec)]))
    assert min(tally[True, "all"], tally[False, "all"]) > count / 5, tally
    assert len({feature for _, feature in tally}) > 8, tally


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "count"), [(3, 40), (4, 50)])
def test_with_no_bound_it_finds_a_gate_whenever_a_box_or_no_count_rules_one_out(seed, count):
    rng, tally = random.Random(seed), Counter()
    for _ in range(count):
        spec = varied_spec(rng)
        if found := boxless_design(spec, ANY_BOX):
            assert passes(found, spec) and reference.obeys(found, spec) and not counting_for(spec).obstruction()
        else:
            assert design(spec, (smallest_box(spec).width + 3, smallest_box(spec).height + 1)) is None, spec.document
        tally[found is not None] += 1
    assert min(tally.values()) > count / 8, tally


def slider_free_spec(rng):
    """A monotone table on three single rails, as most others are ruled out by counting; or two dual rails."""
    keys = {"clock": rng.choice(["dlur", "dlur", "drul", "dldr", "dr", "dlr"]), "cycles": rng.choice([1, 1, 2])}
    if rng.random() < 0.3:
        return spec_of(inputs=["A", "B"], outputs={"Y": rng.choice(["A & B", "A ^ B", "~A"])}, **keys)
    outputs = rng.sample(["A", "A & B", "A | B", "A & B & C", "A & (B | C)", "A & B | C", "C", "A ^ B"], 2)
    keys |= {"waste": rng.randint(1, 2), "supply": rng.randint(0, 1)}
    return spec_of(rails="single", inputs=["A", "B", "C"], outputs=dict(zip("YZ", outputs)), **keys)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "count"), [(7, 16), (8, 40)])
def test_following_places_agrees_with_following_each_row(seed, count):
    rng, tally = random.Random(seed), Counter()
    for _ in range(count):
        spec = slider_free_spec(rng)
        least = smallest_box(spec)
        within = rng.choice([ANY_BOX, Box(ANY, rng.randint(3, 5)), Box(least.width + rng.randint(1, 4), 5)])
        ours, theirs = boxless_design(spec, within), boxless_design(spec, within, every_design=True)
        assert (ours is None) == (theirs is None), (spec.document, within)
        assert ours is None or (ours.box.fits_in(within) and passes(ours, spec) and reference.obeys(ours, spec))
        tally[ours is None] += 1
    assert min(tally[True], tally[False]) > count / 8, tally


@pytest.mark.parametrize("case", [counter_and_box, permutation_and_box])
def test_the_two_encodings_agree_on_the_other_kinds(case):
    rng, tally = random.Random(8), Counter()
    for _ in range(40):
        spec, box = case(rng)
        ours = boxless_design(spec, box)
        assert (ours is None) == (design(spec, box) is None), (spec.document, box)
        assert ours is None or (ours.box.fits_in(box) and passes(ours, spec))
        tally[ours is None] += 1
    assert min(tally[True], tally[False]) > 5, tally


@pytest.mark.slow
def test_a_fixed_layout_is_a_model_exactly_when_it_is_a_gate():
    """Layouts from the other encoding, and ones a few cells away, with every integer set as the simulator has it."""
    rng, tally = random.Random(5), Counter()
    for seed in range(45):
        spec = varied_spec(rng)
        least = smallest_box(spec)
        if not (gate := solve(encode_gate(spec, Box(least.width + 2, least.height + 1), break_symmetry=False), seed)):
            continue
        problem = boxless.encode(spec, ANY_BOX, every_design=True, walled=True)
        solver, motion = smt.Solver(problem.formula, 0), problem.motion
        standing = {cell for pieces in gate.states.values() for piece in pieces for cell in piece.cells}
        for flips in (0, 1, 1, 2):
            layout = gate.with_obstacles(
                gate.obstacles ^ set(rng.choices(list(gate.box.interior()), k=flips)) - standing
            )
            values, fixed = values_of(problem, layout), []
            tokens = (token for step in motion.steps for token in step.before + step.after if token.y.value(values))
            for origin, terms in zip((motion.left, motion.floor), zip(*((token.x, token.y) for token in tokens))):
                terms = [*terms, *([motion.ceiling] if origin == motion.floor else problem.contract.outputs.values())]
                fixed += [
                    b
                    for t in terms
                    for b in (
                        (t.integer, origin.integer, t.value(values)),
                        (origin.integer, t.integer, -t.value(values)),
                    )
                ]
            is_model = solver.solve_with(fixed, [[]], 10**6).satisfiable
            assert is_model == passes(layout, spec), (spec.document, layout.rows())
            tally[is_model] += 1
    assert min(tally[True], tally[False]) > 8, tally


@pytest.mark.parametrize(
    ("name", "within", "exists"),
    [
        ("xor", (ANY, 3), False),
        ("xor", (13, 5), True),
        ("xor", (12, 5), False),
        ("half-adder", (ANY, 5), False),
        ("latch", (10, ANY), True),
    ],
)
def test_strips(name, within, exists):
    assert (boxless_design(shipped(name), Box(*within)) is not None) == exists


def test_a_lemma_is_a_clause_that_no_integers_break():
    rng, formula, tally = random.Random(6), Differences(), Counter()
    literals = [formula.literal(a, b, c) for a, b, c in product(range(3), range(3), range(-1, 3)) if a != b]
    bounds = formula.bounds()
    for _ in range(3000):
        clause = rng.sample(literals, rng.randint(1, 3))
        if is_lemma(clause, bounds):
            for values in product(range(7), repeat=3):
                assert any(values[a] >= values[b] + c for a, b, c in map(bounds.get, clause)), clause
        tally[is_lemma(clause, bounds)] += 1
    assert tally[True] > 50 and not is_lemma([], bounds) and not is_lemma([-1], bounds)
