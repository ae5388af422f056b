"""Quick and long ways to gather a swarm: joining two particles at a time."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from psynth.compiling import NEVER
from psynth.model.geometry import MOVES
from psynth.planning.gathering import kernel
from psynth.planning.gathering.kernel import ENDLESS, Cells, Ints, Way
from psynth.planning.gathering.maps import Map

_MOST_PAIRS_TRIED = 1 << 21  # for two particles under full tilts, with no table


class Chased(NamedTuple):
    """Moves; or at a dead end none, and perhaps two cells whose particles can never meet."""

    moves: str | None
    apart: tuple[int, int] | None = None


class Order(NamedTuple):
    """Who chases next: the particle whose cell has the highest rank; but at first, those so far along the swarm."""

    ranks: Cells
    firsts: Sequence[float] = ()


def _spelled(numbers: Way) -> str:
    return np.frombuffer(MOVES.encode(), np.uint8)[numbers].tobytes().decode()


def _joining(board: Map, swarm: Cells, first: int, marks: Ints) -> tuple[Way, tuple[int, int] | None]:
    if board.is_step:
        return kernel.chase(board.moves.nexts, swarm, first, marks), None
    second = int(swarm[swarm != first][0])
    way, is_exhausted = kernel.meet(board.moves.nexts, first, second, _MOST_PAIRS_TRIED)
    return way, (first, second) if is_exhausted else None


def joined(board: Map, swarm: Cells, first: int) -> str | None:
    """Moves that join this particle to another."""
    return _spelled(_joining(board, swarm, first, np.full(board.size, -1, np.int64))[0]) or None


def chased(
    board: Map, swarm: Cells, is_stopped: Callable[[], bool] = bool, order: Order | None = None, most: int = ENDLESS
) -> Chased:
    """Moves that join the swarm, one pair at a time.

    It gives up after `most` moves. With no order, it begins with the particles furthest from the first cell.
    """
    if len(board.tables.pairs) and board.must_merge:
        return _by_the_table(board, swarm)
    ranks, firsts = order or Order(board.distances(board.ends[:1]))
    far, moves, marks, draws = board.tables.far, list[str](), np.full(board.size, -1, np.int64), list(firsts)
    while len(swarm) > 1 and (board.must_merge or far[swarm].any()):
        if is_stopped() or most <= 0:
            return Chased(None)
        first = swarm[int(draws.pop() * len(swarm)) if draws else ranks[swarm].argmax()]
        way, apart = _joining(board, swarm, int(first), marks)
        if not len(way):
            return Chased(None, apart)
        moves.append(_spelled(way))
        swarm, most = kernel.after(board.moves.nexts, swarm, way), most - len(way)
    cell, nexts = int(swarm[0]), board.moves.nexts
    while 0 < far[cell] < ENDLESS:
        moves.append(MOVES[move := int(far[nexts[:, cell]].argmin())])
        cell = nexts[move, cell]
    return Chased(None if far[cell] else "".join(moves))


def _by_the_table(board: Map, swarm: Cells) -> Chased:
    """One particle joins the one that it can meet soonest, again and again."""
    moves, pairs, nexts = "", board.tables.pairs, board.moves.nexts
    while len(swarm) > 1 or pairs[swarm[0], swarm[0]]:
        a, others = swarm[0], swarm[len(swarm) > 1 :]
        b = others[pairs[a, others].argmin()]
        if pairs[a, b] == NEVER:
            return Chased(None)
        way = []
        while pairs[a, b]:
            way.append(move := int(pairs[nexts[:, a], nexts[:, b]].argmin()))
            a, b = nexts[move, a], nexts[move, b]
        swarm, moves = board.after(swarm, more := _spelled(np.array(way, np.uint8))), moves + more
    return Chased(moves)
