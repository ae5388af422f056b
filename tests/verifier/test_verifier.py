import json
from dataclasses import replace

import pytest
import reference
from helpers import RECORDS, ROOT, board, outside_data, refusal, report, shipped, spec_of

from psynth import InputError, load_workspace, verify
from psynth.builders.fanout import fanout
from psynth.formats.boards.workspace_json import to_json
from psynth.model.workspace import Piece, Workspace


@pytest.mark.parametrize("name", ["not", "and", "xor", "universal", "fanout2", "latch"])
def test_the_authors_gates_pass_and_fail_without_an_obstacle_that_matters(name):
    path, spec = outside_data(f"authors/{name}.json"), shipped(name)
    assert report("verify", path, ROOT / "specs" / f"{name}.toml")["status"] == "ok"
    gate, failures = load_workspace(path), 0
    for cell in gate.obstacles.intersection(gate.box.interior()):
        damaged = gate.with_obstacles(gate.obstacles - {cell})
        result = verify(damaged, spec)
        assert (result.status == "ok") == reference.obeys(damaged, spec)
        if result.status == "failed":
            assert result.details["row"] in result.message and f"move {result.details['move']}" in result.message
            failures += 1
    assert failures >= 3


def test_the_authors_counter_passes():
    assert (
        verify(
            load_workspace(outside_data("authors/counter-one-particle.json")), shipped("counter-one-particle")
        ).status
        == "ok"
    )


def test_a_failure_exits_1_with_the_row_and_the_move(tmp_path):
    gate = fanout(2)
    (path := tmp_path / "gate.json").write_text(to_json(gate.with_obstacles(gate.obstacles - {(2, 3), (3, 4)})))
    result = report("verify", path, code=1)
    assert (result["status"], result["row"], result["move"]) == ("failed", "row A=0", 5)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda g: g.with_obstacles(g.obstacles - {(0, 0)}), "the ring is open at (0, 0)"),
        (
            lambda g: g.with_obstacles(g.obstacles | {(4, 5)}),
            "move 3: on u, a particle leaves too early, through supply1",
        ),
        (lambda g: replace(g, states={"home": (g.residents[0].at(7, 2),)}), "not in state home"),
        (lambda g: replace(g, outputs={"Y": 5}), "the output ports are Y"),
        (lambda g: replace(g, clock="lurd"), "starts with d"),
    ],
)
def test_each_rule_of_the_gate_contract(change, cause):
    result = verify(change(fanout(2)))
    assert result.status == "failed" and cause in result.message


def test_stated_keys_bind_and_defaults_only_give_notes():
    assert "sliders = 0" in verify(fanout(2), shipped("fanout-1x1")).message
    silent = verify(fanout(2), spec_of(inputs=["A"], outputs={"A1": "A", "A2": "A"}))
    assert silent.status == "ok" and len(silent.details["notes"]) == 1
    for keys in ({"pins": {"A": 2}}, {"max_size": "12x5"}, {"input_order": ["~A", "A"]}, {"cycles": 2}):
        assert verify(fanout(2), spec_of(**shipped("fanout2").document, **keys)).status == "failed"


def test_a_counter_fails_on_a_wrong_period_or_readout():
    counter = load_workspace(RECORDS / "counter-binary.json")
    keys = {**counter.spec, "readout": "none"}
    blank = replace(counter, readout=())
    assert "back at the start, before" in verify(blank, spec_of(**keys | {"period": 16})).message
    assert "not back at the start" in verify(blank, spec_of(**keys | {"period": 4})).message
    assert "count 1, move 4: the readout is 001" in verify(replace(counter, readout=counter.readout[::-1])).message


def test_a_permutation_must_end_in_the_same_corner():
    spec = spec_of(kind="permutation", source=["ab"], target=["ab"], clock="r")
    assert verify(board("####\n#ab#\n####"), spec).status == "ok"
    assert verify(board("#####\n#ab.#\n#####"), spec).status == "failed"
    assert verify(replace(board("####\n#ab#\n####"), pieces=(Piece(1, 1, label="a"),)), spec).status == "failed"


def test_a_workspace_with_no_spec_needs_one(tmp_path):
    (path := tmp_path / "bare.json").write_text(json.dumps({"format": 1, "grid": ["."]}))
    assert "has no spec" in refusal("verify", path)


def bare(name):
    gate = load_workspace(RECORDS / f"{name}.json")
    return gate, Workspace(gate.box, gate.obstacles)


@pytest.mark.parametrize("name", ["not", "and", "universal", "majority", "or3-single-rail"])
def test_a_bare_matrix_gets_the_specs_clock_and_its_ports_are_worked_out(name):
    result = verify(bare(name)[1], shipped(name))
    assert (
        result.status == "ok" and "no clock" in result.details["notes"][0] and "at x = " in result.details["notes"][1]
    )


def test_a_bare_matrix_that_no_naming_saves_fails_and_pins_choose_among_namings():
    gate, matrix = bare("and")
    result = verify(matrix, shipped("xor"))
    assert result.status == "failed" and "under no naming" in result.details["notes"][1]
    for port in ("A", "B"):
        pinned = spec_of(**shipped("and").document, pins={port: gate.inputs["A"]})
        assert verify(matrix, pinned).workspace.inputs[port] == gate.inputs["A"]
    with pytest.raises(InputError, match="4 and 3 openings"):
        verify(matrix, shipped("not"))


def test_a_narrow_slider_may_not_enter_a_port():
    spec = spec_of(rails="single", inputs=["A"], outputs={"Y": "A"}, clock="dr", sliders=1, slider_size="1x2")
    drawn = '#.####\n#..#.#\n##.#.#\n##.###\nclock: dr\ninputs: {"A": 1}\noutputs: {"Y": 2}\n'
    gate = board(drawn + 'states: {"home": [{"x": 4, "y": 1, "w": 1, "h": 2}]}')
    assert verify(gate, spec).status == "ok"
    wasteful = spec_of(**spec.document, waste=1)
    opened = replace(gate, outputs={"Y": 2, "waste1": 4}, states={"home": (gate.residents[0].at(4, 0),)})
    assert "a slider enters a port" in verify(opened.with_obstacles(gate.obstacles - {(4, 0)}), wasteful).message
