"""The planner's loops, compiled by numba.

A piece's *place* is the x of its corner, with its y above that in the same integer. A board is its pieces' places,
packed into words. Moves are numbered as in `geometry.MOVES`.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import NEVER, cached, inlined, prefetch, within

Ints = NDArray[np.int64]

NO_MOVE = 4  # what led to the first board
_FAR, _LOW = 1 << 40, (1 << 32) - 1
_AHEAD = 12  # how many boards ahead the table is prefetched

_kernel = cached(nogil=True, error_model="numpy")
_helper = cached(_nrt=False, error_model="numpy")
_u = np.uint64


class Puzzle(NamedTuple):
    x_bits: int
    bits: int  # of a place; with all of them set, the piece has left
    box: Ints
    is_step: bool
    bonds_in_passing: bool
    is_simple: bool  # a few particles, full tilts, no ports and no glues
    cells: Ints  # [cell]: its piece, and its offset as a place
    kinds: Ints  # the first and the end of each run of pieces that nothing tells apart
    glues: Ints  # [pair of faces that match]: a cell, the cell that it sticks to on its right or above, and the axis
    rooms: NDArray[np.int32]  # [move, place]: the free cells ahead; empty for a very large board
    walls: Ints  # [move]: the obstacles' sorted keys, for such a board
    ports: Ints  # [move - 2, x]: whether the edge is open there
    goals: Ints  # for each goal, where its rows in `covers` start
    covers: Ints  # a cell that may cover a goal, and the goal's place
    seeds: Ints  # the pieces that never move; if there are any, nothing bonds but to them
    whole: int  # the cells that the one piece on the goals must have, or 0 if any pieces will do


class Children(NamedTuple):
    words: Ints
    hashes: Ints
    parents: Ints  # four times the parent's number, plus the move
    scores: Ints


class Shard(NamedTuple):
    """The boards with some of the hashes, in the order found. A slot has 31 bits of a hash, and a board's index + 1."""

    words: Ints
    parents: NDArray[np.uint32]
    moves: NDArray[np.uint8]
    slots: Ints


class Scratch(NamedTuple):
    before: Ints
    after: Ints
    keys: Ints
    order: Ints
    travel: Ints
    links: Ints
    is_joined: Ints
    small: NDArray[np.int32]


@inlined
def _key(puzzle: Puzzle, place: Any, move: int) -> Any:
    """Rises along the move, lane by lane."""
    x, y = place & (1 << puzzle.x_bits) - 1, place >> puzzle.x_bits
    along, lane = (y, x) if move > 1 else (x, y)
    return (lane << 21) + (along if move & 1 else (1 << 20) - along)


@inlined
def _stride(puzzle: Puzzle, move: int) -> int:
    return (1 << puzzle.x_bits * (move >> 1)) * (2 * (move & 1) - 1)


@_helper
def _room(puzzle: Puzzle, place: int, move: int) -> int:
    if puzzle.rooms.shape[1]:
        return puzzle.rooms[move, place]
    key, low, high = _key(puzzle, place, move), 0, puzzle.walls.shape[1] - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if puzzle.walls[move, middle] < key else (low, middle)
    return min(puzzle.walls[move, low] - key - 1, _to_the_edge(puzzle, place, move))


@inlined
def _to_the_edge(puzzle: Puzzle, place: Any, move: int) -> Any:
    along = place >> puzzle.x_bits if move > 1 else place & (1 << puzzle.x_bits) - 1
    return puzzle.box[move >> 1] - 1 - along if move & 1 else along


@inlined
def _tilt_particles(puzzle: Puzzle, scratch: Scratch, move: int) -> None:
    """Each falls short of the wall by the number of others between them. The two moves of an axis come in turn."""
    before, after, keys, stride = scratch.before, scratch.after, scratch.small, _stride(puzzle, move)
    rooms, count, is_rising = puzzle.rooms[move], _u(len(before)), move & 1
    if not is_rising:
        x_bits, x_mask = puzzle.x_bits, (1 << puzzle.x_bits) - 1
        x_shift, y_shift = (15, 0) if move > 1 else (0, 15)
        for i in range(count):
            keys[i] = (before[i] & x_mask) << x_shift | before[i] >> x_bits << y_shift
    for i in range(count):
        room = rooms[_u(before[i])]
        first = np.int32(keys[i] + 1 if is_rising else keys[i] - room)
        ahead = within(keys, 0, first, room)
        for block in range(16, len(keys), 16):
            ahead += within(keys, block, first, room)
        after[i] = before[i] + stride * (room - ahead)


@_helper
def _sort(keys: Ints, order: Ints, count: int) -> None:
    gap = 1
    while 9 * gap < count:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            item, j = order[i], i
            while j >= gap and keys[order[j - gap]] > keys[item]:
                order[j] = order[j - gap]
                j -= gap
            order[j] = item
        gap //= 3


@inlined
def _link(links: Ints, count: int, follower: Any, leader: Any, gap: Any) -> int:
    links[count, 0], links[count, 1], links[count, 2] = follower, leader, gap
    return count + 1


@_helper
def _join(puzzle: Puzzle, places: Ints, is_joined: Ints) -> None:
    """Mark each piece whose glues hold it to one that is marked."""
    cells, gone, has_grown = puzzle.cells, (1 << puzzle.bits) - 1, True
    while has_grown:
        has_grown = False
        for pair in range(len(puzzle.glues)):
            first, second, axis = puzzle.glues[pair, 0], puzzle.glues[pair, 1], puzzle.glues[pair, 2]
            a, b = cells[first, 0], cells[second, 0]
            do_touch = places[a] + cells[first, 1] + (1 << puzzle.x_bits * axis) == places[b] + cells[second, 1]
            if do_touch and is_joined[a] != is_joined[b] and places[a] != gone and places[b] != gone:
                is_joined[a] = is_joined[b] = has_grown = True


@_helper
def _join_seeds(puzzle: Puzzle, places: Ints, is_joined: Ints) -> None:
    for piece in range(len(places)):
        is_joined[piece] = False
    for piece in puzzle.seeds:
        is_joined[piece] = True
    _join(puzzle, places, is_joined)


@_helper
def _is_one_piece(puzzle: Puzzle, places: Ints, is_joined: Ints) -> bool:
    """Of a board whose goals are covered: whether one body does that, and covers nothing else."""
    first = 0
    for row in range(puzzle.goals[1]):
        cell = puzzle.covers[row, 0]
        if places[puzzle.cells[cell, 0]] + puzzle.cells[cell, 1] == puzzle.covers[row, 1]:
            first = puzzle.cells[cell, 0]
    _join_seeds(puzzle, places, is_joined)
    may_bond = not len(puzzle.seeds) or is_joined[first]
    for piece in range(len(places)):
        is_joined[piece] = piece == first
    if may_bond:
        _join(puzzle, places, is_joined)
    size = covered = 0
    for cell in range(len(puzzle.cells)):
        size += is_joined[puzzle.cells[cell, 0]]
    for row in range(len(puzzle.covers)):
        piece, offset = puzzle.cells[puzzle.covers[row, 0], 0], puzzle.cells[puzzle.covers[row, 0], 1]
        covered += is_joined[piece] and places[piece] + offset == puzzle.covers[row, 1]
    return size == puzzle.whole and covered == len(puzzle.goals) - 1


@_helper
def _glue_links(puzzle: Puzzle, scratch: Scratch, move: int) -> int:
    """Pieces whose glues touch have bonded. One that bonds in passing stops beside its match."""
    before, cells, count, gone = scratch.before, puzzle.cells, 0, (1 << puzzle.bits) - 1
    for pair in range(len(puzzle.glues)):
        first, second, axis = puzzle.glues[pair, 0], puzzle.glues[pair, 1], puzzle.glues[pair, 2]
        a, b = cells[first, 0], cells[second, 0]
        if before[a] != gone and before[b] != gone:
            wanted = before[a] + cells[first, 1] + (1 << puzzle.x_bits * axis)
            gap = _key(puzzle, before[b] + cells[second, 1], move) - _key(puzzle, wanted, move)
            if not gap or (puzzle.bonds_in_passing and axis != move >> 1 and abs(gap) < 1 << 20):
                count = _link(scratch.links, count, a, b, gap) if gap >= 0 else count
                count = _link(scratch.links, count, b, a, -gap) if gap <= 0 else count
    return count


@_helper
def _move_pieces(puzzle: Puzzle, scratch: Scratch, move: int) -> None:
    before, travel, keys, order, links = scratch.before, scratch.travel, scratch.keys, scratch.order, scratch.links
    cells, gone, here = puzzle.cells, (1 << puzzle.bits) - 1, 0
    count = 0 if len(puzzle.seeds) else _glue_links(puzzle, scratch, move)
    # At first `after` counts what a piece is made of and bonded to: only a lone particle fits through a port.
    for piece in range(len(before)):
        travel[piece], scratch.after[piece] = 1 if puzzle.is_step else _FAR, 0
    if len(puzzle.seeds):
        _join_seeds(puzzle, before, scratch.is_joined)
        for piece in range(len(before)):
            travel[piece] *= 1 - scratch.is_joined[piece]
    for link in range(count):
        scratch.after[links[link, 0]] += links[link, 2] == 0
    for cell in range(len(cells)):
        scratch.after[cells[cell, 0]] += 1
    for cell in range(len(cells)):
        piece = cells[cell, 0]
        if before[piece] != gone:
            place = before[piece] + cells[cell, 1]
            keys[cell], order[here], room = _key(puzzle, place, move), cell, _room(puzzle, place, move)
            is_open = move > 1 and puzzle.ports[move - 2, place & (1 << puzzle.x_bits) - 1] != 0
            if not (is_open and scratch.after[piece] == 1 and room == _to_the_edge(puzzle, place, move)):
                travel[piece] = min(travel[piece], room)
            here += 1
    _sort(keys, order, here)
    for i in range(here - 1, 0, -1):
        if keys[order[i]] >> 21 == keys[order[i - 1]] >> 21:
            gap = keys[order[i]] - keys[order[i - 1]] - 1
            count = _link(links, count, cells[order[i - 1], 0], cells[order[i], 0], gap)
    has_changed = True
    while has_changed:
        has_changed = False
        for link in range(count):
            if travel[links[link, 1]] + links[link, 2] < travel[links[link, 0]]:
                travel[links[link, 0]], has_changed = travel[links[link, 1]] + links[link, 2], True
    for piece in range(len(before)):
        has_left = before[piece] == gone or travel[piece] > _to_the_edge(puzzle, before[piece], move)
        scratch.after[piece] = gone if has_left else before[piece] + _stride(puzzle, move) * travel[piece]


@inlined
def _is_solved(puzzle: Puzzle, places: Ints, is_joined: Ints) -> bool:
    for goal in range(len(puzzle.goals) - 1):
        is_covered = False
        for row in range(puzzle.goals[goal], puzzle.goals[goal + 1]):
            cell = puzzle.covers[row, 0]
            is_covered |= places[puzzle.cells[cell, 0]] + puzzle.cells[cell, 1] == puzzle.covers[row, 1]
        if not is_covered:
            return False
    return not puzzle.whole or _is_one_piece(puzzle, places, is_joined)


@_helper
def _distance(puzzle: Puzzle, places: Ints, distances: NDArray[np.uint16], is_summed: bool) -> int:
    """Over the goals, the greatest or the sum of the distances of the nearest cell that may cover it.

    *Pruning by distance*: with no penalty, `spread` lets a cell stop wherever any crowd could stop it, so the greatest
    is a lower bound on the moves that are left. The sum is no bound, and only steers the beam.
    """
    total = 0
    for goal in range(len(distances)):
        nearest = NEVER
        for row in range(puzzle.goals[goal], puzzle.goals[goal + 1]):
            cell = puzzle.covers[row, 0]
            if places[puzzle.cells[cell, 0]] != (1 << puzzle.bits) - 1:
                nearest = min(nearest, distances[goal, places[puzzle.cells[cell, 0]] + puzzle.cells[cell, 1]])
        if nearest == NEVER:
            return _FAR
        total = total + nearest if is_summed else max(total, nearest)
    return total


@inlined
def _pack(puzzle: Puzzle, places: Ints, children: Children, row: int) -> None:
    """*Like pieces are sorted*, so boards that differ only by a swap of them are one. No goal can tell them apart."""
    for kind in range(len(puzzle.kinds)):
        for i in range(puzzle.kinds[kind, 0] + 1, puzzle.kinds[kind, 1]):
            place, j = places[i], i
            while j > puzzle.kinds[kind, 0] and places[j - 1] > place:
                places[j] = places[j - 1]
                j -= 1
            places[j] = place
    mixed, each = _u(0), 63 // puzzle.bits
    for column in range(children.words.shape[1]):
        word = 0
        for i in range(min(each, len(places) - column * each)):
            word |= places[_u(column * each + i)] << i * puzzle.bits
        children.words[row, column] = word
        mixed = (mixed ^ _u(word)) * _u(0x9E3779B97F4A7C15)
        mixed ^= mixed >> _u(29)
    children.hashes[row] = np.int64(mixed * _u(0xBF58476D1CE4E5B9) >> _u(1))


@inlined
def _is_redundant(puzzle: Puzzle, move: int, last_move: Any) -> bool:
    """*Pruning by the last move*: whether the child is known already. "Shortest" and "impossible" both rest on it.

    The board came from its parent by `last_move`, and that tilt again moves nothing. Lone particles also keep their
    lane and their order in it, so the opposite tilt packs them as it would have packed the parent's, and that child
    of the parent was made a depth sooner. Neither holds for unit steps, and the second fails for larger pieces, ports
    and glues.
    """
    is_repeat, is_reverse = move == last_move, move ^ 1 == last_move
    return not puzzle.is_step and (is_repeat or (is_reverse and puzzle.is_simple))


@cached(nogil=True, _nrt=False, error_model="numpy")
def pack(puzzle: Puzzle, places: Ints, scratch: Scratch, children: Children) -> bool:
    """Make the first child of these places. Returns whether they cover the goals."""
    _pack(puzzle, places, children, 0)
    return _is_solved(puzzle, places, scratch.is_joined)


@cached(nogil=True, _nrt=False, error_model="numpy")
def expand(
    puzzle: Puzzle, shard: Shard, boards: tuple[int, int], numbering: tuple[int, int], scratch: Scratch,
    distances: NDArray[np.uint16], is_summed: bool, most: int, children: Children,
) -> tuple[int, int]:  # fmt: skip
    """Make the children of a range of boards, but for those whose distance is more than `most`.

    A board's number is its index times the first of `numbering`, plus the second. Returns how many there are, and the
    row of one that covers the goals, or -1.
    """
    count, each, before = 0, 63 // puzzle.bits, scratch.before
    for board in range(boards[0], boards[1]):
        for column in range(shard.words.shape[1]):
            word = shard.words[board, column]
            for i in range(min(each, len(before) - column * each)):
                before[_u(column * each + i)] = word >> i * puzzle.bits & (1 << puzzle.bits) - 1
        for move in range(4):
            if _is_redundant(puzzle, move, shard.moves[board]):
                continue
            if puzzle.is_simple:
                _tilt_particles(puzzle, scratch, move)
            else:
                _move_pieces(puzzle, scratch, move)
            _pack(puzzle, scratch.after, children, count)
            children.parents[count] = 4 * (board * numbering[0] + numbering[1]) + move
            if _is_solved(puzzle, scratch.after, scratch.is_joined):
                return count + 1, count
            children.scores[count] = _distance(puzzle, scratch.after, distances, is_summed) if len(distances) else 0
            count += children.scores[count] <= most
    return count, -1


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


@_kernel
def spread(puzzle: Puzzle, goal: int, crowd: int, penalty: int, distances: NDArray[np.uint16]) -> None:
    """The moves from each place to the goal, for a cell that others can stop up to `crowd` cells short of a wall.

    Such a stop costs up to twice the penalty more.
    """
    queue, is_queued = np.empty(len(distances) + 1, np.int64), np.zeros(len(distances), np.bool_)
    distances[goal], queue[0], head, tail = 0, goal, 0, 1
    while head != tail:
        end = queue[head]
        head, is_queued[end] = (head + 1) % len(queue), False
        for move in range(4):
            short = 0 if puzzle.is_step else puzzle.rooms[move, end]
            cost = min(NEVER - 1, distances[end] + 1 + penalty * min(short, 2))
            behind = min(puzzle.rooms[move ^ 1, end], 1 if puzzle.is_step else _FAR) * (short <= crowd)
            for back in range(1, behind + 1):
                start = end - back * _stride(puzzle, move)
                if cost < distances[start]:
                    distances[start] = cost
                    if not is_queued[start]:
                        queue[tail], is_queued[start], tail = start, True, (tail + 1) % len(queue)
