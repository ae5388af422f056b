"""Planning by SAT, one length after another, for boards with too many states to list."""

import time
from dataclasses import dataclass, replace

from psynth.encodings.plan import encode_plan
from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.workspace import Workspace
from psynth.sim.planner import check_goals, planned
from psynth.synth.options import Options
from psynth.synth.scheduler import Job, Spent
from psynth.synth.session import Session
from psynth.synth.solvers import ANNEAL, AUTO, Request, backend
from psynth.synth.tasks import Outcome

# Pieces times (cells + pieces times sides): about the clauses that one move takes.
MAX_CLAUSES_PER_MOVE = 500_000


@dataclass(frozen=True)
class _PlanOfLength:
    workspace: Workspace
    length: int
    request: Request

    def warm_up(self) -> None:
        backend(self.request.solver)

    def run(self) -> Outcome:
        formula, steps = encode_plan(self.workspace, self.length)
        answer = backend(self.request.solver)(formula, self.request)
        if not answer.satisfiable:
            return Outcome(empty=answer.satisfiable is False)
        moves = "".join(move for step in steps for move, literal in step.items() if literal in answer.model)
        return Outcome(replace(self.workspace, sequences=(moves,)))


class _RisingLengths:
    def __init__(self, workspace: Workspace, longest: int, request: Request) -> None:
        self._workspace, self._request = workspace, request
        self.open = list(range(longest + 1))
        self.moves: str | None = None

    def jobs(self, spent: Spent, slots: int) -> list[Job]:
        return [Job(n, n, 1.0, _PlanOfLength(self._workspace, n, self._request)) for n in self.open[:slots]]

    def learn(self, job: Job, outcome: Outcome) -> None:
        if outcome.design and job.key in self.open:
            (self.moves,) = outcome.design.sequences
            self.open = [length for length in self.open if length < len(self.moves)]
        elif outcome.empty:
            self.open = [length for length in self.open if length != job.key]


def plan_by_sat(workspace: Workspace, max_moves: int, options: Options) -> Result:
    """The shortest plan of at most `max_moves`. Finding none says nothing of longer ones, so it is `unknown`."""
    deadline = time.monotonic() + options.time_limit
    options = options.checked()
    check_goals(workspace)
    pieces = workspace.residents
    if options.solver == ANNEAL or workspace.port_cells or not all(piece.is_rectangle for piece in pieces):
        raise InputError("planning by SAT takes a SAT solver, rectangular pieces and no ports; use --method bfs")
    if (size := len(pieces) * (workspace.area + len(pieces) * sum(workspace.box))) > MAX_CLAUSES_PER_MOVE:
        raise InputError(f"a move takes about {size:,} clauses here, and the limit is {MAX_CLAUSES_PER_MOVE:,}")
    solver = "cadical195" if options.solver == AUTO else options.solver
    lengths = _RisingLengths(workspace, max_moves, Request(solver, options.seed))
    with Session(options, deadline) as session:
        session.run(lengths)
    fewest = min(lengths.open, default=max_moves + 1)
    if lengths.moves is None:
        why = "the search stopped" if lengths.open else "longer plans were not tried"
        return Result(Status.UNKNOWN, f"no plan has fewer than {fewest} moves; {why}", details={"fewest_moves": fewest})
    result = planned(workspace, lengths.moves)
    if lengths.open:
        message = f"this plan has {len(lengths.moves)} moves; the search stopped with {fewest} not ruled out"
        return replace(result, status=Status.FEASIBLE, message=message)
    return result
