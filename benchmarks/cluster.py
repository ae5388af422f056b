"""A Dask cluster on loopback, and what losing one of its workers costs."""

import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil

import psynth
from benchmarks.harness import ROOT, Settings, heading, row, shipped

RUNS = 10


def free_address() -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@contextmanager
def local_cluster(count: int = 2) -> Iterator[tuple[str, list[psutil.Process]]]:
    """A scheduler's address, and its workers of one thread each."""
    import distributed

    def dask(*words: str) -> psutil.Popen:
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return psutil.Popen([sys.executable, "-m", "dask", *words, *local], cwd=ROOT, stderr=subprocess.DEVNULL)

    address = free_address()
    with tempfile.TemporaryDirectory() as scratch:
        scheduler = dask("scheduler", "--port", address.rpartition(":")[2])
        flags = ["--nthreads", "1", "--no-nanny", "--local-directory", scratch]
        workers = [dask("worker", address, *flags) for _ in range(count)]
        try:
            with distributed.Client(address, timeout=60, set_as_default=False) as client:
                client.wait_for_workers(count, timeout=60)
            yield address, list(workers)
        finally:
            for process in (*workers, scheduler):
                if process.poll() is None:
                    process.kill()
                process.wait()


def solvers(worker: psutil.Process) -> list[psutil.Process]:
    try:
        return [solver for server in worker.children() for solver in server.children()]
    except psutil.NoSuchProcess:
        return []


def _seconds(options: psynth.Options) -> float:
    start = time.perf_counter()
    result = psynth.search(shipped("half-adder"), options)
    assert (result.status, result.lower_bound) == ("optimal", 98)
    return time.perf_counter() - start


def lost_worker(settings: Settings) -> None:
    heading("The half adder, when one of two workers is killed", "seed", "killed after", "one core", "cluster", "ratio")
    for seed in range(RUNS):
        alone = _seconds(psynth.Options(jobs=1, seed=seed, time_limit=600))
        with local_cluster() as (address, workers), ThreadPoolExecutor(1) as thread:
            search = thread.submit(_seconds, psynth.Options(scheduler=address, seed=seed, time_limit=600))
            while not (solvers(workers[0]) or search.done()):
                time.sleep(0.02)
            time.sleep(delay := seed // 2)
            workers[0].kill()
            seconds = search.result()
        row(seed, f"{delay} s", f"{alone:.1f} s", f"{seconds:.1f} s", f"{seconds / alone:.2f}×")
