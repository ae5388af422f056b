"""Planning by SAT, one length after another, for boards with too many states to list."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from psynth.encodings.plan import encode_plan
from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.trust import word_of
from psynth.model.workspace import Workspace
from psynth.planning.limits import Limits
from psynth.planning.plans import planned
from psynth.solvers import ANNEAL, AUTO, backend
from psynth.solvers.interface import Request
from psynth.verifier.plans import check_goals
from psynth.workers.scheduler import Job, Spent
from psynth.workers.session import Session

# Pieces times (cells + pieces times sides): about the clauses that one move takes.
MAX_CLAUSES_PER_MOVE = 500_000


@dataclass(frozen=True)
class _PlanOfLength:
    workspace: Workspace
    length: int
    request: Request

    def warm_up(self) -> None:
        backend(self.request.solver)

    def run(self) -> "_Verdict":
        formula, steps = encode_plan(self.workspace, self.length)
        answer = backend(self.request.solver)(formula, self.request)
        if not answer.satisfiable:
            return _Verdict(None, answer.satisfiable is False)
        moves = "".join(move for step in steps for move, literal in step.items() if literal in answer.model)
        return _Verdict(moves, False)


class _Verdict(NamedTuple):
    moves: str | None
    has_no_plan: bool


class _RisingLengths:
    def __init__(self, workspace: Workspace, longest: int, request: Request) -> None:
        self._workspace, self._request = workspace, request
        self.open = list(range(longest + 1))
        self.moves: str | None = None
        self._longest = longest

    @property
    def fewest(self) -> int:
        """The least length that is not ruled out."""
        return min(self.open, default=self._longest + 1 if self.moves is None else len(self.moves))

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        return [Job(n, n, 1.0, _PlanOfLength(self._workspace, n, self._request)) for n in self.open[:slots]]

    def learn(self, job: Job, verdict: _Verdict) -> None:
        if verdict.moves is not None and job.key in self.open:
            self.moves = verdict.moves
            self.open = [length for length in self.open if length < len(verdict.moves)]
        elif verdict.has_no_plan:
            self.open = [length for length in self.open if length != job.key]


def plan_by_sat(workspace: Workspace, max_moves: int, request: Request, limits: Limits) -> Result:
    """The shortest plan of at most `max_moves`. Finding none says nothing of longer ones, so it is `unknown`."""
    check_goals(workspace)
    pieces = workspace.residents
    is_plain = workspace.is_plain and not workspace.one_piece and all(piece.is_rectangle for piece in pieces)
    if request.solver == ANNEAL or workspace.port_cells or not is_plain:
        raise InputError(
            "planning by SAT takes a SAT solver, full tilts and rectangles, with no ports, glues, seeds "
            "or --one-piece; use --method bfs"
        )
    if (size := len(pieces) * (workspace.area + len(pieces) * sum(workspace.box))) > MAX_CLAUSES_PER_MOVE:
        raise InputError(f"a move takes about {size:,} clauses here, and the limit is {MAX_CLAUSES_PER_MOVE:,}")
    solver = "cadical195" if request.solver == AUTO else request.solver
    lengths = _RisingLengths(workspace, max_moves, replace(request, solver=solver))
    budget = limits.budget(lambda: (lengths.moves, lengths.fewest))
    with Session(budget, limits.jobs) as session, budget.stoppable():
        session.run(lengths)
    fewest, trusted = lengths.fewest, {"rests_on": word_of([solver])} if lengths.fewest else {}
    if lengths.moves is None:
        why = "the search stopped" if lengths.open else "longer plans were not tried"
        details = {"fewest_moves": fewest, **trusted}
        return Result(Status.UNKNOWN, f"no plan has fewer than {fewest} moves; {why}", details=details)
    result = planned(workspace, lengths.moves, **trusted)
    if lengths.open:
        message = f"this plan has {len(lengths.moves)} moves; the search stopped with {fewest} not ruled out"
        return replace(result, status=Status.FEASIBLE, message=message)
    return result
