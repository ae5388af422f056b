"""The loops of gathering, compiled by numba. A *swarm* is a list of cell numbers, and `nexts[move, cell]` moves one."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import NEVER, cached

Ints = NDArray[np.int64]
Cells = NDArray[np.uint32]
Groups = NDArray[np.uint16]  # distances, with NEVER for none
Way = NDArray[np.uint8]  # the numbers of some moves

ENDLESS = 1 << 30  # moves: no number of them will do

_signed: Any = np.int64
_kernel = cached(nogil=True, error_model="numpy")
_helper = cached(nogil=True, _nrt=False, error_model="numpy")


class Moves(NamedTuple):
    """A map's moves, forward and backward.

    `sources[move, firsts[move, cell] : firsts[move, cell + 1]]` are the cells that the move takes to this one.
    """

    nexts: Cells
    firsts: NDArray[np.int32]
    sources: NDArray[np.int32]


class Tables(NamedTuple):
    nexts: Cells
    far: Cells  # [cell]: the fewest moves to a cell in which a particle may end
    pairs: Groups  # [a, b]: the fewest moves that gather those two; or empty, for a large board
    triples: Groups  # likewise, for a small one
    marks: Ints  # [cell]: two words; a swarm's key is their sum over its cells
    is_listed: bool  # whether a key is the sorted cells themselves instead
    must_merge: bool  # or else the particles need only all be in cells in which they may end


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
def reachable(everywhere: NDArray[np.int32], own: NDArray[np.int32]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The places that the particles can reach, their own first; and for each place its number among those, or -1."""
    places, numbers, count = np.empty(everywhere.shape[1], np.int32), np.full(everywhere.shape[1], -1, np.int32), 0
    for place in own:
        places[count], numbers[place], count = place, count, count + 1
    done = 0
    while done < count:
        for move in range(4):
            place = everywhere[move, places[done]]
            if numbers[place] < 0:
                places[count], numbers[place], count = place, count, count + 1
        done += 1
    return places[:count].copy(), numbers


@_kernel
def distances_to(moves: Moves, ends: Cells) -> Cells:
    size = moves.nexts.shape[1]
    distances, queue, head, tail = np.full(size, ENDLESS, np.uint32), np.empty(size, np.uint32), 0, 0
    for cell in ends:
        distances[cell], queue[tail], tail = 0, cell, tail + 1
    while head < tail:
        cell, head = queue[head], head + 1
        for move in range(4):
            for index in range(moves.firsts[move, cell], moves.firsts[move, cell + 1]):
                source = moves.sources[move, index]
                if distances[source] == ENDLESS:
                    distances[source], queue[tail], tail = distances[cell] + 1, source, tail + 1
    return distances


@_kernel
def spread(distances: Groups, moves: Moves, members: int) -> None:
    """Fill in the distances of all groups of 2 or 3 cells, given those at distance 0.

    A group's index has its cells as digits; only those whose last two digits are in order are queued.
    """
    size, firsts, sources = moves.nexts.shape[1], moves.firsts, moves.sources
    queue, head, tail = np.empty(len(distances) // 2 + len(distances) // size + 1, np.int32), 0, 0
    for index in range(len(distances)):
        if distances[index] == 0 and index // size % size <= index % size:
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
                for j in range(firsts[move, b], firsts[move, b + 1]):
                    second = sources[move, j]
                    for k in range(firsts[move, c], firsts[move, c + 1]):
                        third = sources[move, k]
                        low = min(second, third) * size + max(second, third)
                        if distances[high + low] == NEVER:
                            distances[high + low], queue[tail], tail = further, high + low, tail + 1
                            distances[high + max(second, third) * size + min(second, third)] = further


@_helper
def _moved(nexts: Cells, cells: Cells, first: int, end: int, stamps: Ints, out: Cells, at: int) -> int:
    """Write the swarm after the move from `at` on, and return where it ends. The last stamp counts the calls."""
    stamp = stamps[-1] = stamps[-1] + 1
    for i in range(np.uint64(first), np.uint64(end)):
        cell = nexts[cells[i]]
        out[np.uint64(at)] = cell
        at += stamps[cell] != stamp
        stamps[cell] = stamp
    return at


@_helper
def _bound(tables: Tables, swarm: Cells, size: int, enough: int) -> tuple[int, float]:
    """The most moves that any two or three of the swarm need, once known to be `enough`; and a finer measure."""
    most, spread = int(tables.must_merge and size > 1), 0.0
    for i in range(size):
        furthest = int(tables.far[swarm[i]])
        for j in range(size if len(tables.pairs) else 0):
            furthest = max(furthest, tables.pairs[swarm[i], swarm[j]])
        most, spread = max(most, furthest), spread + furthest
    for i in range(size if len(tables.triples) else 0):
        for j in range(i):
            if most >= enough:
                return most, 0.0
            for k in range(j):
                most = max(most, tables.triples[swarm[i], swarm[j], swarm[k]])
    return ENDLESS if most == NEVER and len(tables.pairs) else most, spread


@_kernel
def judge(
    tables: Tables, swarms: Swarms, weights: NDArray[np.float64], enough: int, stamps: Ints, children: Children
) -> None:
    """Score and bound the children of each swarm.

    With weights a child's score is its cells' sum, and its bound is a weak one. With none it goes by its bound.
    """
    swarm = np.empty(len(tables.far) + 1, np.uint32)
    for child in range(4 * (len(swarms.starts) - 1)):
        first, end = swarms.starts[child >> 2], swarms.starts[(child >> 2) + 1]
        size = _moved(tables.nexts[child & 3], swarms.cells, first, end, stamps, swarm, 0)
        low, high, score, bound = 0, 0, 0.0, int(tables.must_merge and size > 1)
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
        for i in range(0 if bound else size):
            bound = max(bound, tables.far[swarm[i]])
        if not len(weights):
            bound, spread = _bound(tables, swarm, size, enough)
            score = bound + 0.02 * spread + 0.2 * size
        children.keys[child, 0], children.keys[child, 1], children.sizes[child] = low, high, size
        children.scores[child], children.bounds[child] = score, bound


@_kernel
def choose(seen: Ints, children: Children, order: Ints, width: int) -> tuple[Ints, int]:
    """The first so many of these children that are new, and the least bound of the new ones that were left out."""
    chosen, count, least, mask = np.empty(min(width, len(order)), np.int64), 0, ENDLESS, len(seen) - 1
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
def made(tables: Tables, swarms: Swarms, chosen: Ints, stamps: Ints, result: Swarms) -> None:
    for number in range(len(chosen)):
        child = chosen[number]
        first, end, at = swarms.starts[child >> 2], swarms.starts[(child >> 2) + 1], result.starts[number]
        result.starts[number + 1] = _moved(tables.nexts[child & 3], swarms.cells, first, end, stamps, result.cells, at)


@_kernel
def after(nexts: Cells, swarm: Cells, way: Way) -> Cells:
    """A move at a time, with those that meet merged. Sorting the few that are left is quicker than stamps for them."""
    cells, size, is_few = swarm.copy(), len(swarm), 64 * len(swarm) < nexts.shape[1]
    cells = np.concatenate((cells, cells[:1]))
    stamps = np.zeros(1 if is_few else nexts.shape[1] + 1, np.int64)
    for move in way:
        if is_few:
            for i in range(size):
                cells[i] = nexts[move, cells[i]]
        else:
            size = _moved(nexts[move], cells, 0, size, stamps, cells, 0)
    return np.unique(cells[:size]) if is_few else cells[:size].copy()


@_kernel
def finals(nexts: Cells, way: Way) -> Cells:
    """Where the moves take each cell. Of two that meet, one is left behind, and ends wherever the other does."""
    size = nexts.shape[1]
    origins, ends = np.arange(size).astype(np.uint32), np.empty(size, np.uint32)
    stamps, holders, leaders = np.zeros(size, np.int32), np.empty(size, np.uint32), np.empty(size, np.uint32)
    cells, left_behind, count = origins.copy(), np.empty(size, np.uint32), size
    for turn in range(len(way)):
        kept = 0
        for i in range(count):
            cell = nexts[way[turn], cells[i]]
            if stamps[cell] > turn:
                leaders[origins[i]], left_behind[size - count + i - kept] = holders[cell], origins[i]
            else:
                stamps[cell], holders[cell], cells[kept], origins[kept] = turn + 1, origins[i], cell, origins[i]
                kept += 1
        count = kept
    for i in range(count):
        ends[origins[i]] = cells[i]
    for origin in left_behind[: size - count][::-1]:
        ends[origin] = ends[leaders[origin]]
    return ends


@_kernel
def chase(nexts: Cells, swarm: Cells, first: int, marks: Ints) -> Way:
    """Unit steps that join a particle to the nearest other; or none, if it can reach none. `marks` are left at -1.

    It takes a shortest way to where the other is, again and again. Their distance never grows, and while it stays
    the same the other is not held, and drifts the same way in each round; so it must fall.
    """
    queue, way, second = np.empty(nexts.shape[1], np.uint32), [np.uint8(0)][:0], -1
    while first != second:
        for cell in swarm if second < 0 else swarm[:0]:
            marks[cell] = -2
        marks[first if second < 0 else second] = -2
        marks[first], queue[0], head, tail, found = 4 * first, first, 0, 1, -1
        while head < tail and found < 0:
            for move in range(4):
                cell = nexts[move, queue[head]]
                if marks[cell] < 0:
                    found = cell if marks[cell] == -2 else found
                    marks[cell], queue[tail], tail = 4 * queue[head] + move, cell, tail + 1
            head += 1
        steps, at = [np.uint8(0)][:0], found
        while found >= 0 and at != first:
            steps.append(np.uint8(marks[at] & 3))
            at = marks[at] >> 2
        for index in range(tail):
            marks[queue[index]] = -1
        for cell in swarm if second < 0 else swarm[:0]:
            marks[cell] = -1
        if found < 0:
            break
        second = found
        while len(steps) and first != second:
            way.append(steps.pop())
            first, second = _signed(nexts[way[-1], first]), _signed(nexts[way[-1], second])
    return np.array(way)


@_kernel
def meet(nexts: Cells, first: int, second: int, most: int) -> tuple[Way, bool]:
    """The fewest moves that join two particles, among so many pairs of cells; or none, and whether that is all."""
    pairs, parents, seen, head = [first << 32 | second], [0], {first << 32 | second}, 0
    while head < len(pairs) < most:
        for move in range(4):
            a, b = _signed(nexts[move, pairs[head] >> 32]), _signed(nexts[move, pairs[head] & 0xFFFFFFFF])
            if a == b:
                way = [np.uint8(move)]
                while head:
                    way.append(np.uint8(parents[head] & 3))
                    head = parents[head] >> 2
                return np.array(way[::-1]), False
            pair = min(a, b) << 32 | max(a, b)
            if pair not in seen:
                seen.add(pair)
                pairs.append(pair)
                parents.append(4 * head + move)
        head += 1
    return np.empty(0, np.uint8), head == len(pairs)
