"""`run --sequence`, and the names of a compiled machine's states."""

import random
from dataclasses import replace

import pytest
from helpers import LIGHT, RECORDS, psynth, record, refusal, report, toggled

from psynth import build_memory, compile_circuit, draw, load_workspace, run, save_workspace, verify

FOLLOWING = {"red": ("red", "green"), "green": ("yellow", "yellow"), "yellow": ("red", "red")}


@pytest.fixture(scope="module")
def light(tmp_path_factory):
    save_workspace(
        compile_circuit(LIGHT, time_limit=0.5, jobs=1).workspace,
        path := tmp_path_factory.mktemp("light") / "light.json",
    )
    return path


def states(result):
    return [step["state"] for step in (result if isinstance(result, dict) else result.details)["steps"]]


def test_a_gate_with_state():
    steps = report("run", RECORDS / "toggle.json", "--sequence", "T=1 T=1 T=0")["steps"]
    assert steps == [
        {"inputs": {"T": t}, "outputs": {"Y": y}, "state": q} for t, y, q in ((1, 0, "1"), (1, 1, "0"), (0, 0, "0"))
    ]
    assert states(run(record("toggle"), sequence="T=0", state="1", repeat=2)) == ["1", "1"]


@pytest.mark.parametrize("text", ["A=1,B=1 A=0,B=1", "A = 1, B = 1  A=0 ,B=1", "A=1 B=1; A=0 B=1;"])
def test_the_ways_to_write_rows(text):
    steps = run(record("half-adder"), sequence=text).details["steps"]
    assert [step["outputs"] for step in steps] == [{"C": 1, "S": 0}, {"C": 0, "S": 1}]


def test_single_rails_and_a_row_that_the_spec_lacks():
    result = run(record("latch"), sequence="S=1 R=1 C=1 S=1,C=1")
    assert [step["outputs"]["M"] for step in result.details["steps"][:3]] == [1, 1, 0]
    assert any("step 4: the spec has no such row" in note for note in result.details["notes"])


def test_a_compiled_machine_follows_its_table_by_name(light):
    rng, state = random.Random(0), "red"
    for step in run(light, sequence=[{"car": rng.getrandbits(1)} for _ in range(12)]).details["steps"]:
        assert step["outputs"] == {lamp: int(lamp == state[0].upper()) for lamp in "GRY"}
        assert step["state"] == (state := FOLLOWING[state][step["inputs"]["car"]])


def test_repeating_a_machines_inputs_takes_steps_and_a_run_goes_on_from_its_file(light, tmp_path):
    assert states(report("run", light, "--inputs", "car=1", "--repeat", 3)) == ["green", "yellow", "red"]
    assert states(report("run", light, "--state", "green", "--inputs", "car=0", "-o", tmp_path / "on.json")) == [
        "yellow"
    ]
    assert states(run(tmp_path / "on.json", sequence="car=1 car=1")) == ["red", "green"]
    assert verify(tmp_path / "on.json").status == "ok"
    assert "states: red, green, yellow" in refusal("run", light, "--state", "blue", "--sequence", "car=1")
    assert "state afterwards" in psynth("run", light, "--sequence", "car=1").stdout


def test_a_compiled_machine_verifies_against_its_own_table_and_no_other(light):
    assert verify(light, LIGHT).status == "ok"
    assert (
        verify(light, LIGHT | {"table": LIGHT["table"].replace("red 1 | green", "red 1 | yellow")}).status == "failed"
    )


def test_pictures_of_a_compiled_machine_name_its_state(light, tmp_path):
    draw(light, tmp_path / "green.svg", state="green")
    assert ">state green<" in (text := (tmp_path / "green.svg").read_text()) and ">yellow<" in text


def test_a_merged_state_keeps_its_name():
    table = "state x | next y\na 0 | a 0\na 1 | b 0\nb - | c 1\nc 0 | a 0\nc 1 | b 0"
    machine = compile_circuit({"inputs": ["x"], "outputs": ["y"], "table": table}, time_limit=0).workspace
    assert states(run(machine, sequence="x=1 x=0", state="c")) == ["b", "a"]


def test_what_the_board_does_not_show_is_not_reported(light):
    result = run(toggled(record("toggle"), (9, 1)), sequence="T=1 T=1")
    assert result.details["steps"][1] == {"inputs": {"T": 1}, "outputs": {"Y": None}, "state": None}
    machine = load_workspace(light)
    assert states(run(replace(machine, pieces=machine.pieces[2:]), sequence="car=1 car=1")) == [None, None]


def test_a_machine_too_large_to_picture_says_whose_states_it_gives():
    memory = build_memory(6, time_limit=0).workspace
    result = run(memory, sequence=[{"W": 1} | {f"D[{i}]": i % 2 for i in range(6)}])
    assert states(result) == ["010101"] and "the netlist's" in result.details["notes"][0]


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        ("xor", ["--sequence", "A=1 B=0"], "step 1: the dual-rail input B needs a value"),
        ("xor", ["--sequence", "A=1,B=2"], "write 'B=2' as NAME=0 or NAME=1"),
        ("xor", ["--sequence", "A=1,B=0,A=0,B=1"], "gives an input twice"),
        ("xor", ["--sequence", " "], "is empty"),
        ("xor", ["--sequence", "A=1,B=0", "--moves", "d"], "leave out"),
        ("xor", ["--sequence", "A=1,B=0", "--repeat", 10**6], "limits"),
        ("counter-gray", ["--sequence", "A=1"], "has no ports"),
    ],
)
def test_refusals(name, flags, cause):
    assert cause in refusal("run", RECORDS / f"{name}.json", *flags)
