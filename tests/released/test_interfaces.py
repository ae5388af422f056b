"""The programs, flags and arguments of the releases from the second on."""

import inspect
import json
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import psynth

import psynth as api

RELEASES = [Path(__file__).with_name(name) for name in ("second", "third")]


def stored(name):
    return [item for release in RELEASES for item in json.loads((release / name).read_text()).items()]


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_a_program_written_against_the_release(tmp_path, release):
    run = subprocess.run([sys.executable, release / "program.py", tmp_path], capture_output=True, text=True)
    assert run.stdout == "done\n", run.stderr


@pytest.mark.parametrize(("command", "flags"), stored("flags.json"))
def test_every_released_flag_is_still_there(command, flags):
    listed = psynth(*command.split(), "--help").stdout.replace(",", " ").split()
    assert "Usage:" in listed and set(flags) <= set(listed)


@pytest.mark.parametrize(("name", "then"), stored("signatures.json"))
def test_every_released_argument_keeps_its_name_and_its_place(name, then):
    now = inspect.signature(getattr(api, name)).parameters
    for place, (argument, kind) in enumerate(then):
        assert now[argument].kind.name == kind and (kind == "KEYWORD_ONLY" or list(now)[place] == argument)
    added = now.keys() - {argument for argument, _ in then}
    assert all(now[argument].default is not inspect.Parameter.empty for argument in added)
