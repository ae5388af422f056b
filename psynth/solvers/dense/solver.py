"""Putting a formula into the solver's memory, and asking it questions."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.encodings.boxless.differences import Bound, LazyDifferences, Point, Rectangle
from psynth.solvers import dense
from psynth.solvers.dense import kernel
from psynth.solvers.dense.memory import LANES, MEMORY

NO_LIMIT = 1 << 62
# A meeting's clause is there from the start if one of so many questions needed it. With all, a conflict takes twice as
# long; with those of only three, the neighbourhood search ends at larger areas.
_REMEMBERED_QUESTIONS = 30


class Solution(NamedTuple):
    values: tuple[int, ...]
    truths: NDArray[np.uint8] | None = None  # by variable. One that is only to be leant toward needs none

    @property
    def model(self) -> frozenset[int]:
        assert self.truths is not None
        return frozenset(np.flatnonzero(self.truths).tolist())


class Answer(NamedTuple):
    """The dense solver's answer.

    `satisfiable` is None if the solver gave up, and False if no solution has each axis within SPAN.
    """

    satisfiable: bool | None
    solution: Solution | None = None


class Solver:
    """The dense solver, loaded with one formula. If that is past its limits, it gives up on every question."""

    def __init__(self, formula: LazyDifferences, seed: int) -> None:
        self.axes, self._fits = _axes(formula), _fits(formula)
        self._memories = np.zeros(1, MEMORY)
        self._memory = self._memories[0]
        if self._fits:
            self._load(formula, seed)

    def _load(self, formula: LazyDifferences, seed: int) -> None:
        memory = self._memory
        self._order = np.array([*self.axes[0], *self.axes[1]], np.int32)
        self._numbers = np.argsort(self._order).astype(np.int32)
        self._variables = formula.variables + 1
        memory["integers"], memory["x_integers"] = formula.integers, len(self.axes[0])
        memory["row_bytes"] = -(-max(map(len, self.axes)) // LANES) * LANES
        memory["variables"] = memory["given_variables"] = self._variables
        memory["bump"] = 1.0
        memory["activity"][: self._variables] = np.random.default_rng(seed % 2**64).random(self._variables) / 1000
        memory["points"], memory["rectangles"] = len(formula.points), len(formula.rectangles)
        for number, point in enumerate(formula.points):
            memory["point"][number] = self._words_of(point)
        for number, rectangle in enumerate(formula.rectangles):
            memory["rectangle"][number] = self._words_of(rectangle)
        clauses = ((*map(_literal, dict.fromkeys(clause)), 0) for clause in formula.clauses)
        self._words = np.array([word for clause in clauses for word in clause], np.int32)
        variables = np.array(list(formula.atoms.values()), np.int32)
        kernel.define_atoms(self._memories, np.column_stack([variables, self._table(list(formula.atoms))]))

    def _words_of(self, shape: Point | Rectangle) -> list[int]:
        terms = [(self._numbers[integer], offset) for integer, offset in shape[:-1]]
        return [*chain.from_iterable(terms), _literal(shape.present)]

    def _table(self, bounds: Sequence[Bound]) -> NDArray[np.int32]:
        table = np.array(bounds, np.int32).reshape(-1, 3)
        table[:, :2] = self._numbers[table[:, :2]]
        return table

    def solve(self, bounds: Sequence[Bound], conflicts: int = NO_LIMIT, near: Solution | None = None) -> Answer:
        """Just this once, require the bounds. It looks first near the given solution, which need not be one."""
        if not self._fits:
            return Answer(None)
        memory, integers = self._memory, len(self._order)
        memory["near"][:integers] = np.array(near.values)[self._order] if near else 0
        memory["truths"][: self._variables] = False if near is None or near.truths is None else near.truths
        needed_since = int(memory["question"]) - _REMEMBERED_QUESTIONS if near else 0
        verdict = kernel.solve(self._memories, self._words, self._table(bounds), needed_since, conflicts)
        if verdict != kernel.SOLVED:
            return Answer(False if verdict == kernel.REFUTED else None)
        values = tuple(memory["values"][self._numbers].tolist())
        return Answer(True, Solution(values, memory["truths"][: self._variables].copy()))


def prime() -> None:
    formula = LazyDifferences()
    formula.integer()
    Solver(formula, 0).solve([])


def _fits(formula: LazyDifferences) -> bool:
    """The solver adds variables and clauses of its own, so the formula may have only a part of those limits."""
    return (
        formula.integers <= dense.MOST_INTEGERS
        and len(formula.points) <= dense.MOST_POINTS
        and len(formula.rectangles) <= dense.MOST_RECTANGLES
        and formula.variables <= dense.MOST_VARIABLES // 4
        and len(formula.clauses) <= dense.MOST_CLAUSES // 4
    )


def _literal(signed: int) -> int:
    return 2 * abs(signed) + (signed < 0)


def _axes(formula: LazyDifferences) -> tuple[list[int], list[int]]:
    """The integers that are compared with some x, at whatever remove; and the others."""
    compared = defaultdict(list)
    for a, b, _ in formula.atoms:
        compared[a].append(b)
        compared[b].append(a)
    waiting = [point.x.integer for point in formula.points]
    waiting += [side.integer for each in formula.rectangles for side in (each.left, each.right)]
    xs: set[int] = set()
    while waiting:
        xs.add(integer := waiting.pop())
        waiting += compared.pop(integer, ())
    return sorted(xs), [integer for integer in range(formula.integers) if integer not in xs]
