"""Breadth-first search for the shortest plan, and a beam search for any."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import cached_property

import numpy as np

from psynth.compiling import NEVER
from psynth.planning.boards import kernel
from psynth.planning.boards.kernel import Children, Ints
from psynth.planning.boards.puzzles import NO_DISTANCES, Distances, Packed
from psynth.planning.boards.store import Store

# Threads wait for each other after every batch, so long ones pay; the beam's must be short enough to share out.
_BATCH_CELLS, _BEAM_BATCH_CELLS, _BATCH_CELLS_PER_MB = 2_400_000, 200_000, 2400
_BOARDS_BEFORE_PRUNING = 200_000
_FIRST_WIDTH, _FIRST_DEPTH, _PENALTY, _TIES = 256, 64, 2, 16
_ANY_DISTANCE = 1 << 39


def _batch(packed: Packed, cells: int) -> int:
    """How many boards a thread takes at once, for about the work of moving so many cells."""
    puzzle = packed.puzzle
    return max(1, cells // (8 + len(puzzle.cells) + len(puzzle.glues) + len(puzzle.covers) // 8))


class BreadthFirst:
    """It can be stopped and taken up again. No plan has fewer than `fewest` moves, unless it is the one in hand."""

    def __init__(self, packed: Packed, jobs: int, megabytes: int, pool: Executor) -> None:
        self._packed, self._batch = packed, _batch(packed, min(_BATCH_CELLS, _BATCH_CELLS_PER_MB * megabytes // jobs))
        self._buffers = [(packed.scratch(), packed.children(4 * self._batch)) for _ in range(jobs)]
        self.store = Store(packed, jobs, megabytes, pool)
        self.fewest = int(not self.store.is_solved)
        self.plan: str | None = "" if self.store.is_solved else None
        self.is_over, self.has_pruned = self.store.is_solved, False
        self._next, self._ends, self._is_pruning = [0] * jobs, list(self.store.sizes), True

    @cached_property
    def _bounds(self) -> Distances:
        return self._packed.distances(penalty=0)

    def advance(self, shorter_than: int | None) -> None:
        """By one batch. Boards are dropped whose lower bound allows no plan at all, or none shorter than this."""
        store, puzzle, jobs = self.store, self._packed.puzzle, len(self._next)
        ranges = [(first, min(end, first + self._batch)) for first, end in zip(self._next, self._ends)]
        most = NEVER if shorter_than is None else shorter_than - 1 - self.fewest
        # Bounds cost time, so after a batch in which they dropped little they rest until the next depth.
        is_pruning = self._is_pruning and len(store) > _BOARDS_BEFORE_PRUNING
        bounds, self.has_pruned = self._bounds if is_pruning else NO_DISTANCES, self.has_pruned or is_pruning

        def expand(number: int) -> tuple[int, int]:
            scratch, children = self._buffers[number]
            return kernel.expand(
                puzzle, store.shards[number], ranges[number], (jobs, number), scratch, bounds, False, most, children
            )

        boards = sum(end - first for first, end in ranges)
        outcomes = store.in_parallel(expand, boards > self._batch // 128)
        for (_, children), (_, winner) in zip(self._buffers, outcomes):
            if winner >= 0:
                self.plan, self.is_over = store.way_to(int(children.parents[winner])), True
                return
        if is_pruning:
            self._is_pruning = (
                sum(count for count, _ in outcomes) < 0.95 * (3 + puzzle.is_step - puzzle.is_simple) * boards
            )
        store.add((children, count) for (_, children), (count, _) in zip(self._buffers, outcomes))
        self._next = [end for _, end in ranges]
        if self._next == self._ends:
            self.is_over = self._ends == store.sizes or self.fewest + 1 == shorter_than
            self.fewest, self._ends, self._is_pruning = self.fewest + 1, list(store.sizes), True


class Beam:
    """At each depth it keeps the boards whose pieces are nearest their goals. Each pass is wider than the last."""

    def __init__(self, packed: Packed, pool: Executor, seed: int) -> None:
        self._packed, self._pool, self._rng = packed, pool, np.random.default_rng(seed)
        self._width, self._depth = _FIRST_WIDTH, _FIRST_DEPTH
        self.seen = 0  # the boards kept, summed over the passes

    @cached_property
    def _guide(self) -> Distances:
        return self._packed.distances(_PENALTY)

    def _ranked(self, scores: Ints) -> Ints:
        """Nearest first, with ties in random order. Keys of 16 bits sort in linear time."""
        behind = np.minimum(scores - scores.min(initial=_ANY_DISTANCE), (1 << 16) // _TIES - 1).astype(np.uint16)
        return np.argsort(behind * _TIES + self._rng.integers(_TIES, size=len(scores), dtype=np.uint16), kind="stable")

    def one_pass(self, shorter_than: int | None, megabytes: int, is_stopped: Callable[[], bool]) -> str | None:
        """Raises Full once it is too wide for the memory."""
        packed, width, batch = self._packed, self._width, _batch(self._packed, _BEAM_BATCH_CELLS)
        store, guide, first = Store(packed, 1, megabytes // 2, self._pool), self._guide, 0
        deepest = self._depth if shorter_than is None else shorter_than - 1

        def expand(start: int) -> tuple[Children, int]:
            boards = start, min(len(store), start + batch)
            children = packed.children(4 * (boards[1] - start) * (not is_stopped()))
            if not len(children.hashes):
                return children, -1
            count, winner = kernel.expand(
                packed.puzzle, store.shards[0], boards, (1, 0), packed.scratch(), guide, True, _ANY_DISTANCE, children
            )
            return Children(*(each[:count] for each in children)), winner

        found = None
        for _ in range(deepest):
            if is_stopped():
                return None
            if first == len(store):
                break
            outcomes, first = list(self._pool.map(expand, range(first, len(store), batch))), len(store)
            if winners := [int(children.parents[winner]) for children, winner in outcomes if winner >= 0]:
                found = store.way_to(winners[0])
                break
            children = Children(*map(np.concatenate, zip(*(children for children, _ in outcomes))))
            store.add_rows(0, children, self._ranked(children.scores), width)
            self.seen += len(store) - first
        self._width, self._depth = 3 * width, 3 * self._depth // 2
        return found
