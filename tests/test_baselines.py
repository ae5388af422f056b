"""A benchmark's ratio means something only if its baseline answers the same question."""

import subprocess
import sys

import pytest
from helpers import ROOT, shipped

from benchmarks.baselines.plain import plain_sweep, satisfiable
from benchmarks.baselines.textbook import textbook
from psynth.model.geometry import Box


@pytest.mark.parametrize(("box", "exists"), [((9, 3), True), ((8, 3), False), ((8, 4), True), ((6, 4), False)])
def test_the_textbook_encoding(box, exists):
    assert satisfiable(textbook(shipped("not"), Box(*box))) == exists


@pytest.mark.parametrize(("name", "area"), [("not", 27), ("universal", 52), ("latch", 60)])
def test_the_plain_sweep(name, area):
    assert plain_sweep(shipped(name)) == area


def test_the_suite_starts():
    assert "slider-gates" in subprocess.check_output(
        [sys.executable, "-m", "benchmarks", "--help"], cwd=ROOT, text=True
    )
