"""Unit steps of tiles that bond, and distances through the maze."""

from typing import Any

from psynth.compiling import part
from psynth.planning.assembling.memory import FAR, LANDMARKS, NONE, Board, Scene, Work
from psynth.planning.assembling.orders import is_sticky


@part
def mark(scene: Scene, work: Work, board: Board, is_there: bool) -> None:
    for tile in range(scene.tiles):
        work.owner[board.at[tile]] = (tile + 1) * is_there


@part
def step(scene: Scene, work: Work, board: Board, move: int, child: Board) -> bool:
    """The board must be marked, and the child a copy of it. Returns whether some tiles now bond."""
    delta, body = scene.step[move], board.piece[board.anchor]
    held = 1 << body if scene.has_seed else 0  # a bit for each piece
    is_pushing = False
    for tile in range(scene.tiles):
        held |= int(scene.is_wall[board.at[tile] + delta]) << board.piece[tile]
        is_pushing |= work.owner[board.at[tile] + delta] > 0
    was_held = 0
    while is_pushing and held != was_held:
        was_held = held
        for tile in range(scene.tiles):
            ahead = work.owner[board.at[tile] + delta] - 1
            held |= (held >> board.piece[ahead] & 1) << board.piece[tile] if ahead >= 0 else 0
    bonds = False
    for tile in range(scene.tiles):
        if not held >> board.piece[tile] & 1:
            child.at[tile] += delta
            for side in range(4):
                other = work.owner[child.at[tile] + scene.step[side]] - 1
                if other >= 0 and held >> board.piece[other] & 1 and scene.sticks[tile, other] >> side & 1:
                    bonds |= board.piece[other] == body or not scene.has_seed
    return bonds


@part
def bond(scene: Scene, board: Board) -> None:
    has_changed = True
    while has_changed:
        has_changed = False
        for tile in range(scene.tiles):
            for other in range(
                scene.tiles if not scene.has_seed or board.piece[tile] == board.piece[board.anchor] else 0
            ):
                for side in range(4 if board.piece[tile] != board.piece[other] else 0):
                    if board.at[tile] + scene.step[side] == board.at[other] and scene.sticks[tile, other] >> side & 1:
                        low, high = (
                            min(board.piece[tile], board.piece[other]),
                            max(board.piece[tile], board.piece[other]),
                        )
                        for each in range(scene.tiles):
                            board.piece[each] = low if board.piece[each] == high else board.piece[each]
                        has_changed = True


@part
def _fits(scene: Scene, work: Work, anchor_site: int, cell: int) -> bool:
    """The body, as `tile_at` has it, with its anchor in this cell."""
    for site in range(scene.sites):
        covered = cell + scene.site[site] - scene.site[anchor_site]
        if work.tile_at[site] != NONE and (not 0 <= covered < scene.cells or scene.is_wall[covered]):
            return False
    return True


@part
def spread(scene: Scene, work: Work, distances: Any, site: int, tile: int, until: int) -> None:
    """The steps to a site: for a tile that must not stick on the way; or with NONE, for the body by its anchor.

    It stops once it has come to the cell `until`.
    """
    for cell in range(scene.cells):
        distances[cell] = FAR
    work.queue[0], distances[scene.site[site]] = scene.site[site], 0
    done, count = 0, 1
    while done < count and work.queue[done] != until:
        cell, done = work.queue[done], done + 1
        for move in range(4):
            other = cell + scene.step[move]
            if distances[other] != FAR or scene.is_wall[other]:
                continue
            if tile == NONE:
                is_open = _fits(scene, work, site, other)
            elif scene.has_seed and scene.distance[other] <= 1:
                node = scene.node_of[other]
                is_open = (node >= scene.sites or work.tile_at[node] == NONE) and not is_sticky(scene, work, tile, node)
            else:
                is_open = True
            if is_open:
                distances[other], work.queue[count] = min(FAR - 1, distances[cell] + 1), other
                count += 1


@part
def apart(scene: Scene, first: int, second: int) -> int:
    """A lower bound on the steps between two cells: as the crow flies, and by their distances from each landmark."""
    steps = abs(first % scene.stride - second % scene.stride) + abs(first // scene.stride - second // scene.stride)
    for landmark in range(LANDMARKS):
        steps = max(steps, abs(scene.bearing[first, landmark] - scene.bearing[second, landmark]))
    return steps
