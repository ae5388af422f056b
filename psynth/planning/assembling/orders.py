"""Whether the body can still be finished: an order in which free tiles reach their sites, and stick nowhere before.

This steers the search, and proves nothing. Real tiles can do more, such as bonding several at once.
"""

from psynth.compiling import ones, part, random_below, small_part
from psynth.planning.assembling.memory import FAR, NONE, SLOTS, Board, Scene, Work

_GOLDEN = 0x9E3779B97F4A7C15 - (1 << 64)


@small_part
def mixed(value: int) -> int:
    value = (value ^ value >> 29) * _GOLDEN
    return (value ^ value >> 32) * _GOLDEN


@part
def below(work: Work, limit: int) -> int:
    return random_below(work.rng, limit)


@part
def is_sticky(scene: Scene, work: Work, tile: int, node: int) -> bool:
    for move in range(4):
        site = scene.beside[node, move]
        if site != NONE and work.tile_at[site] != NONE and scene.sticks[tile, work.tile_at[site]] >> move & 1:
            return True
    return False


@part
def _flood(scene: Scene, work: Work, tile: int) -> int:
    """Queue the nodes that it can reach, with those in which it would stick as their complements. Returns how many."""
    work.marks += 1
    work.node_queue[0], work.node_mark[work.source[tile]] = work.source[tile], work.marks
    done, count = 0, 1
    while done < count:
        node, done = work.node_queue[done], done + 1
        for link in range(scene.first_link[node], scene.first_link[node + 1]) if node >= 0 else range(0, 0):
            other = scene.link[link]
            if work.node_mark[other] != work.marks and (other >= scene.sites or work.tile_at[other] == NONE):
                work.node_mark[other] = work.marks
                work.node_queue[count] = ~other if is_sticky(scene, work, tile, other) else other
                count += 1
    return count


@part
def read_board(scene: Scene, work: Work, board: Board) -> bool:
    """Set `tile_at` and `source`. Returns whether the body lies within the target."""
    body, shift = board.piece[board.anchor], scene.site[board.anchor_site] - board.at[board.anchor]
    for site in range(scene.sites):
        work.tile_at[site] = NONE
    for tile in range(scene.tiles):
        is_near = scene.distance[board.at[tile]] < FAR
        work.source[tile] = scene.node_of[board.at[tile]] if is_near and board.piece[tile] != body else NONE
        if board.piece[tile] == body:
            cell = board.at[tile] + shift
            if not 0 <= cell < scene.cells or scene.site_of[cell] == NONE:
                return False
            work.tile_at[scene.site_of[cell]] = tile
    for tile in range(scene.tiles):
        if board.piece[tile] != tile:
            work.source[tile] = work.source[board.piece[tile]] = NONE
    for tile in range(scene.tiles):
        # One that is among the sites can get out of the way first.
        if work.source[tile] != NONE and not scene.is_region[work.source[tile]]:
            for index in range(_flood(scene, work, tile) - 1, -1, -1):
                if work.node_queue[index] >= 0 and scene.is_region[work.node_queue[index]]:
                    work.source[tile] = work.node_queue[index]
    return True


@part
def list_options(scene: Scene, work: Work, depth: int, of_every_tile: bool) -> None:
    """Each free tile with each site at which it can stick now. There are none if an empty site is out of reach."""
    count = reached = empty = free = 0
    for tile in range(scene.tiles):
        is_new = work.source[tile] != NONE
        free += is_new
        for other in range(scene.kind[tile], 0 if of_every_tile else tile):
            is_new &= scene.kind[other] != scene.kind[tile] or work.source[other] != work.source[tile]
        for index in range(_flood(scene, work, tile) if is_new else 0):
            node = work.node_queue[index]
            if 0 <= ~node < scene.sites:
                work.option[depth, count] = 64 * tile + ~node
                count += 1
            reached |= 1 << max(node, ~node) if max(node, ~node) < scene.sites else 0
    for site in range(scene.sites):
        empty |= int(work.tile_at[site] == NONE) << site
    work.options[depth] = 0 if empty & ~reached or free < ones(empty) else count


@part
def _key(scene: Scene, work: Work) -> int:
    """A hash of the body. It is even."""
    key = 0
    for site in range(scene.sites):
        key += mixed(64 * scene.kind[work.tile_at[site]] + site + 1) if work.tile_at[site] != NONE else 0
    for tile in range(scene.tiles):
        key += mixed(-64 * work.source[tile] - scene.kind[tile] - 1) if work.source[tile] != NONE else 0
    return key & ~1


@small_part
def _slot(key: int) -> int:
    return key >> 20 & SLOTS - 1


@part
def can_finish(scene: Scene, work: Work) -> bool:
    """Whether some order of the free tiles finishes the body, going from `tile_at` and `source`, which it leaves as
    they were.

    It gives up after so many parts of orders.
    """
    empty = 0
    for site in range(scene.sites):
        empty += work.tile_at[site] == NONE
    depth, budget, is_new, can = 0, work.most_orders, True, False
    while depth >= 0:
        key = _key(scene, work)
        if is_new:
            can, budget, work.options[depth] = depth == empty or work.verdict[_slot(key)] == key + 1, budget - 1, 0
            if not can and work.verdict[_slot(key)] != key:
                list_options(scene, work, depth, False)
        is_new = work.options[depth] > 0 and budget > 0 and not can
        if is_new:
            last, index = work.options[depth] - 1, below(work, work.options[depth])
            option, work.option[depth, index], work.options[depth] = (
                work.option[depth, index],
                work.option[depth, last],
                last,
            )
            work.taken[depth] = option + 4096 * work.source[option >> 6]
            work.tile_at[option & 63], work.source[option >> 6] = option >> 6, NONE
            depth += 1
            continue
        if can or budget > 0:
            work.verdict[_slot(key)] = key + can
        depth -= 1
        if depth >= 0:
            taken = work.taken[depth]
            work.tile_at[taken & 63], work.source[taken >> 6 & 63] = NONE, taken >> 12
    return can
