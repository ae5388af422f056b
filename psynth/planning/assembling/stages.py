"""One *stage* of a plan, compiled by numba: moves after which the body has a tile more, or once whole, is home.

A stage picks a tile and a site, and searches best first. It counts boards as alike if that tile and the body are in
the same places, and looks at only a few of each kind. So it costs little more than steering those two alone, while
the other tiles are moved exactly.
"""

from typing import Any

from psynth.compiling import cached, chance, part
from psynth.planning.assembling.boards import is_hopeful, is_new, pop, push, size_of
from psynth.planning.assembling.memory import FAR, MOST_BOARDS, NONE, SLOTS, Board, Scene, Work
from psynth.planning.assembling.moving import apart, bond, mark, spread, step
from psynth.planning.assembling.orders import can_finish, list_options, mixed

SOLVED, STUCK = -2, -1  # in place of the number of a board
_CROWDED = 4  # steps: two tiles that could bond are a risk when they are nearer than this
_SCALE = 16  # parts of a move, in a board's priority

_compiled = cached(nogil=True, _nrt=False, error_model="numpy")


@part
def _choose(scene: Scene, work: Work, board: Board) -> int:
    """A near tile, more or less, and a site that leaves a way to finish: as an option of `orders`, or NONE."""
    list_options(scene, work, 0, True)
    count, shift = work.options[0], board.at[board.anchor] - scene.site[board.anchor_site]
    for index in range(count):
        option = work.choice[index] = work.option[0, index]
        cell = min(scene.cells - 1, max(0, scene.site[option & 63] + shift))
        steps = apart(scene, board.at[option >> 6], board.at[board.anchor] if scene.is_wall[cell] else cell)
        steps = scene.distance[board.at[option >> 6]] + steps // 4 if scene.has_seed else steps
        work.rank[index] = (steps + 4) * chance(work.rng) ** -work.noise
    for _ in range(count):
        best = 0
        for index in range(count):
            best = index if work.rank[index] < work.rank[best] else best
        work.rank[best], tile, site = 1e300, work.choice[best] >> 6, work.choice[best] & 63
        source, work.source[tile], work.tile_at[site] = work.source[tile], NONE, tile
        can = can_finish(scene, work)
        work.source[tile], work.tile_at[site] = source, NONE
        if can:
            return 64 * tile + site
    return NONE


@part
def _estimate(scene: Scene, work: Work, board: Board, tile: int, site: int) -> float:
    """About how many moves the stage has left, and a little for each other tile's way, and for tiles that are close."""
    body, anchor = board.piece[board.anchor], board.at[board.anchor]
    if tile == NONE:
        steps = float(work.to_home[anchor])
    elif scene.has_seed:
        steps = float(min(work.to_site[board.at[tile]], FAR // 16 + scene.distance[board.at[tile]]))
    else:
        cell = min(scene.cells - 1, max(0, anchor + scene.site[site] - scene.site[board.anchor_site]))
        steps = (
            apart(scene, board.at[tile], anchor) + 2.0 if scene.is_wall[cell] else apart(scene, board.at[tile], cell)
        )
        steps += work.pull * scene.distance[board.at[tile]] + work.homing * scene.distance[anchor]
        steps += 2.0 * (work.to_home[anchor] == FAR)
    others = risk = 0
    for first in range(scene.tiles):
        if board.piece[first] != body and scene.distance[board.at[first]] < FAR:
            others += scene.distance[board.at[first]]
            for second in range(first if work.crowding else 0):
                gap = abs(board.at[first] - board.at[second]) + _CROWDED
                if gap < _CROWDED * scene.stride and scene.sticks[first, second] and board.piece[second] != body:
                    risk += max(0, _CROWDED - gap // scene.stride - abs(gap % scene.stride - _CROWDED))
    return work.greed * steps + work.others * others + work.crowding * risk


@part
def _may_visit(work: Work, board: Board, tile: int) -> bool:
    slot = mixed(int(board.at[board.anchor]) << 20 | board.at[board.anchor if tile == NONE else tile]) >> 20 & SLOTS - 1
    count = max(0, work.visited[slot] - 64 * work.round)
    work.visited[slot] = 64 * work.round + min(63, count + 1)
    return count < work.visits


@_compiled
def advance(scenes: Any, works: Any, boards: Any) -> int:
    """Run one stage from the first board. Returns the number of the one that ends the stage, or SOLVED, or STUCK."""
    scene, work, start = scenes[0], works[0], boards[0]
    bond(scene, start)
    if not is_hopeful(scene, work, start):
        return STUCK
    size, home, tile, site = size_of(scene, start, int(start.anchor)), scene.site[start.anchor_site], NONE, NONE
    if size == scene.sites and start.at[start.anchor] == home:
        return SOLVED
    if size < scene.sites:
        option = _choose(scene, work, start)
        if option == NONE:
            return STUCK
        tile, site = option >> 6, option & 63
    if scene.has_seed:
        spread(scene, work, work.to_site, site, tile, NONE)
    else:
        if tile != NONE:
            work.tile_at[site] = tile
        spread(scene, work, work.to_home, start.anchor_site, NONE, NONE)
    work.round += 1
    work.heap_size, start.depth, count = 0, 0, 1
    push(work, 0)
    while work.heap_size and count + 4 < min(work.most_boards, MOST_BOARDS):
        parent = pop(work) & MOST_BOARDS - 1
        board, found = boards[parent], STUCK
        if not _may_visit(work, board, tile):
            continue
        mark(scene, work, board, True)
        for move in range(4):
            boards[count] = boards[parent]
            child = boards[count]
            child.parent, child.move, child.depth = parent, move, board.depth + 1
            has_bonded = step(scene, work, board, move, child)
            if not is_new(scene, work, child):
                continue
            if has_bonded:
                bond(scene, child)
                has_grown = size_of(scene, child, int(child.anchor)) > size
                is_tile_spoilt = tile != NONE and not has_grown and size_of(scene, child, tile) > 1
                if is_tile_spoilt or not is_hopeful(scene, work, child):
                    continue
                found = count if has_grown else found
            if found == count or (tile == NONE and child.at[child.anchor] == home):
                found = count
                break
            priority = int(_SCALE * (child.depth + _estimate(scene, work, child, tile, site)))
            push(work, priority * MOST_BOARDS + count)
            count += 1
        mark(scene, work, board, False)
        if found != STUCK:
            return found
    return STUCK
