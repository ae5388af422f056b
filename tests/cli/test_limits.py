"""Time limits, faults and exit codes: what a command does when it cannot simply answer."""

import os
import subprocess
import sys

import pytest
from helpers import PSYNTH, RECORDS, ROOT, psynth, report

import psynth as api
from psynth.timing import OutOfTime, check_time, clock, giving_up_at


def test_work_is_given_up_only_inside_the_block_and_past_its_deadline():
    with giving_up_at(clock() + 1000):
        check_time()
        with pytest.raises(OutOfTime), giving_up_at(clock() - 1):
            check_time()
    check_time()


def test_identify_ends_unknown_when_its_time_runs_out(tmp_path):
    board = ["#.##########", *["#..........#"] * 4, "#.o.o.o.o..#", "#..o.#o.o..#", "#.o.o.o....#", "##########.#"]
    (path := tmp_path / "crowd.txt").write_text("\n".join(board))
    result = report("identify", path, "--robot", "1x1", "--time-limit", 0, code=3)
    assert result["status"] == "unknown" and "time ran out" in result["message"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no device that is always full")
@pytest.mark.parametrize("arguments", [["specs"], ["--help"], ["verify", RECORDS / "xor.json", "--json"]])
def test_a_full_disk_is_one_line_and_exit_2(arguments):
    with open("/dev/full", "w") as full:
        run = subprocess.run([*PSYNTH, *arguments], stdout=full, stderr=subprocess.PIPE, text=True, cwd=ROOT)
    assert run.returncode == 2 and run.stderr.count("\n") == 1 and "No space" in run.stderr


def test_a_fault_of_our_own_is_one_line_and_exit_4(monkeypatch):
    monkeypatch.setattr("psynth.api.simulating.opened_workspace", lambda *_, **__: 1 / 0)
    result = psynth("run", RECORDS / "xor.json", "--moves", "d")
    assert result.exit_code == 4 and "ZeroDivisionError" in result.stderr and result.stderr.count("\n") == 1


@pytest.mark.slow
@pytest.mark.parametrize(("call", "name"), [(api.plan, "tee.txt"), (api.gather, "branches.txt")])
def test_each_plan_that_is_passed_on_verifies_and_the_last_is_the_result(call, name):
    boards = []
    result = call(ROOT / "specs" / name, on_design=boards.append, time_limit=20, jobs=1)
    assert boards[-1] == result.workspace and all(api.verify(board).status == "ok" for board in boards)


def test_the_scripts_pass_over_a_python_that_is_too_old(tmp_path):
    (old := tmp_path / "python3").write_text("#!/bin/sh\nexit 1\n")
    old.chmod(0o755)
    (tmp_path / "python3.13").symlink_to(sys.executable)

    def choice(**changes):
        environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "PYTHON": ""} | changes
        command = ["bash", "-c", "source scripts/environment; new_python"]
        return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)

    assert choice().stdout == "python3.13\n"
    refusal = choice(PYTHON=str(old))
    assert refusal.returncode == 2 and "needs Python 3.11" in refusal.stderr


@pytest.mark.slow
def test_compiling_is_announced_is_not_counted_and_is_kept(tmp_path):
    command = [*PSYNTH, "gadget", "specs/1-toggle.toml", "--jobs", "1", "--time-limit", "20"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    run = subprocess.run(command, env=environment, capture_output=True, text=True, cwd=ROOT)
    assert "the clock stands still" in run.stderr and list(tmp_path.rglob("*.nbc")), run.stderr
    assert run.returncode == 0, run.stdout
