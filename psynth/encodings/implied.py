"""Clauses that follow from the others, and let a solver compare rows without naming cells.

Without them it must find out at each position anew that two pieces in one segment share a fate.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from psynth.encodings.formula import FALSE, Formula, Number, is_at_least, is_equal

# The clauses grow with the square of this, and past it cost more than they save.
MOST_RELATED = 20


class Journey(NamedTuple):
    """A piece's part in one move, in distances from the edge. Unless it is `held`, `after` is `end`."""

    lane: Number
    breadth: int
    present: int
    before: Number
    end: Number
    after: Number
    held: int


def one_segment_has_one_end(formula: Formula, journeys: Iterable[Journey]) -> None:
    """Take any two journeys in one direction, whatever their rows or cycles."""
    distinct = list(dict.fromkeys(journeys))
    for a, b in combinations(distinct if len(distinct) <= MOST_RELATED else (), 2):
        if a.breadth == b.breadth:
            absent, same_end = (-a.present, -b.present), is_equal(formula, a.end, b.end)
            overlap = is_at_least(formula, a.before, b.end), is_at_least(formula, b.before, a.end)
            formula.add(*absent, -is_equal(formula, a.lane, b.lane), -overlap[0], -overlap[1], same_end)
            formula.equate(same_end, is_equal(formula, a.after, b.after), unless=[*absent, a.held, b.held])


def one_column_has_one_port(formula: Formula, exits: Mapping[Number, Mapping[str, int]], ports: Sequence[str]) -> None:
    """Require that a column is the exit of one port.

    `exits[x][port]` says that the particle in column x leaves by that port; it uses no port not listed.
    """
    for (a, by_a), (b, by_b) in combinations(exits.items() if len(exits) <= 2 * MOST_RELATED else (), 2):
        same_column = is_equal(formula, a, b)
        for port in ports:
            first, second = by_a.get(port, FALSE), by_b.get(port, FALSE)
            formula.equate(first, second, unless=[-same_column])
            formula.add(-first, -second, same_column)
