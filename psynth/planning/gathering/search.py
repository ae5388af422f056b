"""The fewest moves that gather a board's particles: beams of many kinds, each wider than the last."""

import random
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from threading import Event, Lock
from typing import NamedTuple

import numpy as np

from psynth.model.geometry import Box, Cell
from psynth.model.workspace import Piece, Rules, Workspace
from psynth.planning.gathering import ALWAYS_TABLED, MOST_CELLS_FOR_PAIRS
from psynth.planning.gathering.answers import Gathered, fewest_by_extent
from psynth.planning.gathering.beams import NO_WEIGHTS, beam
from psynth.planning.gathering.chasing import Order, chased, joined
from psynth.planning.gathering.kernel import ENDLESS, Cells
from psynth.planning.gathering.maps import BYTES_A_PAIR, SECONDS_A_PAIR, Map
from psynth.planning.gathering.shortcuts import shortcut
from psynth.planning.limits import Limits
from psynth.timing import clock

_FIRST_WIDTH, _MOST_SWARMS = 16, 8_000_000  # in all of a pass
_LONGEST_WITHOUT_A_PLAN = 256
_SCOUTING, _LONGEST_PASS = 0.2, 0.1  # as shares of the time
_SHORTCUTS, _SHORTCUTS_WITH_NO_TABLE = 0.4, 0.8  # of the time: its last part, which is for them
_SHORTCUT_CELLS_A_SECOND = 2000  # of the limit. Each try moves every cell, so a larger map would get too few
_MOVED_AT_ONCE = 30_000_000  # particles times moves, between two looks at the clock
_TABULATING = 0.15  # of the time: the most that the table of pairs may take
_BYTES_A_SWARM, _BYTES_A_CELL = 68, 20  # in a pass: for each swarm of every depth, and each cell of one depth
_SCOUTED_CELLS = 300_000  # the most in all the swarms of a narrow pass
_CHASING, _CHASES = 0.5, 16  # with no table: the share of the time for chases, and how many go from one place
_PATIENCE = (20, 200)  # moves: for which a beam with no table may stall, before two particles are joined by a chase
_SECONDS_A_CHECKED_MOVE, _SECONDS_A_CHECKED_CELL = 3e-6, 5e-6  # that are left for the verifier


class _Recipe(NamedTuple):
    """A swarm's score is the sum of its distances to the anchor, each to this power."""

    anchor: int
    power: float
    by_bounds_below: int


class _Search:
    def __init__(self, board: Map, limits: Limits) -> None:
        self._map, self._limits, self._rng = board, limits, random.Random(limits.seed)
        self.stop, self._lock = Event(), Lock()
        self.best: str | None = None
        self.lower_bound = 0
        self.budget = limits.budget(lambda: (self.best, self.lower_bound))
        self._bytes = limits.megabytes * 2**20 // 2 // limits.threads  # for one pass; the rest is for the tables
        self._scouted: list[tuple[int, _Recipe]] = []
        self._exact_width, self._moves_a_second = _FIRST_WIDTH, 0.0

    @property
    def seconds_left(self) -> float:
        """The time for searching, which leaves enough to verify the best moves."""
        checking = _SECONDS_A_CHECKED_MOVE * len(self.best or "") + _SECONDS_A_CHECKED_CELL * self._map.size
        return self.budget.seconds_left - checking

    @property
    def is_over(self) -> bool:
        return self.seconds_left <= 0 or self.lower_bound >= (ENDLESS if self.best is None else len(self.best))

    def _length(self) -> int:
        return _LONGEST_WITHOUT_A_PLAN if self.best is None else len(self.best)

    def _keep(self, moves: str | None) -> None:
        with self._lock:
            if moves is not None and (self.best is None or len(moves) < len(self.best)):
                self.best = moves

    def _swarm_after(self, moves: str) -> Cells | None:
        """The swarm after these moves, or None if it was stopped, as on the largest maps this takes seconds."""
        swarm = self._map.start
        while moves and not self.stop.is_set():
            count = _MOVED_AT_ONCE // len(swarm)
            swarm, moves = self._map.after(swarm, moves[:count]), moves[count:]
        return None if moves else swarm

    def prove(self) -> bool:
        """A pass by bounds alone, wider than the last. Returns whether a wider one would still fit in memory."""
        length, start, width = self._length(), self._map.start, self._exact_width
        moves, least, _ = beam(self._map.tables, start, NO_WEIGHTS, ENDLESS, width, length, self.stop.is_set)
        self._keep(moves)
        self._exact_width *= 4
        self.lower_bound = max(self.lower_bound, least)
        return 4 * width <= self._widest(self._length(), len(start))

    def _widest(self, length: int, size: int) -> int:
        """The widest pass that fits in memory, from a swarm of this size."""
        return max(1, min(_MOST_SWARMS // length, self._bytes // (_BYTES_A_SWARM * length + _BYTES_A_CELL * size // 2)))

    def _recipe(self) -> _Recipe:
        """The settings of the next beam: at first mostly new ones, and then the best so far, changed a little."""
        rng, board, is_scouting = self._rng, self._map, self._is_scouting()
        if len(self._scouted) < 4 or (is_scouting and rng.random() < 0.5):
            anchor = int(board.ends[rng.randrange(len(board.ends))])
            if len(board.ends) == board.size and rng.random() < 0.4:
                anchor = int((board.distances([anchor]) % ENDLESS).argmax())
            return _Recipe(anchor, rng.choice([1, 2, 2, 3, 4, 6]), rng.choice([0, 6, 12]))
        anchor, power, below = sorted(self._scouted)[int(min(len(self._scouted), 8) * rng.random() ** 2)][1]
        for _ in range(rng.choice([0, 8, 60]) * (len(board.ends) == board.size)):
            anchor = int(board.tables.nexts[rng.randrange(4), anchor])
        return _Recipe(anchor, min(12, power * 1.5 ** rng.uniform(-1, 1)), rng.choice([below, below, 0, 6, 12, 24]))

    def _is_scouting(self) -> bool:
        return self.seconds_left > (1 - _SCOUTING) * self._limits.seconds

    def improve(self) -> None:
        """Narrow passes rank the recipes. Then wide ones start afresh, or from some way into the best moves."""
        recipe, is_scouting, began = self._recipe(), self._is_scouting() or not self._scouted, clock()
        best, length, rng = self.best or "", self._length(), self._rng
        kept = "" if is_scouting or rng.random() < 0.3 else best[: int(len(best) * rng.random() * 0.9)]
        if (start := self._swarm_after(kept)) is None:
            return
        width = min(2 * _FIRST_WIDTH, max(1, _SCOUTED_CELLS // len(start)))
        if is_scouting:
            length += length // 4
        else:
            seconds = min(_LONGEST_PASS * self._limits.seconds, 0.8 * self.seconds_left)
            width = max(width, int(self._moves_a_second * seconds) // max(1, length - len(kept) // 2))
        width = min(width, self._widest(max(1, length - len(kept)), len(start)))
        moves = self._beamed(start, recipe, width, length - len(kept))
        self._keep(moves and kept + moves)
        if is_scouting:
            self._scouted.append((len(moves) if moves else length, recipe))
        if not kept:
            self._moves_a_second = width * min(length, len(moves or best)) / max(1e-3, clock() - began)

    def _beamed(self, swarm: Cells, recipe: _Recipe, width: int, shorter_than: int) -> str | None:
        """Moves that gather the swarm, from one beam search.

        With no table to go by a beam may stall. Then a chase takes it on, for a while or to the end.
        """
        board, is_stopped = self._map, self.stop.is_set
        weights = board.distances([recipe.anchor]).astype(np.float64) ** recipe.power
        if len(board.tables.pairs):
            return beam(board.tables, swarm, weights, recipe.by_bounds_below, width, shorter_than, is_stopped).moves
        moves, patience = "", self._rng.randint(*_PATIENCE)
        while len(moves) < shorter_than and not is_stopped():
            rest, _, furthest = beam(
                board.tables, swarm, weights, 0, width, shorter_than - len(moves), is_stopped, patience
            )
            if furthest is None:
                return rest and moves + rest
            swarm, moves = board.after(swarm, furthest), moves + furthest
            outlier = int(swarm[weights[swarm].argmax()])
            way = joined(board, swarm, outlier) if len(swarm) > 1 else chased(board, swarm).moves
            if not way:
                return None if way is None else moves
            swarm, moves = board.after(swarm, way), moves + way
            if not board.tables.far[swarm].any() and (len(swarm) == 1 or not board.must_merge):
                return moves
        return None

    def rechase(self) -> None:
        """Chases from some way into the best moves, by the distance from some cell, and each with its own beginning."""
        board, rng, best = self._map, self._rng, self.best or ""
        kept = best[: int(len(best) * rng.random())]
        if (start := self._swarm_after(kept)) is None:
            return
        ranks = board.distances([rng.randrange(board.size)])
        ranks = ranks if rng.random() < 2 / 3 else ENDLESS - ranks
        for _ in range(_CHASES):
            order = Order(ranks, [rng.random() for _ in range(rng.randrange(3))])
            most = ENDLESS if self.best is None else len(self.best) - len(kept)
            moves = chased(board, start, self.stop.is_set, order, most).moves
            self._keep(None if moves is None else kept + moves)

    def cut_short(self, moves: str) -> None:
        """One of the same length is taken too, since it may open the way to a shorter."""
        found = shortcut(self._map, moves, self._rng, self.stop.is_set)
        with self._lock:
            if found is not None and len(found) <= len(self.best or ""):
                self.best = found

    def work(self, number: int) -> None:
        can_prove, chasing = number == 0 and self._map.has_exact_keys, 0.0
        has_table = bool(len(self._map.tables.pairs))
        for_shortcuts = (_SHORTCUTS if has_table else _SHORTCUTS_WITH_NO_TABLE) * self._limits.seconds
        for_shortcuts *= self._map.size <= _SHORTCUT_CELLS_A_SECOND * self._limits.seconds
        for turn in count():
            if self.stop.is_set() or self.is_over:
                return
            if can_prove and (self._limits.threads > 1 or turn % 2 == 0):
                can_prove = self.prove()
            elif (best := self.best) and self.seconds_left < for_shortcuts:
                self.cut_short(best)
            elif not has_table and chasing <= _CHASING * self.budget.elapsed:
                began = clock()
                self.rechase()
                chasing += clock() - began
            else:
                self.improve()


def prime() -> None:
    for step in (False, True):
        tiny = Map(Workspace(Box(3, 1), frozenset(), pieces=(Piece(2, 0), Piece(0, 0)), rules=Rules(step)), {(0, 0)})
        chased(tiny, tiny.start)
    tiny.finals("l")
    tiny.tabulate()
    beam(tiny.tables, tiny.start, NO_WEIGHTS, 0, 1, 4, bool)  # two steps deep, so it calls all its loops


def _can_tabulate(board: Map, limits: Limits) -> bool:
    pairs, has_room = board.size**2, limits.megabytes * 2**20 // 2
    is_cheap = pairs * SECONDS_A_PAIR <= _TABULATING * limits.seconds and pairs * BYTES_A_PAIR <= has_room
    return board.size <= ALWAYS_TABLED or (is_cheap and board.size <= MOST_CELLS_FOR_PAIRS)


def searched(workspace: Workspace, region: set[Cell] | None, limits: Limits) -> Gathered:
    began, board = clock(), Map(workspace, region)
    search = _Search(board, limits.after_loading(began))
    if _can_tabulate(board, limits):
        board.tabulate()
    hardest, first, second = board.hardest_pair()
    if hardest == ENDLESS:
        return Gathered(None, None, (board.cell(first), board.cell(second)))
    search.lower_bound, budget, apart = max(hardest, fewest_by_extent(workspace, region)), search.budget, None
    with budget.stoppable():
        search.best, apart = chased(board, board.start, lambda: board.size > MOST_CELLS_FOR_PAIRS and budget.is_past())
    if apart and board.must_merge and max(apart) < len(board.start):
        return Gathered(None, None, (board.cell(apart[0]), board.cell(apart[1])))
    with ThreadPoolExecutor(limits.threads) as pool:
        threads = [pool.submit(search.work, number) for number in range(limits.threads)]
        budget.wait_for(threads, search.stop.set, lambda: search.is_over)
    is_impossible = search.best is None and search.lower_bound == ENDLESS
    return Gathered(search.best, None if is_impossible else search.lower_bound, None, budget.is_interrupted)
