"""A refutation in difference logic as plain DRAT: the clauses, with enough lemmas about integers to refute them."""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from pysat.solvers import Solver

from psynth.encodings.boxless.differences import Differences, is_lemma
from psynth.model.errors import EngineError

_MOST_LEMMAS_A_ROUND = 400
_NO_PATH = -(2**28)

Clause = tuple[int, ...]


class Refutation(NamedTuple):
    lemmas: list[Clause]
    drat: bytes


def refute(formula: Differences, hints: Iterable[Clause], solver_name: str) -> Refutation:
    """Start from the hints that are lemmas, and add more for as long as the SAT solver finds a false model."""
    bounds = formula.bounds()
    lemmas = dict.fromkeys(hint for hint in hints if is_lemma(hint, bounds))
    table = np.array([(*bound, atom) for bound, atom in formula.atoms.items()], np.int32).reshape(-1, 4)
    rng = random.Random(0)
    with Solver(name=solver_name, bootstrap_with=[*formula.clauses, *lemmas], with_proof=True) as solver:
        while solver.solve():
            true = np.zeros(formula.variables + 1, bool)
            true[[literal for literal in solver.get_model() if literal > 0]] = True
            found = [
                clause
                for clause in dict.fromkeys(_broken_lemmas(formula, table, true, rng))
                if is_lemma(clause, bounds)
            ]
            if not found:
                raise EngineError("two solvers disagree about the formula with no box, so nothing can be claimed")
            solver.append_formula(found)
            lemmas |= dict.fromkeys(found)
        steps = [step for step in solver.get_proof() or () if step != "0"]
    return Refutation(list(lemmas), "\n".join([*steps, "0\n"]).encode())


def _broken_lemmas(formula: Differences, table: np.ndarray, true: np.ndarray, rng: random.Random) -> Iterator[Clause]:
    """Positive cycles of the fewest steps among the bounds that the model asserts."""
    size, (a, b, c, atom) = formula.integers, table.T
    weight, holds = np.full((size, size), _NO_PATH, np.int32), true[atom]
    np.maximum.at(weight, (np.where(holds, a, b), np.where(holds, b, a)), np.where(holds, c, 1 - c))
    # longest[i, j] is over walks of so many steps or fewer, and via[k][i, j] is the last but one of such a walk.
    longest, step, via = weight, weight.copy(), list[np.ndarray]()
    np.fill_diagonal(step, 0)
    for _ in range(size):
        closing = np.argwhere(longest + weight.T > 0).tolist()
        for first, last in rng.sample(closing, min(len(closing), _MOST_LEMMAS_A_ROUND)):
            walk = [last]
            for before in reversed(via):
                walk.append(int(before[first, walk[-1]]))
            cycle = _positive_cycle([first, *reversed(walk), first], weight)
            yield tuple(sorted(-formula.literal(i, j, int(weight[i, j])) for i, j in pairwise(cycle)))
        if closing:
            return
        sums = [row[:, None] + step for row in longest]
        via.append(np.array([each.argmax(axis=0) for each in sums]))
        longer = np.array([each.max(axis=0) for each in sums])
        longer[longer < _NO_PATH // 2] = _NO_PATH
        if np.array_equal(longer, longest):
            return
        longest = longer


def _positive_cycle(walk: Sequence[int], weight: np.ndarray) -> list[int]:
    """A closed walk with a positive sum is made of simple cycles, of which one has a positive sum."""
    path: list[int] = []
    for node in walk:
        if node in path:
            cycle, path = [*path[path.index(node) :], node], path[: path.index(node)]
            if len(cycle) > 2 and sum(int(weight[i, j]) for i, j in pairwise(cycle)) > 0:
                return cycle
        path.append(node)
    return []
