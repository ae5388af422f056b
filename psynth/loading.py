"""Loading kernels only if numba has them in its cache, and a clock that stands still while it compiles them.

This module does not import numba, which takes a second.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

_may_compile = ContextVar("may_compile", default=True)

_begun: list[float] = []  # when each compilation that is under way began, by the clock; numba's lock keeps them nested
_seconds_compiling = 0.0


class _NotCached(Exception):
    pass


@contextmanager
def unless_it_compiles() -> Iterator[None]:
    """The block is left, with no error, where it would begin to compile a kernel."""
    token = _may_compile.set(False)
    try:
        with suppress(_NotCached):
            yield
    finally:
        _may_compile.reset(token)


def begin_compiling() -> None:
    if not _may_compile.get():
        raise _NotCached
    _begun.append(clock())


def end_compiling() -> None:
    global _seconds_compiling
    if _begun:
        _seconds_compiling = time.monotonic() - _begun[-1]
        _begun.pop()


def clock() -> float:
    """Like `time.monotonic`, less all the time that this process has spent compiling."""
    stopped_at = _begun[:1]  # a copy, as another thread may be compiling
    return stopped_at[0] if stopped_at else time.monotonic() - _seconds_compiling
