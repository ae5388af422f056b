"""Solving by SAT in this process, a little at a time, so that a deadline holds and Ctrl-C is heard."""

from collections.abc import Sequence
from math import inf
from typing import Any

from psynth.timing import check_time, clock

# Glucose looks at its budget only when it restarts, which may be ten seconds later. This one does at each conflict.
SOLVER = "minisat22"
_CONFLICTS_AT_ONCE = 500


def solved(solver: Any, assumptions: Sequence[int] = (), conflicts: float = inf, deadline: float = inf) -> bool | None:
    """The verdict of python-sat's SOLVER; or None if it takes more conflicts, or the deadline comes first."""
    while True:
        check_time()
        solver.conf_budget(int(min(conflicts, _CONFLICTS_AT_ONCE)))
        # Otherwise python-sat takes Ctrl-C over, and turns it into an error of its own.
        verdict = solver.solve_limited(list(assumptions), expect_interrupt=True)
        conflicts -= _CONFLICTS_AT_ONCE
        if verdict is not None or conflicts <= 0 or clock() > deadline:
            return verdict
