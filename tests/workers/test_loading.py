"""Kernels are loaded once, and are compiled only where that holds nothing up."""

import time

import numba

import psynth.compiling  # noqa: F401 - it makes numba tell of each compilation
from psynth.loading import clock, unless_it_compiles
from psynth.synth import tuning
from psynth.synth.state.kernels import DenseKernel, WithLoading
from psynth.workers.scheduler import Job


def test_a_block_is_left_where_it_would_compile():
    double, results = numba.njit(lambda x: 2 * x), []
    with unless_it_compiles():
        results.append(double(1))
    results.append(double(2))
    with unless_it_compiles():
        results.append(double(3))
    assert results == [4, 6]


def test_the_clock_stands_still_only_while_compiling():
    behind, readings = time.monotonic() - clock(), []

    class Reader(numba.core.event.Listener):
        def on_start(self, event):
            readings.extend((clock(), clock()))

        def on_end(self, event):
            pass

    with numba.core.event.install_listener("numba:run_pass", Reader()):
        numba.njit(lambda x: x + 1)(1)
    assert len(readings) > 2 and len(set(readings)) == 1
    assert time.monotonic() - clock() > behind and clock() > readings[0]


class Busy:
    def jobs(self, spent, slots):
        return [Job("work", "work", 1.0, None)]


def test_only_a_long_search_that_wants_the_dense_solver_compiles_it():
    loading = WithLoading(Busy(), kernel := DenseKernel())
    assert len(loading.jobs({"work": 100}, 2)) == 1 and not kernel.is_loaded()
    _, probe = loading.jobs({}, 2)
    loading.learn(probe, False)
    assert not probe.task.may_compile and len(loading.jobs({"work": 1}, 2)) == 1
    _, compiling = loading.jobs({"work": tuning.COMPILE_DENSE_AFTER + 1}, 2)
    assert compiling.task.may_compile and kernel.is_compiling
    loading.learn(compiling, True)
    assert len(loading.jobs({"work": 100}, 2)) == 1 and kernel.is_loaded() and not kernel.is_compiling
