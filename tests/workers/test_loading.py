"""The clock, while a kernel is compiled."""

import time

import numba

import psynth.compiling  # noqa: F401 - it makes numba tell of each compilation
from psynth.timing import clock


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
