"""The fewest moves that gather a board's particles: beams of many kinds, each wider than the last."""

import random
import time
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from itertools import count
from threading import Event
from typing import NamedTuple

import numpy as np

from psynth.compiling import NEVER
from psynth.model.geometry import Box, Cell
from psynth.model.workspace import Piece, Rules, Workspace
from psynth.planning.gathering.beams import NO_WEIGHTS, beam
from psynth.planning.gathering.maps import Map
from psynth.planning.shortest import Limits, Standing

_FIRST_WIDTH, _MOST_SWARMS = 16, 8_000_000  # in all of a pass
_LONGEST_WITHOUT_A_PLAN, _TICK = 256, 0.1
_SCOUTING, _LONGEST_PASS = 0.25, 0.1  # as shares of the time


class Gathered(NamedTuple):
    """A `lower_bound` of NEVER says that no moves will do. `apart` has two particles that can never meet, if any."""

    moves: str | None
    lower_bound: int
    apart: tuple[Cell, Cell] | None = None
    is_interrupted: bool = False


class _Recipe(NamedTuple):
    """A swarm's score is the sum of its distances to the anchor, each to this power."""

    anchor: int
    power: float
    by_bounds_below: int


class _Search:
    def __init__(self, board: Map, limits: Limits, lower_bound: int, started: float) -> None:
        self._map, self._limits, self._rng = board, limits, random.Random(limits.seed)
        self._started, self.stop = started, Event()
        self.best, self.lower_bound = board.chased(), lower_bound
        self._scouted: list[tuple[int, _Recipe]] = []
        self._exact_width, self._moves_a_second = _FIRST_WIDTH, 0.0

    @property
    def seconds_left(self) -> float:
        return self._started + self._limits.seconds - time.monotonic()

    @property
    def is_over(self) -> bool:
        return self.seconds_left <= 0 or self.lower_bound >= (NEVER if self.best is None else len(self.best))

    def _length(self) -> int:
        return _LONGEST_WITHOUT_A_PLAN if self.best is None else min(NEVER - 1, len(self.best))

    def _keep(self, moves: str | None) -> None:
        if moves is not None and (self.best is None or len(moves) < len(self.best)):
            self.best = moves

    def prove(self) -> bool:
        """A pass by bounds alone, wider than the last. Returns whether a wider one would still fit in memory."""
        length, start, width = self._length(), self._map.start, self._exact_width
        moves, least = beam(self._map.tables, start, NO_WEIGHTS, NEVER, width, length, self.stop.is_set)
        self._keep(moves)
        self._exact_width *= 4
        self.lower_bound = max(self.lower_bound, least)
        return 4 * width * self._length() <= _MOST_SWARMS

    def _recipe(self) -> _Recipe:
        """At first mostly new ones, and then the best so far, changed a little."""
        rng, board, is_scouting = self._rng, self._map, self._is_scouting()
        if len(self._scouted) < 4 or (is_scouting and rng.random() < 0.5):
            anchor = rng.choice(board.ends)
            far = board.distances([anchor], 1).astype(np.int64) % NEVER
            anchor = int(far.argmax()) if len(board.ends) > 1 and rng.random() < 0.4 else anchor
            return _Recipe(anchor, rng.choice([1, 2, 2, 3, 4, 6]), rng.choice([0, 6, 12]))
        anchor, power, below = sorted(self._scouted)[int(min(len(self._scouted), 8) * rng.random() ** 2)][1]
        for _ in range(rng.choice([0, 8, 60]) * (len(board.ends) > 1)):
            anchor = int(board.tables.nexts[rng.randrange(4), anchor])
        return _Recipe(anchor, min(12, power * 1.5 ** rng.uniform(-1, 1)), rng.choice([below, below, 0, 6, 12, 24]))

    def _is_scouting(self) -> bool:
        return self.seconds_left > (1 - _SCOUTING) * self._limits.seconds

    def improve(self) -> None:
        """Narrow passes rank the recipes. Then wide ones start afresh, or from some way into the best moves."""
        recipe, is_scouting, began = self._recipe(), self._is_scouting() or not self._scouted, time.monotonic()
        best, length, rng = self.best or "", self._length(), self._rng
        kept = "" if is_scouting or rng.random() < 0.3 else best[: int(len(best) * rng.random() * 0.9)]
        width = 2 * _FIRST_WIDTH
        if is_scouting:
            length += length // 4
        else:
            seconds = min(_LONGEST_PASS * self._limits.seconds, 0.8 * self.seconds_left)
            width = max(
                width, min(int(self._moves_a_second * seconds), _MOST_SWARMS) // max(1, length - len(kept) // 2)
            )
        weights = self._map.distances([recipe.anchor], 1).astype(np.float64) ** recipe.power
        start = self._map.after(self._map.start, kept)
        moves, _ = beam(
            self._map.tables, start, weights, recipe.by_bounds_below, width, length - len(kept), self.stop.is_set
        )
        self._keep(moves and kept + moves)
        if is_scouting:
            self._scouted.append((len(moves) if moves else length, recipe))
        if not kept:
            self._moves_a_second = width * length / max(1e-3, time.monotonic() - began)

    def work(self, number: int) -> None:
        can_prove = number == 0 and self._map.has_exact_keys
        for turn in count():
            if self.stop.is_set() or self.is_over:
                return
            if can_prove and (self._limits.threads > 1 or turn % 2 == 0):
                can_prove = self.prove()
            else:
                self.improve()


def gathered(workspace: Workspace, target: Cell | None, limits: Limits) -> Gathered:
    """The workspace has its particles and its rules. The clock starts once the kernel is compiled."""
    tiny = Map(Workspace(Box(3, 1), frozenset(), pieces=(Piece(2, 0),), rules=Rules(step=True)), (0, 0))
    beam(tiny.tables, tiny.start, NO_WEIGHTS, 0, 1, 4, bool)
    started, board = time.monotonic(), Map(workspace, target)
    hardest, *pair = board.hardest_pair()
    if hardest == NEVER:
        return Gathered(None, NEVER, (pair[0], pair[1]))
    search, is_interrupted = _Search(board, limits, hardest, started), False
    with ThreadPoolExecutor(limits.threads) as pool:
        tasks = [pool.submit(search.work, number) for number in range(limits.threads)]
        try:
            while not (wait(tasks, _TICK, FIRST_COMPLETED).done or search.is_over):
                if limits.progress:
                    best = None if search.best is None else len(search.best)
                    limits.progress(Standing(best, search.lower_bound, max(0.0, search.seconds_left)))
        except KeyboardInterrupt:
            is_interrupted = True
        finally:
            search.stop.set()
    for task in tasks:
        task.result()
    return Gathered(search.best, search.lower_bound, None, is_interrupted)
