"""The table of the boards that have been seen, compiled by numba."""

from typing import Any

import numpy as np

from psynth.compiling import cached, inlined, prefetch
from psynth.planning.boards.memory import Children, Ints, Shard

_LOW = (1 << 32) - 1
_AHEAD = 12  # how many boards ahead the table is prefetched

_kernel = cached(nogil=True, error_model="numpy")


@cached(nogil=True, _nrt=False, error_model="numpy")
def insert(shard: Shard, size: int, children: Children, rows: Ints, most: int) -> int:
    """Add those of these children that are new, until there are `most` boards. Returns how many there then are.

    A hash only finds the slot. Boards are compared word for word, so a collision never loses one.
    """
    slots, mask = shard.slots, len(shard.slots) - 1
    for i in range(len(rows)):
        prefetch(slots, children.hashes[rows[min(i + _AHEAD, len(rows) - 1)]] >> 32 & mask)
        row = rows[i]
        tag = children.hashes[row] >> 32
        slot, is_known = tag & mask, False
        while slots[slot] and not is_known:
            if slots[slot] >> 32 == tag:
                is_known = True
                for column in range(shard.words.shape[1]):
                    is_known &= shard.words[(slots[slot] & _LOW) - 1, column] == children.words[row, column]
            slot = slot + 1 & mask
        if not is_known:
            if size == most:
                break
            for column in range(shard.words.shape[1]):
                shard.words[size, column] = children.words[row, column]
            shard.parents[size], shard.moves[size] = children.parents[row] >> 2, children.parents[row] & 3
            size += 1
            slots[slot] = tag << 32 | size
    return size


@_kernel
def rows_of(hashes: Ints, shard: int, shards: int) -> Ints:
    rows, count = np.empty(len(hashes) + 1, np.int64), 0
    for row in range(len(hashes)):
        rows[count] = row
        count += (hashes[row] >> 8 & 0xFFFFFF) * shards >> 24 == shard
    return rows[:count]


@inlined
def _put(slots: Ints, entry: Any) -> None:
    slot = entry >> 32 & len(slots) - 1
    while slots[slot]:
        slot = slot + 1 & len(slots) - 1
    slots[slot] = entry


@_kernel
def double(slots: Ints) -> None:
    """Spread the entries of the lower half over the whole, in place. Those that may have wrapped round go last."""
    first_free = 0
    while slots[first_free]:
        first_free += 1
    wrapped = slots[:first_free].copy()
    slots[:first_free] = 0
    for slot in range(first_free, len(slots) // 2):
        entry, slots[slot] = slots[slot], 0
        if entry:
            _put(slots, entry)
    for entry in wrapped:
        _put(slots, entry)
