"""A real Dask scheduler and two workers, on loopback."""

import json
import os
import sys
from contextlib import closing

import psutil
import pytest
from helpers import EXTERNAL_SOLVER, refusal, report, shipped, start, wait_until

from benchmarks.cluster import free_address, local_cluster, solvers
from psynth.model.geometry import Box
from psynth.solvers.interface import Request
from psynth.synth.methods.box_tasks import SolveBox
from psynth.workers.cluster import ClusterPool

pytest.importorskip("distributed", reason="the cluster extra is not installed")


@pytest.fixture(scope="module")
def cluster():
    with local_cluster() as started:
        yield started


@pytest.mark.slow
def test_a_cluster_gives_the_local_answer_with_proofs(cluster, tmp_path):
    result = report("gate", "specs/latch.toml", "--scheduler", cluster[0], "--time-limit", 600, "--proof", tmp_path)
    assert (result["status"], result["area"]) == ("optimal", 60)
    assert report("check-proof", tmp_path)["claim"] == "optimal"


@pytest.mark.slow
def test_annealing_runs_on_a_cluster(cluster):
    flags = ["--scheduler", cluster[0], "--solver", "anneal", "--size", "12x12", "--time-limit", 600]
    assert report("counter", "specs/counter-one-particle.toml", *flags)["status"] == "feasible"


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_pointless_work_really_stops(cluster, ending):
    address, workers = cluster
    process = start("gate", "specs/full-adder.toml", "--size", "30x12", "--scheduler", address, "--time-limit", 600)
    wait_until(lambda: any(map(solvers, workers)))
    getattr(process, ending)()
    process.communicate()
    assert wait_until(lambda: not any(worker.children() for worker in workers), 30)


def test_a_pause_keeps_a_solvers_work_and_a_worker_keeps_its_warm_server(cluster):
    """Without these, taking turns on too few workers throws nearly all of the work away."""
    address, workers = cluster

    def states():
        assert pool.slots == 1
        ended.extend(pool.reports(0))
        return {solver: solver.status() for worker in workers for solver in solvers(worker)}

    wait_until(lambda: not any(worker.children() for worker in workers))
    with closing(ClusterPool(address, 1, 60)) as pool:
        ended = []
        pool.start(0, SolveBox(shipped("full-adder"), Box(30, 12), Request("glucose42")))
        (solver,) = wait_until(states)
        pool.pause(0)
        wait_until(lambda: states()[solver] == psutil.STATUS_STOPPED)
        pool.start(1, SolveBox(shipped("not"), Box(8, 3), Request("glucose42")))
        wait_until(lambda: (pool.slots and ended.extend(pool.reports(0))) or ended)
        assert [(ticket, outcome.empty) for ticket, outcome in ended] == [(1, True)]
        assert [server for worker in workers for server in worker.children()] == [solver.parent()]
        pool.resume(0)
        wait_until(lambda: states()[solver] != psutil.STATUS_STOPPED)


@pytest.mark.parametrize("command", ["./solver.py", f"{sys.executable} solver.py"], ids=["program", "argument"])
def test_a_solver_named_by_a_relative_path_runs_on_the_workers(cluster, tmp_path, monkeypatch, command):
    (tmp_path / "solver.py").write_text(f"#!{sys.executable}{EXTERNAL_SOLVER}")
    os.chmod(tmp_path / "solver.py", 0o755)
    monkeypatch.chdir(tmp_path)
    assert (
        report("gate", "specs/not.toml", "--size", "9x3", "--scheduler", cluster[0], "--solver", command)["area"] == 27
    )


@pytest.mark.slow
@pytest.mark.parametrize(("name", "area"), [("fanout2", 60), ("half-adder", 98)])
def test_a_lost_workers_task_is_run_again(name, area):
    with local_cluster() as (address, workers):  # one of its own, since it kills a worker
        process = start("gate", f"specs/{name}.toml", "--scheduler", address, "--time-limit", 600, "--json")
        wait_until(lambda: solvers(workers[0]))
        workers[0].kill()
        result = json.loads(process.communicate()[0])
    assert (result["status"], result["area"]) == ("optimal", area)


def test_no_scheduler_there():
    assert "no Dask scheduler" in refusal("gate", "specs/not.toml", "--scheduler", free_address(), "--time-limit", 1)
