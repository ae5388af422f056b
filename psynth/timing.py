"""The clock that every time limit goes by. It stands still while a kernel is compiled.

This module does not import numba, which takes a second.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from threading import Lock


class OutOfTime(Exception):
    """Work that has no answer to give until it ends was given up."""


_deadline = ContextVar("deadline", default=inf)
_before_compiling = ContextVar[Callable[[], None]]("before_compiling", default=lambda: None)

_lock = Lock()
_compilations = 0  # under way, here or in a process that this one waits for
_stopped_at = _seconds_compiling = 0.0


def clock() -> float:
    """The time in seconds, like `time.monotonic`, less all the time that has gone to compiling."""
    with _lock:
        return _stopped_at if _compilations else time.monotonic() - _seconds_compiling


def is_compiling() -> bool:
    return _compilations > 0


def begin_compiling() -> None:
    global _compilations, _stopped_at
    _before_compiling.get()()
    with _lock:
        _stopped_at = _stopped_at if _compilations else time.monotonic() - _seconds_compiling
        _compilations += 1


def end_compiling() -> None:
    global _compilations, _seconds_compiling
    with _lock:
        if _compilations:
            _compilations -= 1
            _seconds_compiling = time.monotonic() - _stopped_at


@contextmanager
def before_compiling(action: Callable[[], None]) -> Iterator[None]:
    """A block in which an action comes before each function that is not in the cache is compiled."""
    token = _before_compiling.set(action)
    try:
        yield
    finally:
        _before_compiling.reset(token)


@contextmanager
def giving_up_at(deadline: float) -> Iterator[None]:
    """A block in which `check_time` raises OutOfTime once the clock is past the deadline, in this thread."""
    token = _deadline.set(deadline)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_time() -> None:
    """Raise OutOfTime if the time is up.

    This is for loops that may run long, such as those that build and verify a first design.
    """
    if (deadline := _deadline.get()) < inf and clock() > deadline:
        raise OutOfTime
