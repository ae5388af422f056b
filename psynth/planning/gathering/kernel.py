"""The loops of gathering, compiled by numba. A *swarm* is a list of cell numbers, and `nexts[move, cell]` moves one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import NEVER, cached

Ints = NDArray[np.int64]
Cells = NDArray[np.uint16]

_kernel = cached(nogil=True, error_model="numpy")
_helper = cached(nogil=True, _nrt=False, error_model="numpy")


class Tables(NamedTuple):
    nexts: Cells
    pairs: Cells  # [a, b]: the fewest moves that gather those two
    triples: Cells  # likewise, for a small board; or empty
    marks: Ints  # [cell]: two words; a swarm's key is their sum over its cells
    is_listed: bool  # whether a key is the sorted cells themselves instead


class Swarms(NamedTuple):
    cells: Cells
    starts: Ints


class Children(NamedTuple):
    """The child of a swarm by a move is at four times the swarm's number, plus the move."""

    keys: Ints
    scores: NDArray[np.float64]
    bounds: Ints
    sizes: Ints


@_kernel
def spread(distances: Cells, firsts: Ints, sources: Ints, size: int, members: int) -> None:
    """Fill in the distances of all groups of 1 to 3 cells, given those at distance 0.

    `sources[move, firsts[move, cell] : firsts[move, cell + 1]]` are the cells that the move takes to this one. A
    group's index has its cells as digits in base `size`; only those whose last two digits are in order are queued.
    """
    queue, head, tail = np.empty(len(distances) // (1 + (members > 1)) + len(distances) // size + 1, np.int32), 0, 0
    for index in range(len(distances)):
        if distances[index] == 0:
            queue[tail], tail = index, tail + 1
    while head < tail:
        index, head = queue[head], head + 1
        a, b, c, further = (
            index // size // size,
            index // size % size,
            index % size,
            min(NEVER - 1, distances[index] + 1),
        )
        for move in range(4):
            for i in range(firsts[move, a], firsts[move, a + 1]) if members > 2 else range(1):
                high = sources[move, i] * size * size if members > 2 else 0
                for j in range(firsts[move, b], firsts[move, b + 1]) if members > 1 else range(1):
                    second = sources[move, j] if members > 1 else 0
                    for k in range(firsts[move, c], firsts[move, c + 1]):
                        third = sources[move, k]
                        low = min(second, third) * size + max(second, third)
                        if distances[high + low] == NEVER:
                            distances[high + low], queue[tail], tail = further, high + low, tail + 1
                            if members > 1:
                                distances[high + max(second, third) * size + min(second, third)] = further


@_helper
def _moved(nexts: Cells, cells: Cells, first: int, end: int, stamps: Ints, stamp: int, out: Cells, at: int) -> int:
    """Write the swarm after the move from `at` on, and return where it ends."""
    for i in range(np.uint64(first), np.uint64(end)):
        cell = nexts[cells[i]]
        out[np.uint64(at)] = cell
        at += stamps[cell] != stamp
        stamps[cell] = stamp
    return at


@_helper
def _bound(tables: Tables, swarm: Cells, size: int, enough: int) -> tuple[int, float]:
    """The most moves that any two or three of the swarm need, once known to be `enough`; and a finer measure."""
    most, spread = 0, 0.0
    for i in range(size):
        furthest = 0
        for j in range(size):
            furthest = max(furthest, tables.pairs[swarm[i], swarm[j]])
        most, spread = max(most, furthest), spread + furthest
    for i in range(size if len(tables.triples) else 0):
        for j in range(i):
            if most >= enough:
                return most, 0.0
            for k in range(j):
                most = max(most, tables.triples[swarm[i], swarm[j], swarm[k]])
    return most, spread


@_kernel
def judge(tables: Tables, swarms: Swarms, weights: NDArray[np.float64], enough: int, children: Children) -> None:
    """With weights a child's score is its cells' sum. With none it goes by its bound, which is otherwise left at 0."""
    stamps, swarm = np.full(len(tables.pairs), -1, np.int64), np.empty(len(tables.pairs) + 1, np.uint16)
    for child in range(4 * (len(swarms.starts) - 1)):
        first, end = swarms.starts[child >> 2], swarms.starts[(child >> 2) + 1]
        size = _moved(tables.nexts[child & 3], swarms.cells, first, end, stamps, child, swarm, 0)
        low, high, score, bound = 0, 0, 0.0, 0
        for i in range(size):
            low, high = low + tables.marks[swarm[i], 0], high + tables.marks[swarm[i], 1]
            score += weights[swarm[i]] if len(weights) else 0.0
        if tables.is_listed:
            low = high = 0
            for i in range(size):
                rank = 0
                for j in range(size):
                    rank += swarm[j] < swarm[i]
                digit = int(swarm[i]) + 1 << 15 * (rank & 3)
                low, high = low + digit * (rank < 4), high + digit * (rank >= 4)
        if size == 1 or not len(weights):
            bound, spread = _bound(tables, swarm, size, enough)
            score = score if len(weights) else bound + 0.02 * spread + 0.2 * size
        children.keys[child, 0], children.keys[child, 1], children.sizes[child] = low, high, size
        children.scores[child], children.bounds[child] = score, bound


@_kernel
def choose(seen: Ints, children: Children, order: Ints, width: int) -> tuple[Ints, int]:
    """The first so many of these children that are new, and the least bound of the new ones that were left out."""
    chosen, count, least, mask = np.empty(min(width, len(order)), np.int64), 0, NEVER, len(seen) - 1
    for child in order:
        if count == width and children.bounds[child] >= least:
            continue
        low, high = children.keys[child, 0], children.keys[child, 1]
        mixed = (np.uint64(low) ^ np.uint64(high) * np.uint64(0xBF58476D1CE4E5B9)) * np.uint64(0x9E3779B97F4A7C15)
        slot = np.int64((mixed ^ mixed >> np.uint64(32)) * np.uint64(0x94D049BB133111EB) >> np.uint64(33)) & mask
        while (seen[slot, 0] or seen[slot, 1]) and (seen[slot, 0] != low or seen[slot, 1] != high):
            slot = slot + 1 & mask
        if seen[slot, 0] or seen[slot, 1]:
            continue
        if count == width:
            least = children.bounds[child]
        else:
            seen[slot, 0], seen[slot, 1], chosen[count], count = low, high, child, count + 1
    return chosen[:count], least


@_kernel
def made(tables: Tables, swarms: Swarms, chosen: Ints, result: Swarms) -> None:
    stamps = np.full(len(tables.pairs), -1, np.int64)
    for number in range(len(chosen)):
        child = chosen[number]
        first, end, at = swarms.starts[child >> 2], swarms.starts[(child >> 2) + 1], result.starts[number]
        result.starts[number + 1] = _moved(
            tables.nexts[child & 3], swarms.cells, first, end, stamps, number, result.cells, at
        )
