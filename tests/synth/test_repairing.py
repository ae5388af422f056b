"""`repair`, against trying every set of changes."""

import random
from dataclasses import replace
from itertools import combinations

import pytest
from helpers import LIGHT, board, record, refusal, report, spec_of, toggled

from psynth import compile_circuit, parse_spec, repair, save_workspace, verify
from psynth.model.geometry import Box
from psynth.model.workspace import Piece, Rules, Workspace
from psynth.synth import repairing
from psynth.verifier.checks import behaves
from psynth.verifier.contract import cells_of


@pytest.fixture(params=["with the formula", "by runs alone"])
def either_way(request, monkeypatch):
    if request.param == "by runs alone":
        monkeypatch.setattr(repairing, "_MOST_PAIR_MOVES", -1)


def open_cells(layout):
    taken = set(cells_of(piece for pieces in (layout.pieces, *layout.states.values()) for piece in pieces))
    return sorted(set(layout.box.interior()) - taken)


def fewest_by_trial(layout, most):
    spec, cells = parse_spec(layout.spec), open_cells(layout)
    tried = (
        count
        for count in range(most + 1)
        for changed in combinations(cells, count)
        if behaves(toggled(layout, *changed), spec)
    )
    return next(tried, None)


def check_repair(broken, fewest):
    result = repair(broken)
    changed = list(map(tuple, result.details["changed"]))
    assert (result.status, len(changed)) == ("optimal", fewest)
    assert result.workspace == replace(toggled(broken, *changed), spec=result.workspace.spec)
    assert verify(result.workspace).status == "ok"


@pytest.mark.parametrize(
    "name",
    [
        "or3-single-rail",
        "latch",
        "reverse3",
        pytest.param("counter-decade", marks=pytest.mark.slow),
        "one-way-crossing",
    ],
)
def test_no_fewer_changes_will_do(name, either_way):
    rng, design, needed = random.Random(3), record(name), 0
    for _ in range(3):
        broken = toggled(design, *rng.sample(open_cells(design), 2))
        fewest = fewest_by_trial(broken, 1)
        check_repair(broken, 2 if fewest is None else fewest)
        needed += fewest != 0
    assert needed


def test_small_random_boxes_are_mended_or_refuted_as_trying_every_grid_says(either_way):
    rng, box, outcomes = random.Random(4), Box(7, 3), set()
    for _ in range(25):
        spec = {"rails": "single", "inputs": ["A"], "outputs": {"Y": "A"}, "clock": rng.choice(["dlur", "dldr", "dr"])}
        inputs, outputs = {"A": rng.randint(1, 5)}, {"Y": rng.randint(1, 5)}
        walls = {*box.ring(), *rng.sample(sorted(box.interior()), 2)} - {(inputs["A"], 2), (outputs["Y"], 0)}
        layout = Workspace(box, frozenset(walls), spec["clock"], inputs=inputs, outputs=outputs, spec=spec)
        outcomes.add(fewest := fewest_by_trial(layout, 5))
        if fewest is None:
            assert repair(layout).status == "impossible"
        else:
            check_repair(layout, fewest)
    assert {None, 1, 2} <= outcomes


def test_holes_in_the_ring_and_blocked_ports_count_as_changes():
    gate = record("xor")
    check_repair(toggled(gate, (0, 0), (gate.outputs["Y"], 0), (4, 3)), 3)


def test_unit_steps_in_the_file_have_no_bearing_on_a_gate(either_way):
    check_repair(replace(toggled(record("xor"), (7, 1)), rules=Rules(step=True)), 1)


def test_a_template_holds_its_cells():
    broken = toggled(record("half-adder"), (10, 3))
    template = [row.replace(".", "?") for row in broken.rows()]
    result = repair(broken, {**broken.spec, "template": template})
    assert result.status == "impossible" and "template" in result.message and "template" in result.details["assumes"]


def test_an_input_and_an_output_may_have_one_name():
    gate = record("connector")
    renamed = replace(gate, outputs={"~" * name.startswith("~") + "A": x for name, x in gate.outputs.items()})
    named = replace(renamed, spec={"inputs": ["A"], "outputs": {"A": "A"}})
    check_repair(toggled(named, (named.inputs["A"], 1)), 1)


def test_what_no_cell_can_mend_is_impossible_at_once():
    result = repair(record("xor"), "specs/half-adder.toml")
    assert result.status == "impossible" and "the output ports are" in result.message
    floating = replace(record("half-adder"), states={"home": (Piece(0, 0),)})
    assert repair(toggled(floating, (0, 0))).status == "impossible"


def test_a_compiled_circuit_is_mended():
    circuit = compile_circuit({"inputs": ["A", "B"], "outputs": {"Y": "A & B"}}, time_limit=0).workspace
    check_repair(toggled(circuit, (circuit.inputs["A"], circuit.box.height - 2)), 1)


def test_running_out_of_time_is_unknown_and_ctrl_c_is_heard():
    broken = toggled(record("half-adder"), (10, 3), (5, 4))

    def interrupt(standing):
        raise KeyboardInterrupt

    for result in (repair(broken, time_limit=0), repair(broken, progress=interrupt)):
        assert (result.status, result.lower_bound, result.workspace) == ("unknown", 1, None)
    assert "interrupted" in result.message


def test_a_repair_that_is_not_proven_fewest_is_feasible(monkeypatch):
    take_turn = repairing._Search._take_turn
    monkeypatch.setattr(
        repairing._Search, "_take_turn", lambda self, rising, *rest: rising or take_turn(self, rising, *rest)
    )

    def stop_at_the_first(standing):
        if standing[0]:
            raise KeyboardInterrupt

    result = repair(toggled(record("half-adder"), (10, 3), (5, 4), (3, 3)), progress=stop_at_the_first)
    assert (result.status, result.lower_bound) == ("feasible", 1) and verify(result.workspace).status == "ok"


def test_the_command(tmp_path):
    save_workspace(toggled(record("half-adder"), (10, 3)), path := tmp_path / "adder.json")
    result = report("repair", path, "specs/half-adder.toml", "-o", tmp_path / "mended.json")
    assert result["changed"] == [[10, 3]] and verify(tmp_path / "mended.json").status == "ok"
    save_workspace(board("###\n#@#\n###"), path)
    assert "no spec of its own" in refusal("repair", path)
    save_workspace(Workspace(Box(300, 300), frozenset(), spec=spec_of(**LIGHT).document), path)
    assert "limit of 40,000 cells" in refusal("repair", path)
