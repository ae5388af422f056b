"""The formulas that admit only some gates admit nothing else."""

import random
from collections import Counter

import pytest
import reference
from helpers import shipped, spec_of

from psynth.encodings import boxless
from psynth.encodings.boxless.merging import MergedRows, _leaders
from psynth.encodings.boxless.paths import FewPaths
from psynth.model.geometry import ANY
from psynth.synth.methods.lns import Begin
from psynth.verifier.checks import passes


def three_inputs(rng):
    keys = {"clock": rng.choice(["dlur", "dlur", "drul", "dldr"]), "cycles": rng.choice([1, 1, 2])}
    keys |= {"sliders": rng.choice([1, 1, 2]), "slider_size": rng.choice(["2x1", "2x1", "1x2", "2x2"])}
    output = rng.choice(["A & B & C", "A | B", "A & B | C", "A & ~B", "(A ^ B) & C"])
    if rng.random() < 0.3:
        keys |= {"state": ["Q"], "next": {"Q": rng.choice(["Q", "Q | A & B"])}}
    if "~" in output or "state" in keys or rng.random() < 0.7:
        return spec_of(inputs=list("ABC"), outputs={"Y": output}, **keys)
    return spec_of(rails="single", inputs=list("ABC"), outputs={"Y": output}, supply=rng.randint(0, 1), **keys)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "count"), [(1, 12), (2, 60)])
def test_every_model_is_a_gate(seed, count):
    rng, tally = random.Random(seed), Counter()
    for _ in range(count):
        spec = three_inputs(rng)
        for restriction in boxless.restrictions(spec):
            if found := Begin(spec, restriction, ANY, 3000, seed, 0).run().design:
                assert passes(found, spec) and reference.obeys(found, spec), spec.document
                tally[restriction] += 1
    assert min(tally[FewPaths], tally[MergedRows]) > count / 10, tally


@pytest.mark.parametrize(
    ("output", "rows"), [("A ^ B ^ C", 4), ("A & B ^ C", 6), ("A & ~B | C", 6), ("A & B | ~A & C", 8)]
)
def test_rows_are_merged_only_by_exchanging_like_inputs(output, rows):
    spec = spec_of(inputs=list("ABC"), outputs={"Y": output}, sliders=1)
    assert len(set(_leaders(spec))) == rows and (MergedRows in boxless.restrictions(spec)) == (rows < 8)


def test_the_restricted_formulas_are_the_smaller():
    spec = shipped("xor3-one-cycle")
    whole, *others = (boxless.encode_lazily(spec, restriction=each) for each in (None, FewPaths, MergedRows))
    assert all(len(other.lazy_formula.points) < 0.7 * len(whole.lazy_formula.points) for other in others)
    assert boxless.restrictions(shipped("xor3")) == boxless.restrictions(shipped("toggle")) == []
