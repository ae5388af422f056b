"""A sound use of the dratify package. Run as a program, it checks `formula.cnf proof.drat` and prints its verdict.

dratify keeps a literal that unit propagation has fixed even when the clause that fixed it is deleted. Its RAT check
then overlooks that literal, and lets the opposite one in, so its defaults accept a refutation of any formula.
"""

import sys
from contextlib import suppress
from pathlib import Path

import dratify


def refutes(cnf: str, drat: str) -> bool:
    """Whether the proof shows that the formula is unsatisfiable."""
    with suppress(ImportError):
        import cdclkit  # noqa: F401  (importing it gives dratify its compiled engine)
    formula = dratify.parse_dimacs(cnf)
    try:
        # Without RAT every lemma follows from the formula, whatever is deleted. Most proofs need no more.
        result = dratify.check_proof(formula, drat, check_rat=False)
    except ValueError:
        return False
    if result.ok:
        return bool(result.reached_empty)
    steps = dratify.parse_proof(drat)
    stopped_at_a_lemma = result.failed_step > 0 and steps[result.failed_step - 1][1]
    return bool(stopped_at_a_lemma) and _refutes_with_rat(formula, steps)


def _refutes_with_rat(formula: dratify.CNF, steps: list[tuple[str, tuple[int, ...]]]) -> bool:
    """Count the fixed literals as unit clauses that are never deleted.

    Of those, only the pivot's negation could take part in a RAT check, and its resolvent is the lemma itself.
    So where the pivot is fixed false, the lemma must follow by unit propagation alone.
    """
    checker, fixed = dratify.DRATChecker(formula), set[int]()
    for kind, literals in steps:
        fixed.update(checker.prop.trail[len(fixed) :])
        checker.check_rat = bool(literals) and literals[0] ^ 1 not in fixed
        if not checker.check_step(kind, literals):
            return False
        if checker.result.reached_empty:
            return True
    return False


if __name__ == "__main__":
    texts = (Path(path).read_text(encoding="latin-1") for path in sys.argv[1:3])
    print("s VERIFIED" if refutes(*texts) else "s NOT VERIFIED")
