"""A claim about a machine is about its states as written, also where some behave alike."""

import random
from collections import Counter
from dataclasses import replace

import pytest
import reference
from helpers import ROOT, design, report, spec_of

import psynth
from psynth.model.geometry import Box

FORK = ROOT / "tests" / "released" / "third" / "fork.toml"


def with_twins(rng):
    """Three states, of which the last is a copy of another; each row leads to a state or to its copy."""
    original = [0, 1, rng.randrange(2)]
    behaviour = {(state, word): (rng.randrange(2), rng.choice("01")) for state in range(2) for word in ("01", "10")}
    behaviour.pop(rng.choice(list(behaviour)))
    return [
        (state, word, rng.choice([each for each in range(3) if original[each] == target]), output)
        for state in range(3)
        for (source, word), (target, output) in behaviour.items()
        if source == original[state]
    ]


def by_names(rows, **keys):
    lines = [f"s{state} {' '.join(word)} | s{target} {output}" for state, word, target, output in rows]
    table = "\n".join(["state L R | next Y", *lines])
    return spec_of(rails="single", inputs=["L", "R"], outputs=["Y"], table=table, **keys)


def in_bits(rows, **keys):
    lines = [f"{' '.join(f'{word}{state:02b}')} | {' '.join(f'{output}{to:02b}')}" for state, word, to, output in rows]
    table = "\n".join(["L R P Q | Y P Q", *lines])
    return spec_of(rails="single", inputs=["L", "R"], outputs=["Y"], state=["P", "Q"], table=table, **keys)


@pytest.mark.parametrize(("seed", "count"), [(1, 8), pytest.param(2, 30, marks=pytest.mark.slow)])
def test_a_box_that_holds_the_table_in_bits_holds_the_machine(seed, count):
    """Twins may also share a picture, which states in bits may not. So the machine is never the harder spec."""
    rng, tally = random.Random(seed), Counter()
    for _ in range(count):
        rows, keys = with_twins(rng), {"sliders": 2, "waste": 1}
        machine, box = by_names(rows, **keys), Box(rng.randint(7, 11), rng.randint(4, 6))
        as_bits, as_machine = design(in_bits(rows, **keys), box), design(machine, box)
        if as_bits:
            states = {f"s{int(code, 2)}": pieces for code, pieces in as_bits.states.items()}
            assert as_machine and psynth.verify(replace(as_bits, states=states), machine).status == "ok", rows
        if as_machine and len(set(map(frozenset, as_machine.states.values()))) == 3:
            assert as_bits and reference.obeys(as_machine, machine), rows
        tally[bool(as_bits), bool(as_machine)] += 1
    assert tally[True, True] and tally[False, False], tally


@pytest.mark.slow
def test_a_gate_that_needs_a_picture_for_each_twin_is_found_and_its_folder_checks(tmp_path):
    found = report("gate", FORK, "--proof", tmp_path / "proof")
    assert found["status"] == "optimal" and len(found["workspace"]["states"]) == 3
    assert report("check-proof", tmp_path / "proof")["claim"] == "optimal"
    assert psynth.prove(FORK).status != "impossible"
