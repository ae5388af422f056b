"""Compaction and windows give smaller designs that still pass."""

import random

import pytest
from helpers import design, random_gate_spec, shipped, spec_of
from random_specs import varied_spec

from psynth import Options, parse_spec, search
from psynth.model.geometry import ANY_BOX, Box
from psynth.proofs.region import smallest_box
from psynth.synth import tuning
from psynth.synth.finishing import compaction
from psynth.synth.kinds import tactics_for
from psynth.synth.methods.boxless_task import SolveBoxless
from psynth.synth.methods.lns import Begin, Improve
from psynth.verifier.checks import passes


def test_every_push_keeps_a_gate_working_and_no_larger():
    rng, gains = random.Random(1), 0
    for seed in range(30):
        spec = random_gate_spec(rng)
        if gate := design(spec, (smallest_box(spec).width + 4, 6), seed):
            for axis, backward in ((0, False), (1, False), (0, True), (1, True)):
                pushed = compaction._pushed(gate, compaction._slides(gate, spec), axis, backward)
                assert passes(pushed, spec) and pushed.area <= gate.area, (spec.document, gate.rows())
                gains += pushed.area < gate.area
    assert gains > 20


def test_compaction_shrinks_a_rigid_circuit():
    built = tactics_for(parse_spec({"inputs": list("ABCD"), "outputs": {"Y": "A & B ^ (C | D)"}})).constructed(0, 0)
    spec = parse_spec(built.spec)
    smaller = compaction.compacted(built, spec)
    assert passes(smaller, spec) and smaller.area < built.area


@pytest.mark.slow
def test_windows_shrink_a_roomy_gate():
    spec = shipped("half-adder")
    roomy = SolveBoxless(spec, ANY_BOX).run().design
    walked = (Improve(spec, roomy, seed, effort=0.3).run().design for seed in range(100))
    assert passes(next(found for found in walked if found.area < 0.8 * roomy.area), spec)


@pytest.mark.slow
def test_a_walk_starts_from_any_gate_and_stays_among_gates():
    rng, walks = random.Random(2), 0
    for seed in range(20):
        spec = varied_spec(rng)
        if gate := design(spec, (smallest_box(spec).width + 3, 5), seed):
            found = Improve(spec, gate, seed, effort=0.02).run().design
            assert passes(found, spec) and found.area <= gate.area, (spec.document, gate.rows())
            walks += 1
    assert walks > 4


@pytest.mark.slow
def test_a_first_design_keeps_to_its_height_and_to_the_specs_bounds():
    spec = spec_of(**shipped("half-adder").document, max_size="16x12")
    assert Begin(spec, None, 5, 10**6, 0, 0).run().is_hopeless
    found = Begin(spec, None, 8, 10**6, 0, 0).run().design
    assert passes(found, spec) and found.box.fits_in(Box(16, 8))
    assert Begin(shipped("toffoli"), None, 7, 10, 0, 0).run() == (None, False)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "area"), [("toggle", 99), ("flip-flop", 90)])
def test_a_bit_of_state_ends_optimal(name, area):
    result = search(shipped(name), Options(time_limit=800))
    assert result.status == "optimal" and result.workspace.area == area


@pytest.mark.slow
def test_a_long_table_is_refuted_on_a_few_of_its_rows(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_SLIDES_AT_ONCE", 0)
    spec = parse_spec({"inputs": list("ABCD"), "outputs": {"Y": "A & B ^ C & D"}})
    outcome = SolveBoxless(spec, ANY_BOX).run()
    assert outcome.empty and len(outcome.rows) < len(spec.rows)
