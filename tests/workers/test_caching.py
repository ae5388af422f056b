"""A cache that is stale, damaged or unwritable costs time, and nothing else."""

import os
import subprocess
import sys

import pytest

RULES = """
from typing import NamedTuple
class Rules(NamedTuple):
    {}: int
    {}: int
STEP = {}
"""
KERNEL = """
import rules
from psynth.compiling import cached
from rules import STEP
@cached()
def gap(given):
    return given.high - given.low + STEP
print(gap(rules.Rules(low=1, high=5)), "hit" if gap.stats.cache_hits else "miss")
"""


@pytest.fixture
def run(tmp_path):
    def run(fields=("low", "high"), step=0, cache=tmp_path / "cache"):
        (tmp_path / "rules.py").write_text(RULES.format(*fields, step))
        changes = {"NUMBA_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
        done = subprocess.run([sys.executable, tmp_path / "kernel.py"], env=os.environ | changes, capture_output=True)
        assert not done.stderr, done.stderr
        return done.stdout.decode().strip()

    (tmp_path / "kernel.py").write_text(KERNEL)
    return run


@pytest.mark.slow
def test_a_change_in_another_file_is_noticed(run):
    assert [run(), run(), run(fields=("high", "low")), run(step=1)] == ["4 miss", "4 hit", "4 miss", "5 miss"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pattern", "spoiled"),
    [
        ("*.nbi", lambda data: b""),
        ("*.nbc", lambda data: data[:-99]),
        ("*.nbc", lambda data: data.replace(b"ELF", b"ELK")),
    ],
)
def test_a_damaged_entry_is_compiled_again_and_mended(run, tmp_path, pattern, spoiled):
    run()
    (path,) = (tmp_path / "cache").rglob(pattern)
    path.write_bytes(spoiled(path.read_bytes()))
    assert [run(), run()] == ["4 miss", "4 hit"]


@pytest.mark.slow
def test_an_entry_that_cannot_be_written_is_done_without(run, tmp_path):
    run()
    (path,) = (tmp_path / "cache").rglob("*.nbc")
    path.unlink()
    path.mkdir()
    assert [run(), run()] == ["4 miss", "4 miss"]
