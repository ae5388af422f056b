"""Breadth-first search for the shortest plan, and a beam search for any."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import cached_property
from itertools import count
from math import log

import numpy as np

from psynth.compiling import NEVER
from psynth.planning.boards import kernel
from psynth.planning.boards.memory import Children, Ints
from psynth.planning.boards.puzzles import NO_DISTANCES, Distances, Packed
from psynth.planning.boards.store import Store

# Threads wait for each other after every batch, so long ones pay; the beam's must be short enough to share out.
_BATCH_CELLS, _BEAM_BATCH_CELLS, _BATCH_CELLS_PER_MB = 2_400_000, 200_000, 2400
_BOARDS_BEFORE_PRUNING = 200_000
_FIRST_WIDTH, _FIRST_DEPTH, _PENALTY, _TIES = 256, 64, 2, 16
_HOPELESS, _HEAVIEST_GOAL = 10**11, 3
_ANY_DISTANCE = 1 << 39


def _batch(packed: Packed, cells: int) -> int:
    """How many boards a thread takes at once, for about the work of moving so many cells."""
    puzzle = packed.puzzle
    return max(1, cells // (8 + len(puzzle.cells) + len(puzzle.glues) + len(puzzle.covers) // 8))


class BreadthFirst:
    """A breadth-first search for the shortest plan.

    It can be stopped and taken up again. No plan has fewer than `fewest` moves, unless it is the one in hand.
    """

    def __init__(self, packed: Packed, jobs: int, megabytes: int, pool: Executor) -> None:
        self._packed, self._batch = packed, _batch(packed, min(_BATCH_CELLS, _BATCH_CELLS_PER_MB * megabytes // jobs))
        self._buffers = [(packed.scratch(), packed.children(4 * self._batch)) for _ in range(jobs)]
        self.store = Store(packed, jobs, megabytes, pool)
        self.fewest = int(not self.store.is_solved)
        self.plan: str | None = "" if self.store.is_solved else None
        self.is_over, self.has_pruned = self.store.is_solved, False
        self._next, self._ends, self._is_pruning = [0] * jobs, list(self.store.sizes), True
        self._layers = [1]  # the boards at each depth

    def advance(self, shorter_than: int | None) -> None:
        """Go on by one batch. Boards are dropped whose lower bound allows no plan at all, or none shorter than this."""
        store, puzzle, jobs = self.store, self._packed.puzzle, len(self._next)
        ranges = [(first, min(end, first + self._batch)) for first, end in zip(self._next, self._ends)]
        most = NEVER if shorter_than is None else shorter_than - 1 - self.fewest
        # Bounds cost time, so after a batch in which they dropped little they rest until the next depth.
        is_pruning = self._is_pruning and len(store) > _BOARDS_BEFORE_PRUNING
        bounds, self.has_pruned = self._packed.bounds if is_pruning else NO_DISTANCES, self.has_pruned or is_pruning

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
                sum(made for made, _ in outcomes) < 0.95 * (3 + puzzle.is_step - puzzle.is_simple) * boards
            )
        store.add((children, made) for (_, children), (made, _) in zip(self._buffers, outcomes))
        self._next = [end for _, end in ranges]
        if self._next == self._ends:
            self.is_over = self._ends == store.sizes or self.fewest + 1 == shorter_than
            self.fewest, self._ends, self._is_pruning = self.fewest + 1, list(store.sizes), True
            self._layers.append(len(store) - sum(self._layers))

    def is_hopeless(self, depth: int) -> bool:
        """Whether, growing as it does, it would have far too many boards by this depth. Only unit steps grow evenly."""
        puzzle, (*_, before, last) = self._packed.puzzle, (1, *self._layers)
        ahead = log(max(1, last)) + max(0, depth - self.fewest) * log(max(1, last / max(1, before)))
        return puzzle.is_step and min(ahead, len(self._packed.start) * log(puzzle.box.prod())) > log(_HOPELESS)


class Beam:
    """A beam search for any plan.

    At each depth it keeps the boards whose pieces are nearest their goals. Each pass is wider than the last.

    A pass with no plan to beat goes on for as long as it gets nearer, and weighs the goals in its own way.
    """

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

    def start_again(self) -> bool:
        """Start again from a narrow pass, once one was too wide for the memory.

        Returns False if that one was narrow.
        """
        was_wide, self._width, self._depth = self._width > _FIRST_WIDTH, _FIRST_WIDTH, _FIRST_DEPTH
        return was_wide

    def _weighted_guide(self) -> Distances:
        weights = self._rng.integers(1, _HEAVIEST_GOAL + 1, (len(self._guide), 1), np.uint32)
        return np.where(self._guide == NEVER, NEVER, np.minimum(self._guide * weights, NEVER - 1)).astype(np.uint16)

    def one_pass(self, shorter_than: int | None, megabytes: int, is_stopped: Callable[[], bool]) -> str | None:
        """Raises Full once it is too wide for the memory."""
        packed, width, batch = self._packed, self._width, _batch(self._packed, _BEAM_BATCH_CELLS)
        store, guide, first = Store(packed, 1, megabytes // 2, self._pool), self._guide, 0
        guide = self._weighted_guide() if shorter_than is None and self.seen else guide
        deepest, nearest = self._depth if shorter_than is None else shorter_than - 1, _ANY_DISTANCE

        def expand(start: int) -> tuple[Children, int]:
            boards = start, min(len(store), start + batch)
            children = packed.children(4 * (boards[1] - start) * (not is_stopped()))
            if not len(children.hashes):
                return children, -1
            made, winner = kernel.expand(
                packed.puzzle, store.shards[0], boards, (1, 0), packed.scratch(), guide, True, _ANY_DISTANCE, children
            )
            return Children(*(each[:made] for each in children)), winner

        found = None
        for depth in count():
            if is_stopped():
                return None
            if first == len(store) or depth == deepest:
                break
            outcomes, first = list(self._pool.map(expand, range(first, len(store), batch))), len(store)
            if winners := [int(children.parents[winner]) for children, winner in outcomes if winner >= 0]:
                found = store.way_to(winners[0])
                break
            children = Children(*map(np.concatenate, zip(*(children for children, _ in outcomes))))
            if shorter_than is None and len(guide) and children.scores.min(initial=nearest) < nearest:
                nearest, deepest = children.scores.min(), depth + self._depth
            store.add_rows(0, children, self._ranked(children.scores), width)
            self.seen += len(store) - first
        self._width, self._depth = 3 * width, 3 * self._depth // 2
        return found
