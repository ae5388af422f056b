"""What every SAT back end takes and gives."""

from dataclasses import dataclass
from typing import Protocol

from psynth.encodings.formula import Formula


@dataclass(frozen=True)
class Request:
    """How to solve."""

    solver: str
    seed: int = 0
    proof: bool = False


@dataclass(frozen=True)
class Answer:
    """A SAT solver's answer.

    `satisfiable` is None when the solver gave up. `model` holds the true variables; `proof` is DRAT text.

    The proof is empty where none was asked for, and where the solver wrote none that checks.
    """

    satisfiable: bool | None
    model: frozenset[int] = frozenset()
    proof: bytes = b""


class Backend(Protocol):
    def __call__(self, formula: Formula, request: Request) -> Answer: ...
