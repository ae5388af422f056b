"""A real Dask scheduler and two workers, on loopback."""

import json
import socket
import subprocess
import sys

import psutil
import pytest
from helpers import ROOT, refusal, report, start, wait_until

distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    def dask(*words):
        local = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return psutil.Popen([sys.executable, "-m", "dask", *words, *local], cwd=ROOT, stderr=subprocess.DEVNULL)

    address, scratch = free_address(), str(tmp_path_factory.mktemp("dask"))
    scheduler = dask("scheduler", "--host", "127.0.0.1", "--port", address.rpartition(":")[2])
    flags = ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--local-directory", scratch]
    workers = [dask("worker", address, *flags) for _ in range(2)]
    try:
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, workers
    finally:
        for process in (*workers, scheduler):
            if process.poll() is None:
                process.kill()
            process.wait()


def solvers(worker):
    try:
        return [solver for server in worker.children() for solver in server.children()]
    except psutil.NoSuchProcess:
        return []


def test_a_cluster_gives_the_local_answer_with_proofs(cluster, tmp_path):
    result = report("gate", "specs/latch.toml", "--scheduler", cluster[0], "--time-limit", 600, "--proof", tmp_path)
    assert (result["status"], result["area"]) == ("optimal", 60)
    assert report("check-proof", tmp_path)["claim"] == "optimal"


def test_annealing_runs_on_a_cluster(cluster):
    flags = ["--scheduler", cluster[0], "--solver", "anneal", "--size", "12x12", "--time-limit", 600]
    assert report("counter", "specs/counter-one-particle.toml", *flags)["status"] == "feasible"


@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_pointless_work_really_stops(cluster, ending):
    address, workers = cluster
    process = start("gate", "specs/full-adder.toml", "--size", "30x12", "--scheduler", address, "--time-limit", 600)
    wait_until(lambda: any(map(solvers, workers)))
    getattr(process, ending)()
    process.communicate()
    assert wait_until(lambda: not any(worker.children() for worker in workers), 30)


def test_a_lost_workers_task_is_run_again(cluster):
    address, workers = cluster
    process = start("gate", "specs/half-adder.toml", "--scheduler", address, "--time-limit", 600, "--json")
    wait_until(lambda: solvers(workers[0]))
    workers[0].kill()
    result = json.loads(process.communicate()[0])
    assert (result["status"], result["area"]) == ("optimal", 98)


def test_no_scheduler_there():
    assert "no Dask scheduler" in refusal("gate", "specs/not.toml", "--scheduler", free_address(), "--time-limit", 1)
