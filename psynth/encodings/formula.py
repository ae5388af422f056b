"""Clauses, and small integers in the order encoding."""

from collections.abc import Hashable, Iterable, Sequence, Set
from itertools import combinations, pairwise
from typing import NamedTuple

TRUE, FALSE = 1, -1


class Formula:
    """A CNF formula in DIMACS literals. Variable 1 is true, so constants are literals like any other."""

    def __init__(self) -> None:
        self.variables = 1
        self.clauses: list[Sequence[int]] = [(TRUE,)]
        # Literals that stand for a function of others are made once, which shares them between rows.
        self.defined: dict[Hashable, int] = {}

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def add(self, *literals: int) -> None:
        """Require at least one of the literals."""
        if TRUE in literals:
            return
        if FALSE in literals:
            literals = tuple([literal for literal in literals if literal != FALSE]) or (FALSE,)
        self.clauses.append(literals)

    def all_of(self, *literals: int) -> int:
        """A literal that is true exactly when all of these are."""
        # Most calls repeat an earlier one word for word, and this spares them the sorting.
        if literals not in self.defined:
            self.defined[literals] = self._conjunction(literals)
        return self.defined[literals]

    def _conjunction(self, literals: Sequence[int]) -> int:
        key = tuple(sorted(set(literals) - {TRUE}))
        if FALSE in key or any(-literal in key for literal in key):
            return FALSE
        if len(key) < 2:
            return key[0] if key else TRUE
        if key not in self.defined:
            result = self.defined[key] = self.fresh()
            self.clauses += [(-result, literal) for literal in key]
            self.clauses.append((result, *(-literal for literal in key)))
        return self.defined[key]

    def any_of(self, *literals: int) -> int:
        return -self.all_of(*(-literal for literal in literals))

    def equate(self, a: int, b: int, unless: Sequence[int] = ()) -> None:
        self.add(-a, b, *unless)
        self.add(a, -b, *unless)

    def at_most_one(self, literals: Iterable[int]) -> None:
        for a, b in combinations([literal for literal in literals if literal != FALSE], 2):
            self.add(-a, -b)

    def exactly_one(self, literals: Sequence[int]) -> None:
        self.add(*literals)
        self.at_most_one(literals)

    def dimacs(self) -> str:
        lines = (" ".join(map(str, clause)) + " 0\n" for clause in self.clauses)
        return f"p cnf {self.variables} {len(self.clauses)}\n{''.join(lines)}"


def holds(literal: int, model: Set[int]) -> bool:
    """A literal's value, given the set of true variables."""
    return (abs(literal) in model) == (literal > 0)


class Number(NamedTuple):
    """An integer from `low` up: `steps[i]` says that it is greater than `low + i`."""

    low: int
    steps: tuple[int, ...] = ()

    @staticmethod
    def between(formula: Formula, low: int, high: int) -> "Number":
        if low > high:
            formula.add(FALSE)
        steps = tuple(formula.fresh() for _ in range(low, high))
        formula.clauses += [(lower, -upper) for lower, upper in pairwise(steps)]
        return Number(low, steps)

    @property
    def high(self) -> int:
        return self.low + len(self.steps)

    @property
    def values(self) -> range:
        return range(self.low, self.high + 1)

    def at_least(self, value: int) -> int:
        index = value - self.low - 1
        return TRUE if index < 0 else self.steps[index] if index < len(self.steps) else FALSE

    def at_most(self, value: int) -> int:
        return -self.at_least(value + 1)

    def equals(self, formula: Formula, value: int) -> int:
        return formula.all_of(self.at_least(value), -self.at_least(value + 1))

    def plus(self, offset: int) -> "Number":
        return Number(self.low + offset, self.steps)

    def taken_from(self, total: int) -> "Number":
        """The number that is `total` minus this number, on the same variables."""
        return Number(total - self.high, tuple(-step for step in reversed(self.steps)))

    def value(self, model: Set[int]) -> int:
        return self.low + sum(holds(step, model) for step in self.steps)


def require_at_least(formula: Formula, a: Number, b: Number, unless: Sequence[int] = ()) -> None:
    """a >= b, unless one of the literals holds."""
    if TRUE in unless:
        return
    unless = [literal for literal in unless if literal != FALSE]
    for value in range(max(b.low, a.low + 1), min(b.high, max(a.high + 1, b.low)) + 1):
        formula.add(-b.at_least(value), a.at_least(value), *unless)


def require_equal(formula: Formula, a: Number, b: Number, unless: Sequence[int] = ()) -> None:
    require_at_least(formula, a, b, unless)
    require_at_least(formula, b, a, unless)


def is_at_least(formula: Formula, a: Number, b: Number) -> int:
    """A literal that is true exactly when a >= b."""
    if a.low >= b.high or a == b:
        return TRUE
    if a.high < b.low:
        return FALSE
    if (">=", a, b) not in formula.defined:
        result = formula.defined[">=", a, b] = formula.fresh()
        formula.defined[">=", b, a.plus(1)] = -result
        require_at_least(formula, a, b, [-result])
        require_at_least(formula, b, a.plus(1), [result])
    return formula.defined[">=", a, b]


def is_equal(formula: Formula, a: Number, b: Number) -> int:
    """A literal that is true exactly when a == b."""
    if a == b:
        return TRUE
    if a.high < b.low or b.high < a.low:
        return FALSE
    key = ("=", *sorted((a, b)))
    if key not in formula.defined:
        result = formula.defined[key] = formula.fresh()
        require_equal(formula, a, b, [-result])
        for value in a.values:
            formula.add(-a.equals(formula, value), -b.equals(formula, value), result)
    return formula.defined[key]


def tally(formula: Formula, literals: Sequence[int], cap: int) -> Number:
    """How many of the literals hold, counting no higher than `cap`."""
    count = Number(0)
    for literal in literals:
        steps = (
            formula.any_of(count.at_least(n), formula.all_of(count.at_least(n - 1), literal))
            for n in range(1, min(cap, count.high + 1) + 1)
        )
        count = Number(0, tuple(steps))
    return count
