"""The boards seen so far. Each thread has a shard of its own, so none waits for another."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import TypeVar

import numpy as np

from psynth.model.geometry import MOVES
from psynth.planning.boards import hashing, kernel
from psynth.planning.boards.memory import NO_MOVE, Children, Ints, Shard
from psynth.planning.boards.puzzles import Packed

T = TypeVar("T")

_MOST_BOARDS, _FIRST_SLOTS, _FULLEST = 1 << 30, 1 << 8, 0.7


class Full(Exception):
    """The memory limit allows no more boards."""


class Store:
    """A board's number is its index times the number of shards, plus its shard. It starts with the first board."""

    def __init__(self, packed: Packed, shards: int, megabytes: int, pool: Executor) -> None:
        self._pool, self._bytes, self._each = pool, megabytes * 2**20 // shards, 8 * packed.words + 5
        self.shards, self.sizes = [self._empty(packed.words, shards) for _ in range(shards)], [0] * shards
        self.is_solved = kernel.pack(packed.puzzle, packed.start.copy(), packed.scratch(), start := packed.children(1))
        self.add([(start, 1)])
        self.shards[self.sizes.index(1)].moves[0] = NO_MOVE

    def _empty(self, words: int, shards: int) -> Shard:
        """An empty shard.

        Its pages take no memory until they are written. The slots are the start of a longer array, to grow into.
        """
        count = max(1, min(_MOST_BOARDS // shards, self._bytes // self._each))
        while True:
            try:
                lists = np.empty((count, words), np.int64), np.empty(count, np.uint32), np.empty(count, np.uint8)
                return Shard(*lists, np.zeros(max(_FIRST_SLOTS, 2 << count.bit_length()), np.int64)[:_FIRST_SLOTS])
            except MemoryError:
                count //= 2

    def __len__(self) -> int:
        return sum(self.sizes)

    def in_parallel(self, work: Callable[[int], T], is_much: bool) -> list[T]:
        """The results of doing the work for each shard."""
        return list((self._pool.map if is_much else map)(work, range(len(self.shards))))

    def add(self, batches: Iterable[tuple[Children, int]]) -> None:
        """Each batch has so many children."""
        batches = list(batches)

        def add_own(number: int) -> None:
            for children, count in batches:
                self.add_rows(number, children, hashing.rows_of(children.hashes[:count], number, len(self.shards)))

        self.in_parallel(add_own, sum(count for _, count in batches) > 2000)

    def add_rows(self, number: int, children: Children, rows: Ints, most_new: int = _MOST_BOARDS) -> None:
        shard, size = self.shards[number], self.sizes[number]
        most, slots = size + min(len(rows), most_new), len(shard.slots)
        while most > _FULLEST * slots:
            slots *= 2
        if most > len(shard.words) or (size and most * self._each + 8 * slots > self._bytes):
            raise Full
        while len(shard.slots) < slots:
            assert shard.slots.base is not None
            shard = self.shards[number] = shard._replace(slots=shard.slots.base[: 2 * len(shard.slots)])
            hashing.double(shard.slots)
        self.sizes[number] = hashing.insert(shard, size, children, rows, most)

    def way_to(self, child: int) -> str:
        """The moves to a child, given as four times its parent's number plus its move."""
        board, move, moves = child >> 2, child & 3, []
        while move != NO_MOVE:
            moves.append(MOVES[move])
            index, number = divmod(board, len(self.shards))
            board, move = int(self.shards[number].parents[index]), int(self.shards[number].moves[index])
        return "".join(reversed(moves))
