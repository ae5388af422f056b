"""The 3SAT maze."""

from dataclasses import dataclass
from typing import ClassVar

from psynth.model.specs.base import BaseSpec


@dataclass(frozen=True, kw_only=True)
class MazeSpec(BaseSpec):
    """A CNF formula in DIMACS literals, whose maze's goal can be reached exactly when it is satisfiable."""

    kind: ClassVar[str] = "maze"
    variables: int
    clauses: tuple[tuple[int, ...], ...]
