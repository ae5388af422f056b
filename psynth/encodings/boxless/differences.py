"""Clauses over Booleans and over comparisons of unbounded integers: difference logic."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from psynth.encodings.formula import FALSE, TRUE, Formula

# (a, b, c) says that integer a is at least integer b plus c.
Bound = tuple[int, int, int]


class Term(NamedTuple):
    """One of a formula's integers, plus a constant."""

    integer: int
    offset: int = 0

    def plus(self, offset: int) -> "Term":
        return Term(self.integer, self.offset + offset)

    def value(self, values: Sequence[int]) -> int:
        return values[self.integer] + self.offset


class Point(NamedTuple):
    x: Term
    y: Term
    present: int


class Rectangle(NamedTuple):
    """A rectangle of cells. Its sides are a part of it."""

    left: Term
    right: Term
    bottom: Term
    top: Term
    present: int


class Differences(Formula):
    """A formula in which some variables, the `atoms`, each stand for a bound."""

    def __init__(self) -> None:
        super().__init__()
        self.integers = 0
        self.atoms: dict[Bound, int] = {}
        self.watched: set[int] = set()  # the variables that decoding a model reads

    def integer(self) -> Term:
        self.integers += 1
        return Term(self.integers - 1)

    def literal(self, a: int, b: int, c: int) -> int:
        """A bound and its negation share a variable."""
        if a == b:
            return TRUE if c <= 0 else FALSE
        if a > b:
            return -self.literal(b, a, 1 - c)
        if (a, b, c) not in self.atoms:
            self.atoms[a, b, c] = self.fresh()
        return self.atoms[a, b, c]

    def at_least(self, a: Term, b: Term) -> int:
        return self.literal(a.integer, b.integer, b.offset - a.offset)

    def equal(self, a: Term, b: Term) -> int:
        return self.all_of(self.at_least(a, b), self.at_least(b, a))

    def keep_off(self, points: Iterable[Point], rectangles: Collection[Rectangle]) -> None:
        """Require that no point is on any rectangle, unless one of the two is absent."""
        for point in points:
            for each in rectangles:
                within = *self._within(point.x, each.left, each.right), *self._within(point.y, each.bottom, each.top)
                self.add(-point.present, -each.present, *(-literal for literal in within))

    def _within(self, point: Term, low: Term, high: Term) -> Iterator[int]:
        if low == high:
            yield self.equal(point, low)
        else:
            yield from (self.at_least(point, low), self.at_least(high, point))

    def order_atoms(self) -> None:
        """Add the clauses that order the atoms.

        Of two bounds on the same difference, the tighter implies the looser. Call this last.
        """
        constants = defaultdict(list)
        for a, b, c in self.atoms:
            constants[a, b].append(c)
        for (a, b), found in constants.items():
            for loose, tight in pairwise(sorted(found)):
                self.add(-self.atoms[a, b, tight], self.atoms[a, b, loose])

    def bounds(self) -> dict[int, Bound]:
        """What each literal of an atom says."""
        return {
            sign * atom: (a, b, c) if sign > 0 else (b, a, 1 - c)
            for (a, b, c), atom in self.atoms.items()
            for sign in (1, -1)
        }


class LazyDifferences(Differences):
    """A formula for a solver that needs no clauses to keep points off rectangles, which are nine in ten of all."""

    def __init__(self) -> None:
        super().__init__()
        self.points: list[Point] = []
        self.rectangles: list[Rectangle] = []

    def keep_off(self, points: Iterable[Point], rectangles: Collection[Rectangle]) -> None:
        self.points, self.rectangles = list(points), list(rectangles)

    def order_atoms(self) -> None:
        """Such a solver sees that for itself."""


def is_lemma(clause: Iterable[int], bounds: dict[int, Bound]) -> bool:
    """Whether the clause holds for all integers, as its literals' negations form one cycle with a positive sum.

    Added up around the cycle, they would say that an integer is greater than itself.
    """
    steps = {}
    for literal in clause:
        if -literal not in bounds or bounds[-literal][0] in steps:
            return False
        a, b, c = bounds[-literal]
        steps[a] = b, c
    start = at = next(iter(steps), None)
    total = 0
    while at in steps:
        at, c = steps.pop(at)
        total += c
    return not steps and at == start and total > 0
