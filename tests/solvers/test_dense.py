"""The dense solver is believed when it calls a box empty, so it is held to Z3, to SAT and to the verifier."""

import random
from collections import Counter
from itertools import pairwise

import pytest
import reference
from helpers import RECORDS, design, random_gate_spec, shipped, spec_of
from random_specs import counter_and_box, permutation_and_box, varied_spec

from psynth import load_workspace
from psynth.encodings import boxless
from psynth.encodings.boxless.differences import Differences, LazyDifferences, Point, Rectangle
from psynth.encodings.formula import TRUE, holds
from psynth.model.geometry import Box
from psynth.proofs.region import smallest_box
from psynth.solvers import dense, smt
from psynth.solvers.dense.solver import Solver
from psynth.synth.methods.box_tasks import SolveDensely
from psynth.verifier.checks import passes

pytestmark = pytest.mark.slow  # the kernel takes a quarter of a minute to compile


def random_formula(formula, seed):
    """The same clauses, points and rectangles for either kind of formula. Returns the integers of its two axes."""
    rng = random.Random(seed)
    xs, ys = ([formula.integer() for _ in range(rng.choice([3, 6, 12, 40]))] for _ in range(2))
    booleans = [formula.fresh() for _ in range(4)]

    def term(axis):
        return rng.choice(axis).plus(rng.randint(-1, 1))

    def literal():
        axis = rng.choice([xs, ys])
        return rng.choice([-1, 1]) * rng.choice([rng.choice(booleans), *[formula.at_least(term(axis), term(axis))] * 4])

    for axis in (xs, ys):
        for integer in axis[1:]:
            formula.add(formula.at_least(integer, axis[0]))
            formula.add(formula.at_least(axis[0].plus(rng.randint(2, 6)), integer))
    for _ in range(2 * len(xs + ys)):
        formula.add(*(literal() for _ in range(rng.randint(2, 4))))
    points = [Point(term(xs), term(ys), rng.choice([TRUE, literal()])) for _ in range(8)]
    rectangles = [Rectangle(term(xs), term(xs), term(ys), term(ys), rng.choice([TRUE, literal()])) for _ in range(8)]
    formula.keep_off(points, rectangles)
    return [[each.integer for each in axis] for axis in (xs, ys)]


def check_solution(formula, bounds, solution):
    values, model = solution.values, solution.model
    assert all((atom in model) == (values[a] >= values[b] + c) for (a, b, c), atom in formula.atoms.items())
    assert all(any(holds(literal, model) for literal in clause) for clause in formula.clauses)
    assert all(values[a] >= values[b] + c for a, b, c in bounds)
    for x, y in ((p.x.value(values), p.y.value(values)) for p in formula.points if holds(p.present, model)):
        for *sides, present in formula.rectangles:
            left, right, bottom, top = (side.value(values) for side in sides)
            assert not (holds(present, model) and left <= x <= right and bottom <= y <= top)


def test_it_agrees_with_z3_on_question_after_question():
    tally = Counter()
    for seed in range(12):
        whole, lazy, rng = Differences(), LazyDifferences(), random.Random(seed)
        axes, _ = random_formula(whole, seed), random_formula(lazy, seed)
        ours, theirs, near = Solver(lazy, seed), smt.Solver(whole, seed), None
        # Past thirty questions, clauses that were not needed are left out until a solution breaks them.
        for _ in range(50):
            bounds = [(*rng.sample(rng.choice(axes), 2), rng.randint(-1, 2)) for _ in range(rng.randint(0, 6))]
            satisfiable, solution = ours.solve(bounds, near=near)
            assert satisfiable == theirs.solve_with(bounds, [[]], None).satisfiable, (seed, bounds)
            if solution:
                check_solution(lazy, bounds, near := solution)
            tally[satisfiable] += 1
    assert min(tally[True], tally[False]) > 100, tally


def gate_and_box(rng):
    spec = varied_spec(rng)
    least = smallest_box(spec)
    return spec, Box(least.width + rng.randint(0, 4), least.height + rng.randint(0, 2))


@pytest.mark.parametrize("case", [gate_and_box, counter_and_box, permutation_and_box])
@pytest.mark.parametrize(("seed", "count"), [(1, 50), (2, 200)])
def test_it_agrees_with_sat_on_every_box(case, seed, count):
    rng, tally = random.Random(seed), Counter()
    for _ in range(count):
        spec, box = case(rng)
        outcome = SolveDensely(spec, box, seed).run()
        assert outcome.empty == (outcome.design is None) == (design(spec, box) is None), (spec.document, box)
        if found := outcome.design:
            assert found.box.fits_in(box) and passes(found, spec)
            assert spec.kind != "gate" or reference.obeys(found, spec)
        tally[outcome.empty] += 1
    assert min(tally[True], tally[False]) > count / 20, tally


@pytest.mark.parametrize(
    "name",
    ["half-adder", "exactly-one", "fanout3", "flip-flop"],
)
def test_it_finds_a_minimum_and_nothing_narrower(name):
    """These take thousands of conflicts, and so restarts and the forgetting of clauses."""
    spec, (width, height) = shipped(name), load_workspace(RECORDS / f"{name}.json").box
    assert passes(SolveDensely(spec, Box(width, height), 0).run().design, spec)
    assert SolveDensely(spec, Box(width - 1, height), 0).run().empty


def test_past_a_limit_it_gives_up_and_refutes_nothing():
    formula = LazyDifferences()
    first, second, *_ = (formula.integer() for _ in range(dense.MOST_INTEGERS + 1))
    formula.add(formula.at_least(first, second.plus(1)))
    assert Solver(formula, 0).solve([(second.integer, first.integer, 0)]).satisfiable is None


@pytest.mark.parametrize("seed", [1, 2])
def test_it_agrees_with_z3_at_the_longest_sides_that_it_takes(seed):
    """Pins hold the ports far apart, so that solutions span the whole side."""
    rng, tally, longest = random.Random(seed), Counter(), dense.LONGEST_SIDE
    for _ in range(20):
        plain = random_gate_spec(rng)
        pins = {rng.choice(plain.input_ports): longest - rng.randint(2, 4), rng.choice(plain.output_ports): 1}
        spec, box = spec_of(**plain.document, pins=pins), Box(longest, rng.choice([3, 4, 5, longest]))
        outcome = SolveDensely(spec, box, seed).run()
        assert outcome.empty == (outcome.design is None), (spec.document, box)
        if found := outcome.design:
            assert found.box.width >= longest - 2 and found.box.fits_in(box) and passes(found, spec)
        else:
            assert smt.Solver(boxless.encode(spec, box).formula, seed).solve_with([], [[]], None).satisfiable is False
        tally[outcome.empty] += 1
    assert min(tally[True], tally[False]) > 2, tally


def test_distances_stay_exact_up_to_the_longest_side():
    formula = LazyDifferences()
    chain = [formula.integer() for _ in range(dense.LONGEST_SIDE + 1)]
    for low, high in pairwise(chain):
        formula.add(formula.at_least(high, low.plus(1)))
    solver, ends = Solver(formula, 0), (chain[0].integer, chain[-1].integer)
    assert solver.solve([(*ends, -dense.LONGEST_SIDE)]).satisfiable is True
    assert solver.solve([(*ends, 1 - dense.LONGEST_SIDE)]).satisfiable is False
