"""The formulas admit every valid layout and no other. Every claim of psynth rests on this."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, permutations, product

import pytest
import reference
from helpers import design, random_gate_spec, shipped, solve, spec_of
from pysat.solvers import Solver

from psynth.encodings import encode
from psynth.encodings.kinds.gate import encode_gate
from psynth.encodings.symmetry import assumed_orders
from psynth.model.geometry import Box
from psynth.model.specs import GateSpec, entries
from psynth.model.workspace import PARTICLE, SLIDER, Piece, Workspace
from psynth.proofs.region import smallest_box
from psynth.sim.board import Board, Swarm
from psynth.verifier.checks import passes


def unbroken(spec, box):
    return encode_gate(spec, box, break_symmetry=False) if isinstance(spec, GateSpec) else encode(spec, box)


def fixing(problem, spec, workspace):
    """Assumptions that fix the grid and a gate's ports. Where the pieces start is left to the solver."""
    literals = [problem.grid.obstacle[c] * (1 if c in workspace.obstacles else -1) for c in workspace.box.interior()]
    if isinstance(spec, GateSpec):
        columns = [workspace.inputs[p] for p in spec.input_ports] + [workspace.outputs[p] for p in spec.output_ports]
        literals += [
            lit for number, x in zip(problem.landmarks, columns) for lit in (number.at_least(x), number.at_most(x))
        ]
    return literals


def placements(workspace, shapes):
    """Every way to stand these pieces inside the ring."""
    inner = set(workspace.box.interior()) - workspace.obstacles
    spots = {
        shape: [Piece(*c, shape) for c in sorted(inner) if set(Piece(*c, shape).cells) <= inner] for shape in shapes
    }
    for groups in product(*(combinations(spots[shape], n) for shape, n in Counter(shapes).items())):
        if not workspace.misplacement(pieces := sum(groups, ())):
            yield pieces


def gate_works(workspace, spec):
    """Whether the verifier accepts this grid with some resting places for the sliders."""
    moves = ("d", spec.clock + "d")
    homes = [
        pieces
        for pieces in placements(workspace, [SLIDER] * spec.sliders)
        if all(reference.run(workspace, cells := sorted(list(p.cells) for p in pieces), m)[0] == cells for m in moves)
    ]
    for chosen in permutations(homes, len(spec.states)):
        candidate = replace(workspace, states=dict(zip(spec.states, chosen)))
        accepted = passes(candidate, spec)
        assert accepted == reference.obeys(candidate, spec)
        if accepted:
            return True
    return False


def counter_works(workspace, spec):
    board, moves = Board(workspace), spec.moves
    for particles, sliders in product(spec.particles, spec.sliders):
        for pieces in placements(workspace, [PARTICLE] * particles + [SLIDER] * sliders):
            frames = [Swarm.of(pieces)]
            for _ in range(spec.period):
                frames.append(board.run(frames[-1], moves))
            if set(frames[-1].pieces()) == set(pieces):
                seen = sorted({(p.x, p.y) for frame in frames for p in frame.pieces() if p.is_particle})
                for readout in permutations(seen, spec.readout_cells):
                    if passes(replace(workspace, pieces=pieces, readout=readout), spec):
                        return True
    return False


def permutation_works(workspace, spec):
    blocks = (
        tuple(Piece(x + dx, y + dy, label=label) for (dx, dy), label in entries(spec.source))
        for x, y in workspace.box.interior()
    )
    return any(passes(replace(workspace, pieces=block), spec) for block in blocks)


WORKS = {"gate": gate_works, "counter": counter_works, "permutation": permutation_works}


def compare_near(spec, found, rng, tries, tally):
    """Random grids are almost never designs, so take grids a few cells away from one that is."""
    problem = unbroken(spec, found.box)
    with Solver(name="glucose42", bootstrap_with=problem.formula.clauses) as solver:
        for flips in [0, *rng.choices([1, 1, 2, 3], k=tries)]:
            candidate = found.with_obstacles(found.obstacles ^ set(rng.choices(list(found.box.interior()), k=flips)))
            satisfiable = solver.solve(fixing(problem, spec, candidate))
            assert satisfiable == WORKS[spec.kind](candidate, spec), (spec.document, candidate.rows())
            if satisfiable:
                assert passes(problem.decode({v for v in solver.get_model() if v > 0}), spec)
            tally[satisfiable] += 1


@pytest.mark.slow
def test_a_fixed_grid_is_satisfiable_exactly_when_it_is_a_gate():
    rng, tally, features = random.Random(1), Counter(), Counter()
    specs = [random_gate_spec(rng) for _ in range(160)]
    cases = [(spec, Box(smallest_box(spec).width + rng.randint(1, 3), rng.randint(4, 5))) for spec in specs]
    cases += [(shipped("latch"), Box(10, 6)), (shipped("fanout2"), Box(12, 5)), (shipped("or3-single-rail"), Box(8, 5))]
    for seed, (spec, box) in enumerate(cases):
        if found := solve(unbroken(spec, box), seed):
            compare_near(spec, found, rng, 8, tally)
            has = {"sliders": spec.sliders, "two sliders": spec.sliders > 1, "waste": spec.waste, spec.clock: True}
            has |= {"state": len(spec.states) > 1, "cycles": spec.cycles > 1}
            features.update(name for name, present in has.items() if present)
    assert min(tally[True], tally[False]) > 150, tally
    assert all(features[name] >= 3 for name in ("sliders", "two sliders", "waste", "state", "cycles", "dlur", "dldr"))


COUNTERS = [
    ({"period": 2, "particles": 1, "readout": "pulse"}, (6, 6)),
    ({"period": 2, "particles": 2, "readout": "one-hot"}, (6, 5)),
    ({"period": 3, "particles": 2, "readout": "binary"}, (6, 6)),
    ({"period": 2, "particles": 1, "sliders": 1}, (6, 5)),
    ({"period": 2, "particles": [0, 2], "sliders": [0, 1]}, (6, 5)),
    ({"period": 4, "particles": [1, 2], "clock": "drul"}, (7, 6)),
]
PERMUTATIONS = [
    ({"source": ["ab"], "target": ["ba"]}, (6, 6)),
    ({"source": ["aab"], "target": ["baa"]}, (7, 6)),
    ({"source": ["ab"], "target": ["b", "a"], "clock": "rdlu"}, (6, 7)),
    ({"source": ["ab", "cd"], "target": ["ac", "bd"]}, (9, 9)),
    ({"source": ["abc"], "target": ["bca"], "cycles": 2}, (7, 6)),
]


@pytest.mark.parametrize(("kind", "cases"), [("counter", COUNTERS), ("permutation", PERMUTATIONS)])
@pytest.mark.slow
def test_a_fixed_grid_is_satisfiable_exactly_when_it_is_a_design(kind, cases):
    rng, tally = random.Random(2), Counter()
    for (keys, box), seed in product(cases, range(5)):
        spec = spec_of(kind=kind, **keys)
        compare_near(spec, design(spec, box, seed), rng, 7, tally)
    assert min(tally[True], tally[False]) > 30, tally


def every_layout(spec, box):
    def port_columns(names):
        spots = permutations(range(1, box.width - 1), len(names))
        return [dict(zip(names, xs)) for xs in spots if all(abs(a - b) > 1 for a, b in combinations(xs, 2))]

    sides = (spec.input_ports, spec.output_ports) if isinstance(spec, GateSpec) else ((), ())
    inner = list(box.interior())
    for inputs, outputs in product(*map(port_columns, sides)):
        bare = Workspace(box, frozenset(), spec.clock, spec.cycles, inputs, outputs)
        ring = set(box.ring()) - bare.port_cells.keys()
        for solid in product((False, True), repeat=len(inner)):
            yield bare.with_obstacles(ring | {cell for cell, is_solid in zip(inner, solid) if is_solid})


def identity(workspace):
    return workspace.obstacles, frozenset(workspace.inputs.items()), frozenset(workspace.outputs.items())


WIRE = {"rails": "single", "inputs": ["A"], "outputs": {"Y": "A"}}


@pytest.mark.parametrize(
    ("keys", "box"),
    [
        (WIRE, (5, 4)),
        (WIRE | {"clock": "dldr"}, (5, 5)),
        pytest.param(WIRE | {"sliders": 1}, (6, 4), marks=pytest.mark.slow),
        pytest.param(WIRE | {"sliders": 1, "clock": "dldr"}, (6, 4), marks=pytest.mark.slow),
        (WIRE | {"inputs": ["A", "B"], "outputs": {"Y": "A"}, "clock": "dldr"}, (6, 4)),
        pytest.param({"inputs": ["A"], "outputs": {"Y": "~A"}}, (9, 3), marks=pytest.mark.slow),
        ({"kind": "counter", "period": 2, "particles": 2}, (5, 5)),
        ({"kind": "permutation", "source": ["ab"], "target": ["ba"]}, (5, 5)),
    ],
)
@pytest.mark.slow
def test_the_solver_lists_the_same_layouts_as_trying_every_grid(keys, box):
    spec, box = spec_of(**keys), Box(*box)
    works = WORKS[spec.kind] if spec.kind != "gate" or spec.sliders else reference.obeys
    expected = {identity(layout) for layout in every_layout(spec, box) if works(layout, spec)}
    problem, listed = unbroken(spec, box), set()
    with Solver(name="glucose42", bootstrap_with=problem.formula.clauses) as solver:
        while solver.solve():
            layout = problem.decode({v for v in solver.get_model() if v > 0})
            listed.add(identity(layout))
            solver.add_clause([-literal for literal in fixing(problem, spec, layout)])
    assert listed == expected != set()


@pytest.mark.slow
def test_assuming_port_orders_loses_no_box():
    rng, tally = random.Random(3), Counter()
    specs = [spec for _ in range(250) if any(assumed_orders(spec := random_gate_spec(rng, sliders=(0, 0, 1))))]
    specs += [shipped("xor"), shipped("fanout2"), shipped("or3-single-rail")] * 4
    for spec in specs:
        box = Box(smallest_box(spec).width + rng.randint(0, 5), rng.randint(3, 5))
        found = design(spec, box) is not None
        assert found == (solve(unbroken(spec, box)) is not None), spec.document
        tally[found] += 1
    assert min(tally.values()) > 20, tally


def test_only_real_symmetries_are_assumed():
    assert assumed_orders(shipped("and")) == ((("A", "B"),), ())
    assert assumed_orders(shipped("latch")) == ((), ())
    pinned = spec_of(inputs=["A", "B"], outputs={"Y": "A & B"}, pins={"B": 1})
    assert assumed_orders(pinned) == ((), ())


def test_cubes_partition_a_box():
    spec, box = shipped("not"), Box(10, 3)

    def layouts(cube):
        problem, found = encode(spec, box), []
        problem.restrict_to_cube(cube)
        while layout := solve(problem):
            found.append(identity(layout))
            problem.formula.add(*(-literal for literal in fixing(problem, spec, layout)))
        return found

    whole = layouts("")
    assert whole and Counter(whole) == Counter(x for bits in product("01", repeat=6) for x in layouts("".join(bits)))


@pytest.mark.slow
def test_a_design_survives_when_its_box_grows():
    """This is what lets one empty box settle all that fit in it."""
    rng, grown = random.Random(5), 0
    for seed in range(80):
        spec = random_gate_spec(rng)
        if found := design(spec, (smallest_box(spec).width + 3, 4), seed):
            width, height = found.box
            raised = {(x, y + 1) for x, y in found.obstacles} | {(x, 0) for x, y in found.obstacles if y == 0}
            states = {name: tuple(p.at(p.x, p.y + 1) for p in pieces) for name, pieces in found.states.items()}
            larger = replace(found, box=Box(width + 1, height + 1), states=states)
            assert passes(larger.with_obstacles(raised | {(width, y) for y in range(height + 1)}), spec)
            grown += 1
    assert grown > 20
