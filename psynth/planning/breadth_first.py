"""Shortest moves to the goals, by breadth-first search over whole frontiers at a time."""

import time
from itertools import pairwise

import numpy as np

from psynth.model.results import Result, Status
from psynth.model.workspace import Piece, Workspace
from psynth.planning.plans import check_goals, planned
from psynth.sim.board import GONE, Board, Flags, Ints, Roster, Swarm

MOVES = "udlr"
DEFAULT_MEMORY_MB = 2000
_BATCH_CELLS = 100_000
# What Python spends on a stored state besides its bytes: the object, its slot in the set, its way back.
_OVERHEAD_BYTES = 120


class _States:
    """Boards as rows of small integers, in which pieces that the goals cannot tell apart are sorted."""

    def __init__(self, workspace: Workspace) -> None:
        named = {goal.label for goal in workspace.goals}
        kinds: dict[object, list[Piece]] = {}
        for piece in workspace.residents:
            kinds.setdefault((piece.shape, piece.label if piece.label in named else None), []).append(piece)
        self.pieces = [piece for kind in kinds.values() for piece in kind]
        self._roster = Roster(self.pieces)
        ends = np.cumsum([0, *map(len, kinds.values())]).tolist()
        self._kinds = [slice(a, b) for a, b in pairwise(ends) if b - a > 1]
        self._stride = workspace.box.width + 1
        self._type = np.min_scalar_type(self._stride * (workspace.box.height + 1))
        self._goals = [
            (goal, np.flatnonzero([goal.label in (None, self.pieces[i].label) for i in self._roster.owner]))
            for goal in workspace.goals
        ]

    def pack(self, swarm: Swarm) -> Ints:
        x, y = swarm.corners()
        codes = ((y - GONE) * self._stride + x - GONE).astype(self._type)
        for kind in self._kinds:
            codes[:, kind].sort(axis=1)
        return np.ascontiguousarray(codes)

    def unpack(self, codes: Ints) -> Swarm:
        y, x = np.divmod(codes.astype(np.int64), self._stride)
        return Swarm.at_corners(self._roster, x + GONE, y + GONE)

    def solved(self, swarm: Swarm) -> Flags:
        result = np.ones(len(swarm.x), dtype=bool)
        for goal, columns in self._goals:
            result &= ((swarm.x[:, columns] == goal.x) & (swarm.y[:, columns] == goal.y)).any(axis=1)
            if not result.any():
                break
        return result


def plan(workspace: Workspace, time_limit: float = 60.0, memory_mb: int = DEFAULT_MEMORY_MB) -> Result:
    """The shortest moves after which every goal is covered; `impossible` once every reachable board is seen."""
    check_goals(workspace)
    deadline = time.monotonic() + time_limit
    board, states = Board(workspace), _States(workspace)
    start = Swarm.of(states.pieces)
    if states.solved(start)[0]:
        return planned(workspace, "", states=1)
    frontier = states.pack(start)
    seen = {frontier.tobytes()}
    most_states = memory_mb * 2**20 // (3 * frontier.nbytes + _OVERHEAD_BYTES)
    batch = max(1, _BATCH_CELLS // max(1, start.x.size))
    ways_back: list[Ints] = []  # for each depth and state: 4 x its parent's index + the move's

    def unknown(why: str) -> Result:
        message = f"{why} after {len(seen):,} boards; no plan has fewer than {len(ways_back) + 1} moves"
        return Result(Status.UNKNOWN, message, details={"states": len(seen), "fewest_moves": len(ways_back) + 1})

    try:
        while frontier.size:
            found, steps = [], []
            for first in range(0, len(frontier), batch):
                if time.monotonic() > deadline or len(seen) > most_states:
                    return unknown("the memory limit was reached" if len(seen) > most_states else "time ran out")
                swarm = states.unpack(frontier[first : first + batch])
                for number, move in enumerate(MOVES):
                    after = board.tilt(swarm, move)
                    if (winners := np.flatnonzero(states.solved(after))).size:
                        return planned(workspace, _way_to(first + winners[0], ways_back) + move, states=len(seen))
                    codes = states.pack(after)
                    fresh = _first_sightings(codes, seen)
                    found.append(codes[fresh])
                    steps.append(4 * (first + fresh) + number)
            frontier = np.concatenate(found)
            ways_back.append(np.concatenate(steps))
    except KeyboardInterrupt:
        return unknown("the search was interrupted")
    message = f"no moves reach the goals: all {len(seen):,} reachable boards were tried"
    return Result(Status.IMPOSSIBLE, message, scope=str(workspace.box), details={"states": len(seen)})


def _first_sightings(codes: Ints, seen: set[bytes]) -> Ints:
    fresh = []
    for index, state in enumerate(codes.view(f"V{codes[0].nbytes}").ravel().tolist()):
        if state not in seen:
            seen.add(state)
            fresh.append(index)
    return np.array(fresh, dtype=np.int64)


def _way_to(index: int, ways_back: list[Ints]) -> str:
    moves = ""
    for level in reversed(ways_back):
        index, move = divmod(int(level[index]), 4)
        moves = MOVES[move] + moves
    return moves
