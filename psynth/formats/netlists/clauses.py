"""Netlists as clauses for a SAT solver, and whether two of them agree."""

from collections.abc import Sequence
from importlib.util import find_spec

from pysat.solvers import Solver

from psynth.model.netlist import AND, Netlist, NetlistDraft
from psynth.stepwise import SOLVER, solved

_MOST_CONFLICTS = 200_000


class Clauses:
    """A solver with copies of netlists in it. Its variable 1 is false."""

    def __init__(self, solver: Solver) -> None:
        self.solver, self._variables = solver, 1
        solver.add_clause([-1])

    def fresh(self) -> int:
        self._variables += 1
        return self._variables

    def add_copy(self, netlist: Netlist, sources: Sequence[int]) -> list[int]:
        """The literal of each of its nets, given those of its inputs and registers."""
        literals = [sign * literal for literal in (1, *sources) for sign in (1, -1)]
        for op, first, second in netlist.gates:
            a, b, y = literals[first], literals[second], self.fresh()
            conjunction, parity = [[-y, a], [-y, b], [y, -a, -b]], [[-y, a, b], [-y, -a, -b], [y, -a, b], [y, a, -b]]
            self.solver.append_formula(conjunction if op == AND else parity)
            literals += [y, -y]
        return literals


def has_aigverse() -> bool:
    """Whether aigverse is installed. It has no build for some machines."""
    return find_spec("aigverse") is not None


def are_equivalent(first: Netlist, second: Netlist) -> bool | None:
    """Whether outputs and next states agree for all inputs and states, by SAT. None if that takes too long."""
    if has_aigverse():
        from aigverse.algorithms import equivalence_checking

        from psynth.formats.netlists.aig import to_aig

        return equivalence_checking(to_aig(first), to_aig(second), conflict_limit=_MOST_CONFLICTS)
    draft = NetlistDraft([str(node) for node in range(1, first.first_gate)])
    pairs = zip(*(draft.insert(netlist, draft.input_nets) for netlist in (first, second)))
    miter = draft.finish([("differs", draft.xor(a, b)) for a, b in pairs])
    with Solver(name=SOLVER) as solver:
        clauses = Clauses(solver)
        literals = clauses.add_copy(miter, [clauses.fresh() for _ in miter.inputs])
        solver.add_clause([literals[net] for net in miter.results])
        return None if (differs := solved(solver, conflicts=_MOST_CONFLICTS)) is None else not differs
