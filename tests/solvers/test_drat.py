"""The default checker against drat-trim's rules, on real proofs that have been tampered with."""

import math
import random
from collections import Counter

import pytest
from pysat.solvers import Solver

from psynth.solvers import dratify_check
from psynth.solvers.drat import as_text, best_checker


def propagate(clauses, true):
    """The literals that follow by unit propagation, or None on a conflict."""
    true, changed = set(true), True
    if any(-x in true for x in true):
        return None
    while changed:
        changed = False
        for clause in clauses:
            if true.isdisjoint(clause):
                rest = {x for x in clause if -x not in true}
                if not rest:
                    return None
                if len(rest) == 1:
                    true, changed = true | rest, True
    return true


def by_the_rules(clauses, steps):
    """Forward checking as drat-trim defines it: the deletion of a clause that is unit is ignored."""
    clauses = [frozenset(clause) for clause in clauses]
    for deletes, literals in steps:
        clause = frozenset(literals)
        if (fixed := propagate(clauses, ())) is None:
            return True
        if deletes:
            if clause in clauses and sum(-x not in fixed for x in clause) > 1:
                clauses.remove(clause)
            continue
        if propagate(clauses, [-x for x in clause]) is not None:
            if not literals:
                return False
            resolvents = (clause | other - {-literals[0]} for other in clauses if -literals[0] in other)
            if any(propagate(clauses, [-x for x in resolvent]) is not None for resolvent in resolvents):
                return False
        clauses.append(clause)
    return propagate(clauses, ()) is None


def texts(clauses, steps):
    def line(literals):
        return " ".join(map(str, [*literals, "0\n"]))

    cnf = f"p cnf {max(abs(x) for clause in clauses for x in clause)} {len(clauses)}\n" + "".join(map(line, clauses))
    return cnf, "".join("d " * deletes + line(literals) for deletes, literals in steps)


def refuted(rng, variables=12):
    """A formula that its last clause makes unsatisfiable, and a solver's proof of that."""
    clauses = [[1], [-1, 2], [-2, 3, 4]]
    while True:
        with Solver(name="glucose4", bootstrap_with=clauses, with_proof=True) as solver:
            if not solver.solve():
                lines = [line.split() for line in solver.get_proof() if line != "0"]
                return clauses, [(w[0] == "d", [int(x) for x in w[w[0] == "d" : -1]]) for w in lines] + [(False, [])]
        clauses.append([x * rng.choice([1, -1]) for x in rng.sample(range(1, variables + 1), 3)])


def mutated(rng, clauses, steps):
    steps = list(steps)
    for _ in range(rng.randint(0, 3)):
        at, fresh, some = rng.randrange(len(steps)), rng.randint(13, 15), rng.choice([1, 2, -1, -2, 3, -4, 7])
        steps[at:at] = rng.choice(
            [
                [(True, rng.choice(clauses))],
                [(False, [some])],
                [(False, [fresh, some]), (False, [-fresh, -some])],
                [(False, [fresh, some]), (True, [fresh, some]), (False, [-fresh])],
                [(True, clause) for clause in clauses if some in clause] + [(False, [-some])],
                [(False, [-x for x in steps[at][1]])],
            ]
        )
        if rng.random() < 0.3:
            del steps[rng.randrange(len(steps) - 1)]
    return steps


def cases(seed, count):
    """Each mutation of a proof, with its own formula and with the satisfiable one that lacks the last clause."""
    rng = random.Random(seed)
    for _ in range(count):
        clauses, proof = refuted(rng)
        for satisfiable in (False, True) * 5:
            formula = clauses[:-1] if satisfiable else clauses
            yield formula, mutated(rng, formula, proof), satisfiable


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["compiled", "python"])
def test_no_proof_of_a_satisfiable_formula_passes_and_the_rules_agree(monkeypatch, engine):
    if engine == "python":
        monkeypatch.setattr("dratify.proof._native_module", lambda: None)
    tally = Counter()
    for clauses, steps, satisfiable in cases(seed=1, count=120):
        accepted = dratify_check.refutes(*texts(clauses, steps))
        assert not (accepted and satisfiable), texts(clauses, steps)
        assert accepted == by_the_rules(clauses, steps), texts(clauses, steps)
        tally[satisfiable, accepted] += 1
    assert min(tally[False, True], tally[False, False]) > 100, tally


def test_the_mutations_would_catch_dratifys_own_defaults():
    import dratify

    pairs = (texts(clauses, steps) for clauses, steps, satisfiable in cases(seed=1, count=40) if satisfiable)
    assert any(dratify.check_proof(dratify.parse_dimacs(cnf), drat).ok for cnf, drat in pairs)


def test_the_checker_on_this_machine_is_sound_and_takes_what_the_default_takes(tmp_path):
    files = tmp_path / "formula.cnf", tmp_path / "proof.drat"
    for clauses, steps, satisfiable in cases(seed=2, count=1):
        for path, text in zip(files, pair := texts(clauses, steps)):
            path.write_text(text)
        if satisfiable or dratify_check.refutes(*pair):
            assert best_checker().accepts(*files, math.inf) != satisfiable, pair


def test_a_proof_may_need_both_rat_and_a_deletion():
    clauses = [[1, 2], [1, -2], [-1, 2], [-1, -2], [-3, 4, 5]]
    steps = [(True, [-3, 4, 5]), (False, [3]), (False, [1]), (False, [])]
    assert dratify_check.refutes(*texts(clauses, steps))
    assert not dratify_check.refutes(*texts(clauses[1:], steps))


def test_binary_drat_becomes_text():
    assert as_text(b"d\x7f\x83\x80\x01\x00a\x82\x02\xff\x7f\x00a\x00") == b"d -63 -8193 0\n129 -8191 0\n0\n"
