"""`verify` lists every row or count that fails, with where, and with the run that shows it."""

import random
from dataclasses import replace

import pytest
from helpers import LIGHT, psynth, record, toggled

from psynth import compile_circuit, parse_spec, run, save_workspace, verify
from psynth.verifier.checks import behaves, contract_for
from psynth.verifier.contract import cells_of


def spoilt(workspace, rng, count=1):
    taken = set(cells_of(piece for pieces in (workspace.pieces, *workspace.states.values()) for piece in pieces))
    return toggled(workspace, *rng.sample(sorted(set(workspace.box.interior()) - taken), count))


@pytest.mark.parametrize("name", ["majority", "xor", "or3-single-rail"])
def test_the_rows_listed_are_those_that_fail_alone(name):
    rng, gate, several = random.Random(1), record(name), 0
    spec = parse_spec(gate.spec)
    for _ in range(15):
        result = verify(broken := spoilt(gate, rng, 2))
        alone = [f"row {label}" for label in spec.row_labels if not behaves(broken, spec.with_rows([label]))]
        assert [each["row"] for each in result.details.get("failures", ())] == alone
        if alone:
            assert result.details["failures"][0]["message"] == result.message
        several += len(alone) > 1
    assert several > 3


def test_a_failure_has_its_cells_and_its_run():
    broken = toggled(record("half-adder"), (10, 3))
    first, *others = verify(broken).details["failures"]
    assert len(others) == 2 and (first["row"], first["move"], first["in"]) == ("row A=0 B=1", 5, ["~A", "B"])
    assert first["cells"] == [[broken.outputs["S"], 0], [broken.outputs["~S"], 0]]
    _, pieces, moves = contract_for(parse_spec(broken.spec)).scenario_of(broken, first)
    assert {each["port"] for each in run(replace(broken, pieces=tuple(pieces)), moves).details["exits"]} == {"~C", "~S"}


def test_a_hole_in_the_ring_is_listed_with_the_rows(tmp_path):
    save_workspace(toggled(record("half-adder"), (10, 3), (0, 0), (13, 6)), path := tmp_path / "adder.json")
    *rows, hole = verify(path).details["failures"]
    assert len(rows) == 3 and hole["cells"] == [[0, 0], [13, 6]] and "row" not in hole
    printed = psynth("verify", path)
    assert printed.exit_code == 1 and printed.stdout.count("failed: ") == 4


def test_every_wrong_count_is_listed():
    counter = record("counter-binary")
    swapped = replace(counter, readout=(counter.readout[1], counter.readout[0], counter.readout[2]))
    failures = verify(swapped).details["failures"]
    assert [each["row"] for each in failures] == ["count 1", "count 2", "count 5", "count 6"]
    assert all(each["cells"] == sorted(map(list, counter.readout[:2])) for each in failures)


def test_a_large_circuits_rows_are_all_listed():
    names = [f"x{i}" for i in range(7)]
    circuit = compile_circuit(
        {"inputs": names, "outputs": {"Y": " & ".join(names[1:]), "Z": "x0"}}, time_limit=0
    ).workspace
    crossed = replace(circuit, outputs={**circuit.outputs, "Y": circuit.outputs["~Y"], "~Y": circuit.outputs["Y"]})
    assert len(verify(crossed).details["failures"]) == 128


def test_a_compiled_machines_rows_are_listed_by_the_names_of_its_states():
    machine = compile_circuit(LIGHT, time_limit=0).workspace
    other = {**machine.spec, "outputs": {**machine.spec["outputs"], "G": 0}}
    failures = verify(replace(machine, spec=other)).details["failures"]
    assert [each["row"] for each in failures] == ["row state=green car=0", "row state=green car=1"]


def test_a_picture_of_paths_marks_the_rows_that_fail(tmp_path):
    save_workspace(toggled(record("half-adder"), (10, 3)), path := tmp_path / "adder.json")
    psynth("render", path, "--paths", "-o", tmp_path / "paths.svg")
    text = (tmp_path / "paths.svg").read_text()
    assert text.count(" fails<") == 3 and ">A=0 B=0<" in text
