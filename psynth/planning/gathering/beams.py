"""A beam search over swarms. One that never has to leave a swarm out is exact."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.model.geometry import MOVES
from psynth.planning.gathering import kernel
from psynth.planning.gathering.kernel import ENDLESS, Cells, Children, Swarms, Tables

NO_WEIGHTS = np.zeros(0)


class Pass(NamedTuple):
    """The moves found, if any. No moves that it did not look at are fewer than `lower_bound`.

    One that has stalled gives the moves that went `furthest`.
    """

    moves: str | None
    lower_bound: int
    furthest: str | None = None


def beam(
    tables: Tables, start: Cells, weights: NDArray[np.float64], by_bounds_below: int, width: int, shorter_than: int,
    is_stopped: Callable[[], bool], patience: int = ENDLESS,
) -> Pass:  # fmt: skip
    """Swarms rank by their cells' weights, and by their bounds once they all have fewer than so many particles.

    It has stalled once its best score has not fallen for `patience` moves.
    """
    swarms, trail = Swarms(start, np.array([0, len(start)], np.int64)), list[NDArray[np.int32]]()
    seen = np.zeros((1 << (2 * width * shorter_than).bit_length(), 2), np.int64)
    least, largest, stamps = ENDLESS, len(start), np.zeros(len(tables.far) + 1, np.int64)
    best_score, best_depth, best_child = np.inf, 0, 0
    for depth in range(1, shorter_than):
        if is_stopped():
            return Pass(None, min(least, depth))
        count = 4 * (len(swarms.starts) - 1)
        children = Children(np.empty((count, 2), np.int64), np.empty(count), *np.empty((2, count), np.int64))
        kernel.judge(
            tables, swarms, NO_WEIGHTS if largest < by_bounds_below else weights, shorter_than - depth, stamps, children
        )
        if (done := np.flatnonzero(children.bounds == 0)).size:
            return Pass(_way_to(int(done[0]), trail), min(least, depth))
        is_hopeful = children.bounds < shorter_than - depth
        hopeful, too_far = np.flatnonzero(is_hopeful), children.bounds[~is_hopeful].min(initial=ENDLESS)
        chosen, left_out = kernel.choose(seen, children, hopeful[np.argsort(children.scores[hopeful])], width)
        least = min(least, depth + left_out, depth + int(too_far))
        if not chosen.size:
            return Pass(None, least)
        if children.scores[chosen[0]] < best_score:
            best_score, best_depth, best_child = children.scores[chosen[0]], depth, int(chosen[0])
        elif depth > best_depth + patience:
            return Pass(None, min(least, depth), _way_to(best_child, trail[: best_depth - 1]))
        sizes = children.sizes[chosen]
        following = Swarms(np.empty(sizes.sum() + 1, np.uint32), np.zeros(len(chosen) + 1, np.int64))
        kernel.made(tables, swarms, chosen, stamps, following)
        swarms, largest = following, sizes.max()
        trail.append(chosen.astype(np.int32))
    return Pass(None, min(least, shorter_than))


def _way_to(child: int, trail: list[NDArray[np.int32]]) -> str:
    moves = [MOVES[child & 3]]
    for chosen in reversed(trail):
        child = int(chosen[child >> 2])
        moves.append(MOVES[child & 3])
    return "".join(reversed(moves))
