from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from psynth.budget import INTERRUPTED, Budget


def test_ctrl_c_stops_the_threads_and_takes_the_rest_of_the_time():
    def press():
        raise KeyboardInterrupt

    budget, stop = Budget(600, press), Event()
    with ThreadPoolExecutor(1) as pool:
        budget.wait_for([pool.submit(stop.wait)], stop.set)
    budget.run_out()
    assert (budget.stopped_by, budget.seconds_left, budget.is_past(0.5)) == (INTERRUPTED, 0, True)


def test_one_threads_error_stops_the_others_and_is_raised():
    stop = Event()
    with ThreadPoolExecutor(2) as pool, pytest.raises(ZeroDivisionError):
        Budget(600).wait_for([pool.submit(stop.wait), pool.submit(divmod, 1, 0)], stop.set)
