"""The errors that psynth raises on purpose."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType


class InputError(ValueError):
    """Something that the user can mend. The message says where, what, and what to do."""


class EngineError(RuntimeError):
    """A solver, a worker or a builder went wrong, so there is no answer to report."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the name of a file or key in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise missing_extra(module, extra) from None


def missing_extra(what: str, extra: str) -> InputError:
    return InputError(
        f"this needs {what}, from the '{extra}' extra: in the psynth folder, run pip install '.[{extra}]'"
    )
