"""What the first release wrote, and what was written against it. Nothing in this folder may be edited to pass.

Everything in files/ came from commit 351fc91.
"""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import psynth, report

from psynth import Options, load_spec, load_workspace, parse_spec, save_workspace, search, verify
from psynth.encodings import encode
from psynth.formats.fields import parse_box
from psynth.synth.state.saved import meaning_of

FILES = Path(__file__).with_name("files")


def test_a_program_written_against_the_release(tmp_path):
    run = subprocess.run([sys.executable, FILES.with_name("program.py"), tmp_path], capture_output=True, text=True)
    assert run.stdout == "done\n", run.stderr


@pytest.mark.parametrize(("command", "flags"), json.loads((FILES / "flags.json").read_text()).items())
def test_every_released_flag_is_still_there(command, flags):
    listed = psynth(*command.split(), "--help").stdout.replace(",", " ").split()
    assert "Usage:" in listed and set(flags) <= set(listed)


@pytest.mark.parametrize("name", ["xor", "latch", "counter", "permutation", "circuit", "memory", "maze"])
def test_workspaces_open_whole_and_verify(tmp_path, name):
    workspace = load_workspace(FILES / f"{name}.json")
    assert verify(workspace).status == "ok"
    save_workspace(workspace, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads((FILES / f"{name}.json").read_text())


def test_text_boards_tumbletiles_files_and_reports_open():
    latch = load_workspace(FILES / "latch.json")
    assert load_workspace(FILES / "latch.txt") == load_workspace(FILES / "latch.xml") == latch
    assert verify(load_workspace(FILES / "report.json"), load_spec(FILES / "not.toml")).status == "ok"


def test_a_report_keeps_its_keys():
    then, now = json.loads((FILES / "report.json").read_text()), report("gate", FILES / "not.toml")
    assert all(type(now[key]) is type(value) for key, value in then.items())
    assert all(now[key] == then[key] for key in ("status", "size", "area", "lower_bound", "empty", "table"))


@pytest.mark.parametrize(
    ("folder", "claim", "scope"),
    [
        ("optimal-gate", "optimal", None),
        ("optimal-permutation", "optimal", None),
        ("impossible-counter", "impossible", "4x4"),
        ("impossible-slider", "impossible", "9x3"),
        ("any-size", "impossible", "any size"),
    ],
)
def test_proof_folders_still_check(folder, claim, scope):
    result = report("check-proof", FILES / f"proof-{folder}")
    assert (result["status"], result["claim"], result.get("scope")) == ("ok", claim, scope)


@pytest.mark.parametrize(("name", "area"), [("xor", 65), ("latch", 60)])
def test_saved_searches_keep_their_design_and_their_empty_boxes(tmp_path, name, area):
    path = shutil.copy(FILES / f"{name}.search", tmp_path)
    result = report("gate", FILES / f"{name}.toml", "--save", path, "--time-limit", 0)
    assert (result["status"], result["area"]) == ("optimal", area)


def test_saved_cubes_are_kept(tmp_path, started):
    options = Options(save=shutil.copy(FILES / "cubes.search", tmp_path), size="12x5", solver="glucose")
    assert search(load_spec(FILES / "xor.toml"), options).status == "impossible"
    assert started == [((12, 5), "10")]


def test_encoding_1_is_made_byte_for_byte():
    """A proof folder's formulas and a saved search's cubes mean nothing without it."""

    def digest(problem):
        return hashlib.sha256(problem.formula.dimacs().encode()).hexdigest()[:16]

    for case in json.loads((FILES / "encoding-1.json").read_text()):
        problem = encode(parse_spec(case["spec"]), parse_box(case["box"], "box"))
        assert digest(problem) == case["formula"], case
        problem.restrict_to_cube("01101")
        assert digest(problem) == case["cube_01101"], case


def test_a_saved_search_knows_every_kind_of_spec_by_its_old_key():
    for case in json.loads((FILES / "encoding-1.json").read_text()):
        assert meaning_of(parse_spec(case["spec"])) == case["meaning"], case
