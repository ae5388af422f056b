"""The 3SAT maze."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

from psynth.model.specs.base import BaseSpec


@dataclass(frozen=True, kw_only=True)
class MazeSpec(BaseSpec):
    """A CNF formula in DIMACS literals, whose maze's goal can be reached exactly when it is satisfiable."""

    kind: ClassVar[str] = "maze"
    variables: int
    clauses: tuple[tuple[int, ...], ...]

    def is_satisfied_by(self, literals: Iterable[int]) -> bool:
        true = set(literals)
        return all(-literal not in true for literal in true) and not any(map(true.isdisjoint, self.clauses))
