"""A claim is one value: the text, the JSON and the manifest agree, and a check compares all of it."""

import json
import random
import shutil
from collections import Counter

import pytest
from helpers import psynth, random_gate_spec, report, spec_of

from psynth import Options, check_proof, parse_spec, permute, prove, search, sweep
from psynth.model.geometry import Box
from psynth.proofs.region import smallest_box
from psynth.synth import tuning

WIRE = 'inputs = ["A"]\nrails = "single"\nmax_size = "5x4"\npins = {A = 1, Y = 3}\n[outputs]\nY = "A"\n'
COPY = ["--expr", "Y = A", "--expr", "Z = A", "--time-limit", 600]
AND = {"rails": "single", "inputs": ["A", "B"], "outputs": {"Y": "A & B"}}
INVERT = {"rails": "single", "inputs": ["A"], "outputs": {"Y": "~A"}}


@pytest.fixture(autouse=True)
def no_second_thoughts(monkeypatch):
    monkeypatch.setattr(tuning, "SLOW_AFTER", -1)


def manifest_of(folder):
    return json.loads((folder / "manifest.json").read_text())


def rewrite(folder, change):
    change(manifest := manifest_of(folder))
    (folder / "manifest.json").write_text(json.dumps(manifest))


def random_spec(rng):
    kind = rng.choice(["gate"] * 4 + ["counter", "counter", "permutation"])
    if kind == "permutation":
        return {"kind": kind, "source": ["abc"], "target": ["".join(rng.sample("abc", 3))]}
    if kind == "counter":
        pieces = rng.choice([{}, {"particles": 1}, {"particles": [1, 2], "sliders": 1}, {"sliders": 0}])
        return {"kind": kind, "period": rng.randint(2, 4), "readout": rng.choice(["none", "pulse", "unary"]), **pieces}
    gate = random_gate_spec(rng, sliders=(0, 0, 1))
    keys = gate.document | {"cycles": 1}
    if rng.random() < 0.3:
        keys["pins"] = {rng.choice(gate.input_ports): rng.randint(1, 3)}
    if rng.random() < 0.3:
        keys["input_order"] = rng.sample(gate.input_ports, len(gate.input_ports))
    if rng.random() < 0.15:
        keys |= {"template": ["#?", "??"], "anchor": "top-left"}
    return keys


def random_command(rng, folder):
    """A result with `--proof`, from any of the commands that take it."""
    keys = random_spec(rng)
    kind, command = keys.get("kind", "gate"), rng.choice(["search", "auto", "prove", "sweep"])
    if command == "auto" and kind == "gate":
        del keys[rng.choice(["sliders", "cycles"])]
    least = smallest_box(parse_spec(keys))
    box = Box(least.width + rng.randint(1, 2), least.height + rng.randint(0, 1))
    flags = {rng.choice(["size", "max_size", "max_size"]): box}
    if rng.random() < 0.3:
        keys, flags = keys | {key: str(box) for key in flags}, {}
    auto = command == "auto" and kind != "permutation"
    options = Options(proof=folder, time_limit=600, lemma=rng.random() < 0.7, auto=auto, **flags)
    if command == "sweep":
        return command, sweep(keys, options, clocks=rng.sample(["dlur", "dr", "dldr"], 2))
    if command == "prove":
        return command, prove(keys, options)
    return command, permute(keys, "smallest", options) if kind == "permutation" else search(keys, options)


def hold_to_its_word(statement):
    """Ask again, with nothing but the statement."""
    keys = statement["task"] | statement["assumes"]
    if not statement.get("is_summary") and statement["status"] in ("optimal", "impossible"):
        again = (search if statement["status"] == "optimal" else prove)(keys, Options(time_limit=600, auto=False))
        assert again.status == statement["status"] and again.lower_bound == statement.get("lower_bound"), statement
        assert again.scope in (statement.get("scope"), "any size"), statement
    for case in statement.get("cases", ()):
        if case["status"] == "impossible":
            assert prove(keys | case["settings"], Options(time_limit=600)).status == "impossible", statement


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_every_folder_checks_and_its_claim_alone_gives_the_verdict_again(tmp_path, seed):
    rng, seen = random.Random(seed), Counter()
    for number in range(24):
        command, result = random_command(rng, folder := tmp_path / str(number))
        assert folder.exists() or result.status == "feasible", result.message
        if folder.exists():
            checked, statement = check_proof(folder), manifest_of(folder)["statement"]
            assert (checked.status, checked.details.get("claim")) == ("ok", result.status), checked.message
            if "proof" in result.details:
                assert statement == result.details["statement"] == checked.details["statement"]
                assert result.message.startswith(manifest_of(folder)["claim"].rstrip("."))
                assert result.details["assumes"] == manifest_of(folder)["assumes"]
            hold_to_its_word(statement)
            seen.update([command, statement["task"].get("kind", "gate"), result.status])
    assert len(seen) >= 8, seen


def test_in_a_sweep_rows_belong_to_their_case_and_the_summary_says_what_it_assumes():
    result = sweep(AND, Options(time_limit=600), clocks=["dd", "dl"])
    first, second = result.details["sweep"]
    assert (result.status, result.message) == ("impossible", "in all 2 cases, no gate exists in any box")
    assert first["rows"] and second["rows"] and "rows" not in result.details
    assert "clock dd or dl; cycles 1; no sliders; 1 waste port; no supply or spare ports" in result.details["assumes"]


@pytest.fixture(scope="module")
def wire(tmp_path_factory):
    (path := tmp_path_factory.mktemp("wire") / "wire.toml").write_text("cycles = 1\n" + WIRE)
    return report("gate", path, "--auto", "--proof", path.with_name("proof"), "--time-limit", 600, code=1)


def test_when_every_choice_is_ruled_out_every_assumption_is_stated_and_proven(wire):
    assert "sliders 0 or 1 or 2" in wire["assumes"] and "A pinned at x = 1; Y pinned at x = 3" in wire["assumes"]
    checked = report("check-proof", wire["proof"])
    assert (checked["claim"], checked["scope"], checked["assumes"]) == ("impossible", "5x4", wire["assumes"])


@pytest.mark.slow
def test_the_sliders_that_auto_rules_out_for_a_counter_are_in_its_folder(tmp_path):
    result = report("counter", "--period", 7, "--max-size", "5x4", "--proof", tmp_path, "--time-limit", 600, code=1)
    assert report("check-proof", tmp_path)["assumes"] == result["assumes"]


def spoil_a_case(folder):
    (folder / "sliders-1-cycles-1" / "5x4.drat").write_text("")


def lose_a_case(folder):
    shutil.rmtree(folder / "sliders-1-cycles-1")


def garble_a_case(folder):
    (folder / "sliders-1-cycles-1" / "manifest.json").write_text("{")


def swap_two_cases(folder):
    shutil.rmtree(folder / "sliders-2-cycles-1")
    shutil.copytree(folder / "sliders-0-cycles-1", folder / "sliders-2-cycles-1")


def add_a_case(folder):
    shutil.copytree(folder / "sliders-0-cycles-1", folder / "sliders-3-cycles-1")


def drop_the_pins(folder):
    rewrite(folder, lambda manifest: [manifest[key].pop("pins") for key in ("spec", "asked")])


def reword(folder):
    rewrite(folder, lambda manifest: manifest.update(claim="no gate exists"))


def reword_a_case(folder):
    reword(folder / "sliders-0-cycles-1")


def assume_less(folder):
    rewrite(folder, lambda manifest: manifest.update(assumes="clock dlur"))


def state_more(folder):
    rewrite(folder, lambda manifest: manifest["statement"].update(scope="9x9"))


def pass_for_an_older_format(folder):
    reword(folder / "sliders-0-cycles-1")
    rewrite(folder / "sliders-0-cycles-1", lambda m: (m.update(psynth_proof=1), m.pop("statement")))


@pytest.mark.parametrize(
    "tamper",
    [
        *(spoil_a_case, lose_a_case, garble_a_case, swap_two_cases, add_a_case, drop_the_pins),
        *(reword, reword_a_case, assume_less, state_more, pass_for_an_older_format),
    ],
)
def test_a_check_compares_all_of_the_claim(wire, tmp_path, tamper):
    tamper(folder := shutil.copytree(wire["proof"], tmp_path / "copy"))
    assert check_proof(folder).status == "failed"


def test_a_summary_needs_every_combination_of_the_values_that_it_lists(tmp_path):
    options = Options(lemma=False, max_size="5x3", proof=tmp_path, time_limit=600)
    assert sweep(INVERT, options, clocks=["dl", "dr"], cycles_up_to=2).status == "impossible"
    shutil.rmtree(tmp_path / "dr-2")
    rewrite(tmp_path, lambda m: (m["statement"]["cases"].pop(), m.update(claim=m["claim"].replace("all 4", "all 3"))))
    assert check_proof(tmp_path).status == "failed"


def test_the_change_that_would_work_is_checked_too(tmp_path):
    result = prove(spec_of(**AND, clock="dl"), Options(proof=tmp_path, time_limit=600))
    assert check_proof(tmp_path).details["would_work"] == result.details["would_work"] == {"cycles": 2}
    rewrite(tmp_path / "cycles-2", lambda manifest: manifest["workspace"].update(cycles=1))
    assert check_proof(tmp_path).status == "failed"


@pytest.mark.slow
def test_a_folder_that_is_used_again_keeps_the_users_files_and_none_of_the_old_proof(wire, tmp_path):
    folder = shutil.copytree(wire["proof"], tmp_path / "copy")
    (folder / "notes.txt").write_text("mine")
    report("gate", *COPY, "--proof", folder)
    assert [path.name for path in folder.iterdir() if path.is_dir()] == ["sliders-0-cycles-1"]
    report("prove", "specs/xor.toml", "--max-size", "9x3", "--proof", folder)
    assert {path.name for path in folder.iterdir()} == {"manifest.json", "notes.txt", "9x3.cnf", "9x3.drat"}
    assert "earlier proof" in report("gate", "specs/xor.toml", "--size", "15x6", "--proof", folder)["notes"][0]
    assert report("check-proof", folder)["scope"] == "9x3"
    report("gate", "specs/not.toml", "--proof", tmp_path)
    assert (report("check-proof", tmp_path)["area"], report("check-proof", folder)["scope"]) == (27, "9x3")


@pytest.mark.parametrize("keys", [{"outputs": {"Y": "A", "Z": "A"}}, {"state": ["Q"], "next": {"Q": "Q ^ A"}}])
def test_with_the_compilers_design_the_folder_proves_what_was_ruled_out_and_no_more(tmp_path, keys):
    result = search({"inputs": ["A"], "outputs": {"Y": "Q"}} | keys, Options(auto=True, time_limit=0, proof=tmp_path))
    assert result.details["no_proof"] and result.details["partial_proof"] == str(tmp_path)
    checked = check_proof(tmp_path)
    assert (checked.details["claim"], checked.workspace.box) == ("feasible", result.workspace.box)
    assert len(checked.details["ruled_out"]) == len(result.details["ruled_out"]) > 0
    rewrite(tmp_path, lambda manifest: manifest["asked"]["outputs"].update(Y="~A"))
    assert check_proof(tmp_path).status == "failed"


def test_stats_give_each_methods_seconds_and_gains():
    result = report("gate", "specs/xor.toml", "--stats", "--time-limit", 600)
    boxes = next(row for row in result["stats"] if row["method"] == "boxes")
    assert boxes["seconds"] > 0 and boxes["tasks"] >= boxes["designs"] >= 1 and boxes["empties"] >= 1
    assert sum(row["bound_raised"] for row in result["stats"]) == 65 - 27
    assert "stats" not in report("gate", "specs/not.toml")
    assert "closed forms" in psynth("counter", "--period", 5, "--time-limit", 0, "--stats").stdout
