"""Solvers run in processes that may be stopped, or may die."""

import json
import signal

import psutil
import pytest
from helpers import start, wait_until

from psynth.workers import pool

HARD = "specs/full-adder.toml"


def solvers_of(process):
    return wait_until(lambda: len(found := psutil.Process(process.pid).children(recursive=True)) > 2 and found)


def all_gone(processes):
    def alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(map(alive, processes))


@pytest.mark.slow
def test_ctrl_c_gives_the_best_so_far_and_leaves_no_process(tmp_path):
    saved = tmp_path / "saved"
    process = start("gate", "specs/fanout3.toml", "--json", "--jobs", 2, "--time-limit", 600, "--save", saved)
    wait_until(lambda: saved.exists() and '"design"' in saved.read_text(), 300)
    children = solvers_of(process)
    process.send_signal(signal.SIGINT)
    result = json.loads(process.communicate()[0])
    assert (process.returncode, result["status"]) == (0, "feasible")
    assert result["lower_bound"] < result["area"] and all_gone(children)


def test_killing_the_command_outright_takes_its_solvers_too():
    process = start("gate", HARD, "--jobs", 2, "--time-limit", 600)
    children = solvers_of(process)
    process.kill()
    process.communicate()
    assert wait_until(lambda: all_gone(children), 20)


def test_a_pool_closes_even_if_its_server_does_not_answer(monkeypatch):
    monkeypatch.setattr(pool, "_SECONDS_TO_END", 0.5)
    local = pool.LocalPool(1)
    local._server.send_signal(signal.SIGSTOP)
    wait_until(lambda: psutil.Process(local._server.pid).status() == psutil.STATUS_STOPPED)
    local.close()
    assert local._server.returncode == -signal.SIGKILL


def test_a_solver_that_dies_is_run_again():
    process = start("gate", "specs/half-adder.toml", "--size", "13x7", "--json", "--jobs", 1, "--time-limit", 600)
    server = wait_until(psutil.Process(process.pid).children)[0]
    wait_until(server.children)[0].kill()
    assert json.loads(process.communicate()[0])["status"] == "impossible"
