"""The errors that psynth raises on purpose."""

import importlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import ModuleType
from typing import NamedTuple


class InputError(ValueError):
    """Something that the user can mend. The message says where, what, and what to do."""


class TooWideForAGate(InputError):
    """A spec that only the compiler takes."""


class Answer(NamedTuple):
    """Flags as a shell takes them, and how the file is then read."""

    flags: str
    meaning: str


class Question(InputError):
    """Input that can be read in more than one way. The likeliest of the `answers` is first."""

    def __init__(self, cause: str, answers: Sequence[Answer]) -> None:
        super().__init__(cause, answers)
        self.cause, self.answers = cause, answers

    def __str__(self) -> str:
        return self.offering([answer.flags for answer in self.answers])

    def offering(self, choices: Sequence[str]) -> str:
        first, *others = choices
        return f"{self.cause}; most likely {first}" + f", or else {' or '.join(others)}" * bool(others)


class EngineError(RuntimeError):
    """A solver, a worker or a builder went wrong, so there is no answer to report."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the name of a file or key in front of any InputError raised inside."""
    try:
        yield
    except Question as question:
        raise Question(f"{place}: {question.cause}", question.answers) from None
    except InputError as error:
        kind = TooWideForAGate if isinstance(error, TooWideForAGate) else InputError
        raise kind(f"{place}: {error}") from None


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
