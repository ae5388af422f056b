"""The verifier for gadgets, against a reference that goes cell by cell."""

import random
from collections import Counter
from dataclasses import replace

import pytest
from random_gadgets import changed_record, is_forced, random_layout, random_spec
from reference_gadgets import faults

from psynth import Status, identify, parse_spec, run, verify
from psynth.model.placing import mapped
from psynth.model.scripts import script_of
from psynth.verifier.checks import passes


def test_it_agrees_with_the_reference_and_its_moves_are_the_shortest():
    rng, seen = random.Random(2), Counter()
    for number in range(260):
        layout = random_layout(rng, (4, 7)) if number % 6 else changed_record(random.Random(number))
        if not is_forced(spec := parse_spec(layout.spec) if layout.spec else random_spec(rng, layout)):
            continue
        result, found = verify(layout, spec), faults(layout, spec)
        trap = found.pop("traps", None) if spec.traps else None
        context = layout.rows(), layout, spec, result.message
        assert (result.status == Status.OK) == (not found), context
        if found:
            moves = len(script_of(result.details["moves"]))
            assert moves == result.details["move"] == found[result.details["rule"]] == min(found.values()), context
        else:
            assert (len(script_of(result.details.get("trapping_moves", ""))) or None) == trap, context
        seen[result.details.get("rule"), bool(layout.pieces)] += 1
    assert all(seen[rule, True] and seen[rule, False] for rule in (None, 2, 3, 4)) and seen[1, True]
    assert seen["traps", False]


@pytest.mark.slow
def test_run_replays_what_the_verifier_says():
    rng, replayed = random.Random(2), Counter()
    for _ in range(150):
        result = verify(layout := random_layout(rng), random_spec(rng, layout))
        rule, last = result.details.get("rule"), result.details.get("move")
        after = run(result.workspace).details if rule else {}
        if rule in (1, 3):
            piece = "resident" if rule == 1 else "robot"
            ports = {exit["port"] for exit in after["exits"] if (exit["move"], exit["piece"]) == (last, piece)}
            assert any(f"leaves by {port}" in result.message for port in ports)
        assert rule != 2 or after["blocked"] == [last]
        for row in result.details.get("table", ()):
            exits = run(layout, row["moves"]).details["exits"]
            assert exits[-1] == {"move": len(script_of(row["moves"])), "port": row["out"], "piece": "robot"}
        replayed[rule] += 1
    assert all(replayed[rule] for rule in (None, 1, 2, 3))


@pytest.mark.slow
def test_a_layout_obeys_the_spec_that_is_worked_out_for_it():
    rng, states = random.Random(3), Counter()
    for number in range(150):
        if (
            result := identify(layout := random_layout(rng) if number % 3 else changed_record(rng))
        ).status == Status.OK:
            assert verify(layout, result.details["spec"]).status == Status.OK
            assert not verify(result.workspace).details["notes"]  # such as one on like states
            states[len(result.details["spec"]["states"])] += 1
    assert states[1] > 40 and states[2] > 5


@pytest.mark.slow
def test_a_design_under_tilts_still_works_with_its_last_column_and_row_repeated():
    """Proofs rest on this."""
    rng, grown = random.Random(4), 0
    for _ in range(120):
        spec = random_spec(rng, layout := random_layout(rng))
        if passes(layout, spec) and not spec.step:
            (width, height), box = layout.box, layout.box._make(side + 1 for side in layout.box)
            solid = {(x, y) for x, y in box.cells() if (min(x, width - 1), min(y, height - 1)) in layout.obstacles}
            doors = mapped(
                layout, box, lambda at, w=width, h=height: (at[0] + (at[0] == w - 1), at[1] + (at[1] == h - 1))
            )
            assert passes(replace(doors, pieces=layout.pieces).with_obstacles(solid), spec)
            grown += 1
    assert grown > 20
