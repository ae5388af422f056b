"""The verifier, both formulas and the annealer agree on what a hazard is; and the search for a tilt table."""

import json
import random
from collections import Counter
from dataclasses import replace

import pytest
from helpers import board, design, outside_data, record, refusal, report, shipped, solve, spec_of
from random_specs import counter_and_box, varied_spec

import psynth
from psynth.api import confirming
from psynth.builders.counters.demands import Demand
from psynth.encodings import boxless, encode_around
from psynth.encodings.kinds.gate import encode_gate
from psynth.kits.sizes import TABLES
from psynth.model.defaults import TILT_TABLES
from psynth.model.geometry import Box
from psynth.model.workspace import PARTICLE, SLIDER, Piece, Workspace
from psynth.proofs.region import smallest_box
from psynth.sim.board import Board, Swarm
from psynth.sim.trace import record_tilts
from psynth.solvers import smt
from psynth.synth.annealing.counters.sketches import Populations, Sketch
from psynth.synth.annealing.counters.walks import CounterAnnealer
from psynth.synth.finishing.tidy import filled
from psynth.synth.lns.values import values_of
from psynth.verifier.checks import passes
from psynth.verifier.hazards import PARTING, PINCH, ROW_OF_THREE, SWING, hazards_in


def on_table(spec):
    return spec.stating(tilt_table="authors")


def cause_of(layout, moves):
    return next((cause for _, cause, _ in hazards_in(layout, record_tilts(layout, layout.pieces, moves))), None)


@pytest.mark.parametrize(
    ("rows", "moves", "cause"),
    [
        ("#.@.@.#", "l", None),
        ("#.@@.@#", "l", ROW_OF_THREE),
        ("#.###.# #..@.@#", "lu", PINCH),
        ("#..##.# #..@.@#", "lu", None),
        ("##.##.# #..@.@#", "lu", PARTING),
        ("###.### #.[].@#", "lu", None),
        ("#.#...# #.....# #[]...#", "u", SWING),
        ("#.#...# #[]...# #.....#", "u", None),
        ("#.#...# #[]...# #@....#", "u", None),
        ("#.#...# #[]...# #.....# #@....#", "u", SWING),
        ("#.#...# #[]...# #.....# #.@...#", "u", None),
        ("#@....# #[]...#", "u", SWING),
        ("#@#...# #[]...#", "u", None),
    ],
)
def test_what_a_hazard_is(rows, moves, cause):
    assert cause_of(board("\n".join(["#######", *rows.split(), "#######"])), moves) == cause


def test_every_tilt_table_has_sizes():
    assert tuple(TABLES) == TILT_TABLES


@pytest.mark.parametrize("name", ["fanout2", "xor", "universal"])
def test_the_authors_gates_have_none(name):
    gate = psynth.identify(outside_data(f"authors/{name}.json")).workspace
    assert psynth.verify(gate, gate.spec | {"tilt_table": "authors"}).status == "ok"


def test_verify_names_the_row_and_the_cells_and_repair_removes_a_hazard():
    failures = psynth.verify(record("half-adder"), on_table(shipped("half-adder"))).details["failures"]
    assert any(ROW_OF_THREE in each["message"] and len(each["cells"]) == 4 and each["row"] for each in failures)
    spec = spec_of(kind="counter", period=2, particles=1, sliders=1, tilt_table="authors")
    plain = replace(spec, tilt_table=None)
    layouts = (design(plain, (7, 7), seed) for seed in range(40))
    results = (psynth.repair(layout, spec) for layout in layouts if not passes(layout, spec))
    assert passes(next(each.workspace for each in results if each.workspace), spec)


def random_counter(rng):
    """Any board is a counter, once its pieces have settled into a cycle."""
    while True:
        box = Box(rng.randint(6, 8), rng.randint(6, 7))
        obstacles, pieces = {*box.ring(), *(cell for cell in box.interior() if rng.random() < 0.2)}, []
        layout = Workspace(box, frozenset(obstacles), rng.choice(["dlur", "urdl", "lurd"]))
        for shape in [SLIDER] * rng.randint(0, 2) + [PARTICLE] * rng.randint(1, 3):
            piece = Piece(rng.randint(1, box.width - 3), rng.randint(1, box.height - 2), shape)
            pieces += [piece] * (not layout.misplacement([*pieces, piece]))
        swarm, looks = Swarm.of(pieces), []
        while len(pieces) > 1 and swarm.look() not in looks:
            looks.append(swarm.look())
            swarm = Board(layout).run(swarm, layout.clock)
        if looks and (period := len(looks) - looks.index(swarm.look())) > 1:
            particles = sum(piece.is_particle for piece in pieces)
            keys = {"period": period, "particles": particles, "sliders": len(pieces) - particles, "clock": layout.clock}
            return spec_of(kind="counter", **keys), replace(layout, pieces=swarm.pieces())


def random_gate(rng):
    while True:
        least = smallest_box(spec := varied_spec(rng))
        box = Box(least.width + 2, least.height + 1)
        if spec.slider_size.width > 1 and (gate := solve(encode_gate(spec, box, False), rng.random())):
            return spec, gate


def fits_with_no_box(spec, layout):
    problem = boxless.encode(spec, layout.box, every_design=True, walled=True)
    values, formula, motion = values_of(problem, layout), problem.formula, problem.motion
    for step in motion.steps:
        for token in (token for token in step.before + step.after if token.y.value(values)):
            formula.add(formula.equal(token.x, motion.left.plus(token.x.value(values))))
            formula.add(formula.equal(token.y, motion.floor.plus(token.y.value(values))))
    for side in ("inputs", "outputs"):
        for name, x in getattr(layout, side).items():
            formula.add(formula.equal(getattr(problem.contract, side)[name], motion.left.plus(x)))
    return smt.solve(formula).satisfiable


@pytest.mark.slow
@pytest.mark.parametrize(("case", "count"), [(random_counter, 30), (random_gate, 70)])
def test_a_design_fits_either_formula_exactly_when_it_has_no_hazard(case, count):
    rng, tally = random.Random(1), Counter()
    for _ in range(count):
        plain, layout = case(rng)
        spec, layout = on_table(plain), filled(layout, plain)
        problem, is_free = encode_around(spec, layout), passes(layout, spec)
        for cell in layout.box.interior():
            problem.formula.add(problem.grid.obstacle[cell] * (1 if cell in layout.obstacles else -1))
        assert bool(solve(problem)) == fits_with_no_box(spec, layout) == is_free, (spec.document, layout.rows())
        tally[is_free] += 1
    assert min(tally[True], tally[False]) >= 5, tally


@pytest.mark.slow
def test_the_two_formulas_agree_on_every_box():
    rng, tally = random.Random(2), Counter()
    for _ in range(20):
        least = smallest_box(gate := varied_spec(rng))
        for plain, box in ((gate, Box(least.width + rng.randint(1, 3), least.height + 1)), counter_and_box(rng)):
            problem, boxed = boxless.encode(spec := on_table(plain), box), design(spec, box)
            answer = smt.solve(problem.formula)
            assert answer.satisfiable == bool(boxed), (spec.document, box)
            assert not boxed or (passes(boxed, spec) and passes(problem.decode(answer.model, answer.values), spec))
            tally[answer.satisfiable] += 1
    assert min(tally.values()) > 5, tally


@pytest.mark.slow
def test_the_annealer_keeps_a_layout_exactly_when_it_has_no_hazard(monkeypatch):
    monkeypatch.setattr("psynth.synth.tuning.WALK_SLIDES", (0.1, 0.1))  # so a walk only judges its start
    rng, tally = random.Random(3), Counter()
    for _ in range(250):
        plain, layout = random_counter(rng)
        found = CounterAnnealer(spec := on_table(plain), 0, Populations())._walk(Sketch.of(layout), Demand.of(spec))
        assert bool(found) == passes(layout, spec), layout.rows()
        assert not found or passes(found.workspace(spec.clock, 1), spec)
        tally[cause_of(layout, layout.clock * (spec.period + 1))] += 1
    assert len(tally) == 5 and min(tally.values()) > 2, tally


@pytest.mark.slow
def test_a_search_for_a_table_states_its_scope_and_its_trial_and_its_proof_checks(tmp_path):
    result = report("gate", "spec/not.toml", "--table", "authors", "--proof", tmp_path / "proof", "--time-limit", 600)
    assert result["status"] == "optimal" and "no gate free of hazards" in result["message"]
    assert result["trial"]["passed"] >= 95 and result["workspace"]["spec"]["tilt_table"] == "authors"
    assert "free of hazards" in report("check-proof", tmp_path / "proof")["message"]


@pytest.mark.slow
def test_a_counter_for_a_table_passes_there(tmp_path):
    flags = "--period", 2, "--readout", "pulse", "--table", "authors", "--no-auto", "--time-limit", 600
    assert report("counter", *flags, "-o", tmp_path / "counter.json")["trial"]["passed"] >= 95
    assert report("kit", tmp_path / "counter.json", "--table", "authors", "-o", tmp_path / "kit")["status"] == "ok"


def test_a_saved_search_for_a_table_says_nothing_of_the_plain_spec(tmp_path):
    flags = "spec/xor.toml", "--max-size", "12x5", "--save", tmp_path / "saved"
    assert report("gate", *flags, "--table", "authors", "--no-auto", code=1)["status"] == "impossible"
    before = (tmp_path / "saved").read_text()
    assert "free of hazards" not in json.dumps(report("gate", *flags, code=1))
    assert len((tmp_path / "saved").read_text()) > len(before)


@pytest.fixture
def searching_finds(monkeypatch):
    """A search that finds these designs in turn."""

    def set_up(*designs):
        def run(spec, options, minimize):
            for each in designs:
                options.on_design(each)
            return psynth.Result(psynth.Status.OPTIMAL, "the claim", designs[-1])

        monkeypatch.setattr(confirming.searches, "run", run)
        return lambda **keys: psynth.search(shipped("half-adder"), psynth.Options(table="authors", **keys))

    return set_up


def labelled(layout, name):
    return replace(layout, spec=on_table(shipped(name)).embedded)


@pytest.mark.slow
def test_a_design_that_fails_its_trial_gives_way_or_is_called_failed(searching_finds):
    jamming, roomy = (
        labelled(record("counter-binary"), "counter-binary"),
        labelled(design(shipped("not"), (12, 6)), "not"),
    )
    result = searching_finds(roomy, jamming)(time_limit=600)
    assert (result.status, result.workspace) == ("feasible", roomy) and "(10x7) failed" in result.message
    result = searching_finds(jamming)(time_limit=600)
    assert result.status == "failed" and result.details["trial"]["passed"] < 95


def test_a_trial_that_is_cut_short_is_unknown(searching_finds):
    result = searching_finds(labelled(record("not"), "not"))(time_limit=0.001)
    assert result.status == "unknown" and "before its physical trial ended" in result.message


def test_the_compiler_says_that_it_does_not_heed_a_table():
    result = psynth.compile_circuit(on_table(shipped("xor")), time_limit=0)
    assert any("does not heed tilt_table" in note for note in result.details["notes"])


def test_a_plate_bounds_the_box_in_millimetres():
    assert report("gate", "spec/xor.toml", "--plate", "259x100", code=1)["scope"] == "12x5"
    assert report("gate", "spec/xor.toml", "--plate", "260x100")["area"] == 65


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("gate", "spec/xor.toml", "--table", "mine"), "authors"),
        (("gate", "spec/xor.toml", "--plate", "240x240", "--max-size", "9x9"), "leave out"),
        (("gate", "spec/xor.toml", "--plate", "12x12"), "at least 60 mm"),
        (("counter", "--period", 4, "--display", "digits", "--table", "authors"), "drums"),
    ],
)
def test_bad_flags_are_refused(arguments, cause):
    assert cause in refusal(*arguments)
