"""What the third release wrote, and what was written against it. Nothing in third/ may be edited to pass.

Everything there came from commit ec08cb2, or ran on it.
"""

import json
import shutil
from pathlib import Path

import pytest
from helpers import report

import psynth as api

FILES = Path(__file__).with_name("third")


def stored(name):
    return json.loads((FILES / name).read_text())


@pytest.mark.parametrize("name", ["gadget", "assembly"])
def test_workspaces_open_whole(tmp_path, name):
    api.save_workspace(api.load_workspace(FILES / f"{name}.json"), tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == stored(f"{name}.json")


@pytest.mark.parametrize("name", ["gadget", "census-report", "forgetful-report", "identify-report", "valve-report"])
def test_designs_still_verify(name):
    assert api.verify(FILES / f"{name}.json").status == "ok"


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("valve", ["gadget", FILES / "valve.toml"]),
        ("forgetful", ["gate", FILES / "forgetful.toml", "--auto"]),
        ("identify", ["identify", FILES / "gadget.json"]),
        pytest.param("census", ["counter", "--period", 3, "--readout", "binary"], marks=pytest.mark.slow),
    ],
)
def test_reports_keep_their_keys(name, command):
    then, now = stored(f"{name}-report.json"), report(*command)
    assert all(type(now[key]) is type(value) for key, value in then.items() if key != "proof")
    assert (now["status"], now["area"]) == (then["status"], then["area"])


@pytest.mark.parametrize(
    ("folder", "claim"),
    [
        ("gadget", "optimal"),
        ("one-state", "optimal"),
        ("sweep", "impossible"),
        pytest.param("census", "optimal", marks=pytest.mark.slow),
    ],
)
def test_proof_folders_still_check(folder, claim):
    assert report("check-proof", FILES / f"proof-{folder}")["claim"] == claim


def test_a_false_claim_about_merged_states_fails_its_check_and_is_not_taken_from_a_saved_search(tmp_path):
    assert "one picture" in report("check-proof", FILES / "proof-merged", code=1)["message"]
    path = shutil.copy(FILES / "fork.search", tmp_path)
    assert report("gate", FILES / "fork.toml", "--save", path)["status"] == "optimal"


@pytest.mark.parametrize(
    ("name", "command", "area"),
    [
        ("valve", ["gadget", FILES / "valve.toml"], 12),
        ("forgetful", ["gate", FILES / "forgetful.toml", "--auto"], 15),
        ("half-adder", ["gate", "specs/half-adder.toml"], 98),
        pytest.param("census", ["counter", "--period", 3, "--readout", "binary"], 24, marks=pytest.mark.slow),
    ],
)
def test_saved_searches_keep_their_design_and_their_empty_boxes(tmp_path, name, command, area):
    result = report(*command, "--save", shutil.copy(FILES / f"{name}.search", tmp_path), "--time-limit", 0)
    assert (result["status"], result["area"]) == ("optimal", area)
    assert name == "census" or "does not name" in result["rests_on"]


def test_a_gadgets_unfinished_search_keeps_its_bound(tmp_path):
    path = shutil.copy(FILES / "toggle.search", tmp_path)
    result = api.gadget("specs/1-toggle.toml", api.Options(save=path, time_limit=0))
    assert result.lower_bound > 20
