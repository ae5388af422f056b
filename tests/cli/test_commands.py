"""What the command line adds to the API: text, progress, help and the checking of flags."""

import os
import pty
import subprocess
import sys

import pytest
from helpers import PSYNTH, ROOT, psynth, refusal

from psynth import load_workspace

HARD = "specs/full-adder.toml"


def test_the_default_output_shows_the_grid_the_table_and_the_claim(tmp_path):
    result = psynth("gate", "specs/not.toml", "-o", tmp_path / "not.json")
    lines = result.stdout.splitlines()
    assert result.exit_code == 0 and "~A" in lines[0] and "~Y" in lines[4]
    assert "0  |  1  |  Y" in lines and "size: 9x3, area 27, verified by simulation" in lines
    assert "optimal: no gate has an area below 27" in lines
    assert load_workspace(tmp_path / "not.json").area == 27


def test_progress_is_shown_on_a_terminal():
    ours, theirs = pty.openpty()
    subprocess.run([*PSYNTH, "gate", HARD, "--time-limit", "2"], cwd=ROOT, stdout=subprocess.DEVNULL, stderr=theirs)
    shown = os.read(ours, 4096).decode()
    os.close(ours), os.close(theirs)
    assert all(part in shown for part in ("best none yet", "lower bound", "open", "s left"))


def test_help_imports_no_solver_and_covers_every_command():
    script = """if True:
        import sys
        from click.testing import CliRunner
        from psynth.cli.main import cli
        for words in [[], *([c] for c in cli.commands), *(["build", c] for c in cli.commands["build"].commands)]:
            assert "Usage" in CliRunner().invoke(cli, [*words, "--help"]).output
        print({"pysat", "ortools", "numba", "numpy"} & set(sys.modules))
    """
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "set()\n"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--solver", "kisat"], "did you mean 'kissat404'"),
        (["--size", "13"], "as in 13x5"),
        (["--size", "13x5", "--max-size", "20x9"], "not both"),
        (["--time-limit", "nan"], "number of seconds"),
        (["--jobs", "0"], "--jobs is 0"),
        (["-o", "no/such/folder/x.json"], "does not exist"),
        (["-o", "x.docx"], "cannot write .docx"),
    ],
)
def test_bad_flags_are_refused_before_the_search(flags, cause):
    assert cause in refusal("gate", HARD, *flags)
