"""One move of a board's pieces, compiled by numba."""

from typing import Any

import numpy as np

from psynth.compiling import cached, inlined, within
from psynth.planning.boards.memory import FAR, Ints, Puzzle, Scratch

_helper = cached(_nrt=False, error_model="numpy")
_u = np.uint64


@inlined
def _key(puzzle: Puzzle, place: Any, move: int) -> Any:
    """Rises along the move, lane by lane."""
    x, y = place & (1 << puzzle.x_bits) - 1, place >> puzzle.x_bits
    along, lane = (y, x) if move > 1 else (x, y)
    return (lane << 21) + (along if move & 1 else (1 << 20) - along)


@inlined
def stride_of(puzzle: Puzzle, move: int) -> int:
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
def tilt_particles(puzzle: Puzzle, scratch: Scratch, move: int) -> None:
    """Each falls short of the wall by the number of others between them. The two moves of an axis come in turn."""
    before, after, keys, stride = scratch.before, scratch.after, scratch.small, stride_of(puzzle, move)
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
def join(puzzle: Puzzle, places: Ints, is_joined: Ints) -> None:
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
def join_seeds(puzzle: Puzzle, places: Ints, is_joined: Ints) -> None:
    for piece in range(len(places)):
        is_joined[piece] = False
    for piece in puzzle.seeds:
        is_joined[piece] = True
    join(puzzle, places, is_joined)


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
def move_pieces(puzzle: Puzzle, scratch: Scratch, move: int) -> None:
    before, travel, keys, order, links = scratch.before, scratch.travel, scratch.keys, scratch.order, scratch.links
    cells, gone, here = puzzle.cells, (1 << puzzle.bits) - 1, 0
    count = 0 if len(puzzle.seeds) else _glue_links(puzzle, scratch, move)
    # At first `after` counts what a piece is made of and bonded to: only a lone particle fits through a port.
    for piece in range(len(before)):
        travel[piece], scratch.after[piece] = 1 if puzzle.is_step else FAR, 0
    if len(puzzle.seeds):
        join_seeds(puzzle, before, scratch.is_joined)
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
        scratch.after[piece] = gone if has_left else before[piece] + stride_of(puzzle, move) * travel[piece]
