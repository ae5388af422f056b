"""The NP-hardness reduction: a maze whose goal can be reached exactly when a formula is satisfiable.

Every literal has a particle in a tower with one level for each variable. All towers have the same moves
open at every level, so the particles keep in step whatever is tried, and the i-th choice of l (true) or
r (false) is the same for all. A clause's gadget then lets at most one particle through, and the check
needs one from every clause. docs/internals/planning.md has the whole argument.
"""

from bisect import bisect
from collections import defaultdict

from psynth.builders.canvas import SOLID_AREA, carved, check_size, ringed
from psynth.model.geometry import STEPS, Box, Cell
from psynth.model.specs import MazeSpec
from psynth.model.workspace import Goal, Piece, Workspace

_GOAL_ROW, _CHECK_ROW, _PIT_ROW, _LEDGE_ROW, _CLAUSE_ROW, _LAST_LEVEL = 1, 3, 5, 7, 9, 11


class _Channels:
    """Corridors and shafts, and the cells of them where a particle can come to rest."""

    def __init__(self) -> None:
        self.spans: list[tuple[Cell, Cell]] = []
        self.rests: set[Cell] = set()

    def corridor(self, left: int, right: int, y: int, crowd: int = 1) -> None:
        """Add a corridor. `crowd` is how many particles can queue at either end."""
        self.spans.append(((left, y), (right, y)))
        self.rests.update((x, y) for i in range(crowd) for x in (left + i, right - i))

    def shaft(self, x: int, top: int, bottom: int) -> None:
        self.spans.append(((x, bottom), (x, top)))
        self.rests |= {(x, top), (x, bottom)}

    def walls(self) -> set[Cell]:
        """The maze's walls: only the obstacles beside a resting place, which behave just as solid rock would."""
        runs: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        for a, b in self.spans:
            axis = int(a[0] == b[0])
            runs[axis, a[1 - axis]].append((a[axis], b[axis]))
        for lane in runs.values():
            lane.sort()

        def is_open(cell: Cell, axis: int) -> bool:
            lane = runs.get((axis, cell[1 - axis]), [])
            index = bisect(lane, (cell[axis] + 1,)) - 1
            return index >= 0 and cell[axis] <= lane[index][1]

        beside = {(x + dx, y + dy) for x, y in self.rests for dx, dy in STEPS.values()}
        return {cell for cell in beside if not (is_open(cell, 0) or is_open(cell, 1))}


def maze(spec: MazeSpec) -> Workspace:
    literals = sum(map(len, spec.clauses))
    top = _LAST_LEVEL + 2 * spec.variables + 1
    check_size(Box(literals * (spec.variables + 6), top + 2), 8 * literals * (spec.variables + 2))
    channels, pieces = _Channels(), []
    outlets: list[int] = []
    x = len(spec.clauses) + 2
    for clause in filter(None, spec.clauses):
        queue = len(clause)
        mouth = x + queue
        x, inlets = mouth + queue, []
        for literal in clause:
            start, inlet, x = _tower(channels, literal, spec.variables, x + 1, top)
            pieces.append(Piece(start, top))
            inlets.append(inlet)
        x = max(inlets[-1] + queue, x)
        outlets.append(_any_of(channels, mouth, x, queue))
        x = max(x, outlets[-1]) + 2
    goal, width = _all_of(channels, len(spec.clauses), x)
    box = Box(width, top + 2)
    obstacles = carved(box, channels.spans) if box.area <= SOLID_AREA else frozenset(channels.walls())
    return ringed(Workspace(box, obstacles, pieces=tuple(pieces), goals=(goal,), spec=spec.document))


def _tower(channels: _Channels, literal: int, variables: int, left: int, top: int) -> tuple[int, int, int]:
    """A variable gadget from column `left`. Returns the columns of its start, its outlet and its right wall."""
    own, good = abs(literal), -1 if literal > 0 else 1
    reach = max(own, 2)
    # Before its own level the tower widens around the start, and after it around the good side.
    extents = (good * reach - (variables - own + 1), good * reach + variables - own + 1, -reach - 1, reach + 1)
    start = centre = left - min(extents)
    y, half = top - 1, 0
    channels.shaft(start, top, y)
    for level in range(1, variables + 1):
        half = reach if level == own else half + 1
        channels.corridor(centre - half, centre + half, y)
        for side in (-1, 1):
            channels.shaft(centre + side * half, y, y - 2)
        y -= 2
        if level == own:
            channels.corridor(centre - good * half - 1, centre - good * half + 1, y)  # a dead end
            centre, half = centre + good * half, 0
    channels.corridor(centre - half - 1, centre + half + 1, y)
    channels.shaft(centre + half + 1, y, _CLAUSE_ROW)
    return start, centre + half + 1, start + max(extents) + 1


def _any_of(channels: _Channels, left: int, right: int, queue: int) -> int:
    """The OR gadget. Of the particles that queue at `left`, the first lands on a ledge and the rest in a pit."""
    outlet = left + 2 * queue + 1
    channels.corridor(left, right, _CLAUSE_ROW, queue)
    channels.shaft(left, _CLAUSE_ROW, _LEDGE_ROW)
    for place in range(1, queue):
        channels.shaft(left + place, _CLAUSE_ROW, _PIT_ROW)
    if queue > 1:
        channels.corridor(left + 2 - queue, left + 2 * queue - 2, _PIT_ROW, queue - 1)
    channels.corridor(left, outlet, _LEDGE_ROW)
    channels.shaft(outlet, _LEDGE_ROW, _CHECK_ROW)
    return outlet


def _all_of(channels: _Channels, clauses: int, left_of_end: int) -> tuple[Goal, int]:
    """The check: its one way out is under the last of a full queue. Returns the goal and the maze's width."""
    right = left_of_end + clauses
    channels.corridor(1, right, _CHECK_ROW, clauses)
    channels.shaft(clauses, _CHECK_ROW, _GOAL_ROW)
    channels.corridor(clauses, clauses + 2, _GOAL_ROW)
    return Goal(clauses + 2, _GOAL_ROW), right + 2
