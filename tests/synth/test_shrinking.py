"""Compaction and windows give smaller designs that still pass."""

import random

from helpers import design, random_gate_spec, shipped

from psynth import parse_spec
from psynth.model.geometry import ANY_BOX
from psynth.proofs.region import smallest_box
from psynth.synth import tuning
from psynth.synth.finishing import compaction
from psynth.synth.kinds import tactics_for
from psynth.synth.methods.boxless_task import SolveBoxless
from psynth.synth.methods.windows import SolveWindows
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


def test_windows_shrink_a_roomy_gate():
    spec = shipped("half-adder")
    roomy = smaller = SolveBoxless(spec, ANY_BOX).run().design
    for seed in range(100):
        smaller = SolveWindows(spec, smaller, seed, effort=0.2).run().design or smaller
        assert passes(smaller, spec)
        if smaller.area < 0.9 * roomy.area:
            break
    assert smaller.area < 0.9 * roomy.area


def test_a_long_table_is_refuted_on_a_few_of_its_rows(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_SLIDES_AT_ONCE", 0)
    spec = parse_spec({"inputs": list("ABCD"), "outputs": {"Y": "A & B ^ C & D"}})
    outcome = SolveBoxless(spec, ANY_BOX).run()
    assert outcome.empty and len(outcome.rows) < len(spec.rows)
