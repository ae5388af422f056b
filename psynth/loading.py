"""Loading kernels only if numba has them in its cache. This module does not import numba, which takes a second."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

_may_compile = ContextVar("may_compile", default=True)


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
