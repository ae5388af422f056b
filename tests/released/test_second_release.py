"""What the second release wrote, and what was written against it. Nothing in second/ may be edited to pass.

Everything there came from commit ba9b769, or ran on it.
"""

import hashlib
import json
import shutil
from pathlib import Path

import pytest
from helpers import report

import psynth as api
from psynth.encodings import boxless
from psynth.formats.fields import parse_extent
from psynth.synth.state.saved import meaning_of

FILES = Path(__file__).with_name("second")


def stored(name):
    return json.loads((FILES / name).read_text())


@pytest.mark.parametrize("name", ["factory", "gathering", "circuit"])
def test_workspaces_open_whole_and_verify(tmp_path, name):
    workspace = api.load_workspace(FILES / f"{name}.json")
    assert api.verify(workspace).status == "ok"
    api.save_workspace(workspace, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == stored(f"{name}.json")


@pytest.mark.parametrize(
    ("name", "command", "same"),
    [
        ("auto", ["gate", FILES / "invert.toml", "--auto"], ["status", "area", "empty", "ruled_out"]),
        (
            "sweep",
            ["prove", FILES / "invert.toml", "--no-lemma", "--max-size", "5x4", "--clock", "dlur", "--clock", "dldr"],
            ["status", "scope", "sweep"],
        ),
        ("pulse", ["counter", "--period", 6, "--readout", "pulse", "--time-limit", 0], ["status", "ruled_out"]),
    ],
)
def test_reports_keep_their_keys(name, command, same):
    then, now = stored(f"{name}-report.json"), report(*command)
    assert all(type(now[key]) is type(value) for key, value in then.items())
    assert all(now[key] == then[key] for key in same)


@pytest.mark.parametrize(
    ("folder", "claim", "scope"),
    [
        ("any-box", "impossible", "any box"),
        ("counter", "impossible", "5x4"),
        ("auto", "optimal", None),
        ("auto/sliders-2-cycles-1-clock-dl", "impossible", "any box"),
        ("sweep/dldr-1", "impossible", "5x4"),
    ],
)
def test_proof_folders_still_check(folder, claim, scope):
    result = report("check-proof", FILES / f"proof-{folder}")
    assert (result["status"], result["claim"], result.get("scope")) == ("ok", claim, scope)


@pytest.mark.parametrize(("command", "name", "area"), [("gate", "and3", 95), ("counter", "lone", 36)])
def test_saved_searches_keep_their_design_their_boxes_and_their_strips(tmp_path, command, name, area):
    path = shutil.copy(FILES / f"{name}.search", tmp_path)
    result = report(command, FILES / f"{name}.toml", "--save", path, "--time-limit", 0)
    assert (result["status"], result["area"]) == ("optimal", area)


def test_a_saved_counter_is_kept_whatever_its_pieces(tmp_path):
    path = shutil.copy(FILES / "pulse.search", tmp_path)
    result = report("counter", "--period", 6, "--readout", "pulse", "--save", path, "--time-limit", 0)
    assert result["area"] == stored("pulse-report.json")["area"]


def test_the_formula_with_no_box_is_made_byte_for_byte():
    for case in stored("no-box-1.json"):
        spec = api.parse_spec(case["spec"])
        formula = boxless.encode(spec, parse_extent(case["box"], "box")).formula
        assert hashlib.sha256(formula.dimacs().encode()).hexdigest()[:16] == case["formula"], case
        assert meaning_of(spec) == case["meaning"], case
