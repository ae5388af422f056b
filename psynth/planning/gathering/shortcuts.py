"""Shortening moves that gather a swarm, a stretch at a time."""

import random
from collections.abc import Callable

import numpy as np

from psynth.planning.gathering.beams import beam
from psynth.planning.gathering.maps import Map

# No one value does best on every map, so each try draws from these.
_STRETCHES, _WIDTHS, _POWERS = (8, 8, 16, 16, 32, 64), (4, 16, 64, 256), (0.5, 0.5, 1, 2, 3)
_MOST_CELLS = 200_000  # in all the swarms of one depth


def shortcut(board: Map, moves: str, rng: random.Random, is_stopped: Callable[[], bool]) -> str | None:
    """The moves with one stretch replaced by another that is no longer, if a beam finds one.

    The new stretch need not end in the old one's swarm. Any cells will do from which the rest of the moves finishes.
    """
    first = rng.randrange(len(moves))
    end = min(len(moves), first + rng.choice(_STRETCHES))
    swarm, finals = board.after(board.start, moves[:first]), board.finals(moves[end:])
    if board.must_merge:
        is_good = finals == finals[board.after(swarm, moves[first:end])[0]]
    else:
        is_good = board.tables.far[finals] == 0
    if is_good[swarm].all():
        return moves[:first] + moves[end:]
    tables = board.tables_for(np.flatnonzero(is_good))
    weights, width = tables.far.astype(np.float64) ** rng.choice(_POWERS), rng.choice(_WIDTHS)
    width = max(1, min(width, _MOST_CELLS // len(swarm)))
    stretch = beam(tables, swarm, weights, 0, width, end - first + 1, is_stopped).moves
    return stretch and moves[:first] + stretch + moves[end:]
