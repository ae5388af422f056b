"""A board's children, and how far each is from the goals, compiled by numba."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import NEVER, cached, inlined
from psynth.planning.boards.memory import FAR, Children, Ints, Puzzle, Scratch, Shard
from psynth.planning.boards.moving import join, join_seeds, move_pieces, stride_of, tilt_particles

_kernel = cached(nogil=True, error_model="numpy")
_helper = cached(_nrt=False, error_model="numpy")
_u = np.uint64


@_helper
def _is_one_piece(puzzle: Puzzle, places: Ints, is_joined: Ints) -> bool:
    """Whether one body covers the goals, and nothing else, on a board whose goals are covered."""
    first = 0
    for row in range(puzzle.goals[1]):
        cell = puzzle.covers[row, 0]
        if places[puzzle.cells[cell, 0]] + puzzle.cells[cell, 1] == puzzle.covers[row, 1]:
            first = puzzle.cells[cell, 0]
    join_seeds(puzzle, places, is_joined)
    may_bond = not len(puzzle.seeds) or is_joined[first]
    for piece in range(len(places)):
        is_joined[piece] = piece == first
    if may_bond:
        join(puzzle, places, is_joined)
    size = covered = 0
    for cell in range(len(puzzle.cells)):
        size += is_joined[puzzle.cells[cell, 0]]
    for row in range(len(puzzle.covers)):
        piece, offset = puzzle.cells[puzzle.covers[row, 0], 0], puzzle.cells[puzzle.covers[row, 0], 1]
        covered += is_joined[piece] and places[piece] + offset == puzzle.covers[row, 1]
    return size == puzzle.whole and covered == len(puzzle.goals) - 1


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
            return FAR
        total = total + nearest if is_summed else max(total, nearest)
    return total


@inlined
def _sort_run(places: Ints, first: Any, end: Any) -> None:
    """Shell's sort, which for a few pieces is one pass of insertion."""
    gap = 1
    while 32 * gap < end - first:
        gap = 3 * gap + 1
    while gap:
        for i in range(first + gap, end):
            place, j = places[i], i
            while j >= first + gap and places[j - gap] > place:
                places[j] = places[j - gap]
                j -= gap
            places[j] = place
        gap //= 3


@inlined
def _pack(puzzle: Puzzle, places: Ints, children: Children, row: int) -> None:
    """*Like pieces are sorted*, so boards that differ only by a swap of them are one. No goal can tell them apart."""
    for kind in range(len(puzzle.kinds)):
        _sort_run(places, puzzle.kinds[kind, 0], puzzle.kinds[kind, 1])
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
                tilt_particles(puzzle, scratch, move)
            else:
                move_pieces(puzzle, scratch, move)
            _pack(puzzle, scratch.after, children, count)
            children.parents[count] = 4 * (board * numbering[0] + numbering[1]) + move
            if _is_solved(puzzle, scratch.after, scratch.is_joined):
                return count + 1, count
            children.scores[count] = _distance(puzzle, scratch.after, distances, is_summed) if len(distances) else 0
            count += children.scores[count] <= most
    return count, -1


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
            behind = min(puzzle.rooms[move ^ 1, end], 1 if puzzle.is_step else FAR) * (short <= crowd)
            for back in range(1, behind + 1):
                start = end - back * stride_of(puzzle, move)
                if cost < distances[start]:
                    distances[start] = cost
                    if not is_queued[start]:
                        queue[tail], is_queued[start], tail = start, True, (tail + 1) % len(queue)
