"""Difference logic, by Z3."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

import z3

from psynth.encodings.boxless.differences import Bound, Differences
from psynth.encodings.formula import TRUE
from psynth.model.errors import EngineError

# The solver that keeps all shortest paths, which suits a formula that compares nearly every pair of its integers.
_DENSE_DIFFERENCE_LOGIC = 3
_NO_LIMIT = 2**32 - 1


class Answer(NamedTuple):
    """Z3's answer. `model` has those of the atoms and the watched variables that are true.

    `hints` are clauses that Z3 took from the integers on its way to a refutation. Nobody has checked them.
    """

    satisfiable: bool | None
    model: frozenset[int] = frozenset()
    values: tuple[int, ...] = ()
    hints: tuple[tuple[int, ...], ...] = ()


def solve(formula: Differences, seed: int = 0, with_hints: bool = False) -> Answer:
    if not with_hints:
        return Solver(formula, seed).solve()
    with tempfile.TemporaryDirectory() as folder:
        z3.set_param("solver.proof.log", str(log := Path(folder, "log")))
        answer = Solver(formula, seed).solve()
        z3.set_param("solver.proof.log", "")
        if answer.satisfiable or not log.exists():
            return answer
        with open(log) as lines:
            return answer._replace(hints=tuple(dict.fromkeys(_hints(formula, lines))))


class Solver:
    """Z3, loaded with one formula. It keeps what it has learned from one question to the next."""

    def __init__(self, formula: Differences, seed: int) -> None:
        self._formula, self._questions = formula, count()
        self._solver = z3.SimpleSolver(ctx=z3.Context())
        self._solver.set("auto_config", False, "arith.solver", _DENSE_DIFFERENCE_LOGIC, "relevancy", 0)
        self._solver.set("random_seed", seed % 2**31)
        self._solver.from_string(smt_lib(formula))
        self._integers = [z3.Int(f"v{i}", self._solver.ctx) for i in range(formula.integers)]
        self._watched = {i: z3.Bool(f"b{i}", self._solver.ctx) for i in formula.watched - set(formula.atoms.values())}

    @property
    def conflicts(self) -> int:
        """How many it has met so far."""
        counts = self._solver.statistics()
        return int(counts.get_key_value("conflicts")) if "conflicts" in counts.keys() else 0  # noqa: SIM118

    def solve(self) -> Answer:
        if (answer := self._check()).satisfiable is None:
            raise EngineError(f"Z3 gave up: {self._solver.reason_unknown()}")
        return answer

    def solve_with(self, every: Iterable[Bound], some: Iterable[Sequence[Bound]], conflicts: int | None) -> Answer:
        """Just this once, require `every` bound, and all the bounds of one of `some`."""
        name = f"q{next(self._questions)}"
        options = " ".join(f"(and true {' '.join(map(_comparison, bounds))})" for bounds in some)
        demands = [*map(_comparison, every), f"(or false {options})"]
        self._solver.from_string(f"(declare-const {name} Bool)" + "".join(f"(assert (=> {name} {d}))" for d in demands))
        self._solver.set("max_conflicts", conflicts or _NO_LIMIT)
        answer = self._check(z3.Bool(name, self._solver.ctx))
        self._solver.from_string(f"(assert (not {name}))")
        return answer

    def _check(self, *assumed: z3.BoolRef) -> Answer:
        if (verdict := self._solver.check(*assumed)) != z3.sat:
            return Answer(False if verdict == z3.unsat else None)
        found, formula = self._solver.model(), self._formula
        values = tuple(found.eval(integer, model_completion=True).as_long() for integer in self._integers)
        true = {TRUE, *(atom for (a, b, c), atom in formula.atoms.items() if values[a] >= values[b] + c)}
        true.update(number for number, variable in self._watched.items() if z3.is_true(found.eval(variable)))
        return Answer(True, frozenset(true), values)


def _comparison(bound: Bound) -> str:
    a, b, c = bound
    return f"(>= (- v{a} v{b}) {c if c >= 0 else f'(- {-c})'})"


def smt_lib(formula: Differences) -> str:
    """Integer i is called vi, and variable i is called bi."""
    meanings = {atom: _comparison(bound) for bound, atom in formula.atoms.items()}
    lines = [f"(declare-const v{i} Int)" for i in range(formula.integers)]
    words = {}
    for i in range(1, formula.variables + 1):
        lines.append(f"(define-fun b{i} () Bool {meanings[i]})" if i in meanings else f"(declare-const b{i} Bool)")
        words[i], words[-i] = f"b{i}", f"(not b{i})"
    lines += [f"(assert (or {' '.join(map(words.__getitem__, clause))}))" for clause in formula.clauses]
    return "\n".join(lines)


def _hints(formula: Differences, log: Iterable[str]) -> Iterator[tuple[int, ...]]:
    """Whatever is not understood is passed over, which can only make the proof slower to find."""
    negated: dict[str, int] = {}
    differences: dict[str, tuple[int, int]] = {}
    literals: dict[str, int] = {}
    known = {bound: literal for literal, bound in formula.bounds().items()}
    for line in log:
        if line.endswith(" smt)\n") and line.startswith("(infer "):
            clause = [literals.get(word, 0) for word in line[7:-6].replace("(not ", "-").replace(")", "").split()]
            if all(clause):
                yield tuple(sorted(clause))
        elif line.startswith("(define-const "):
            match re.sub(r"[()]", "", line.replace("(- ", "-")).split():
                case [_, name, _, "*", "-1", integer]:
                    negated[name] = int(integer[1:])
                case [_, name, _, "+", integer, other] if other in negated and integer[0] == "v":
                    differences[name] = int(integer[1:]), negated[other]
                case [_, name, _, ">=", term, c] if term in differences and (*differences[term], int(c)) in known:
                    literals[name] = known[*differences[term], int(c)]
                    literals[f"-{name}"] = -literals[name]
