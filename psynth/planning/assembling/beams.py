"""A beam search over single moves, compiled by numba. It brings many tiles toward a seed at once, and lets them bond.

It has no tile in mind, and so cannot be sure to finish. But where a stage moves one tile, this moves them all.
"""

from typing import Any

from psynth.compiling import cached, part
from psynth.planning.assembling.boards import is_hopeful, is_new, pop, push
from psynth.planning.assembling.memory import MOST_BOARDS, TRAIL, WIDEST, Board, Scene, Work
from psynth.planning.assembling.moving import bond, mark, step

BEST = MOST_BOARDS - 1  # where it leaves its answer among the boards
_SCALE = 16

_compiled = cached(nogil=True, _nrt=False, error_model="numpy")


@part
def _score(scene: Scene, work: Work, board: Board, wanted: int) -> float:
    """A prize for each empty site, and the way of each wanted tile; a long way counts for more than its length."""
    score, body, empty = 0.0, board.piece[board.anchor], scene.sites
    for tile in range(scene.tiles):
        steps = scene.distance[board.at[tile]] * (wanted >> tile & 1)
        score += steps * (1 + work.curve * steps)
        empty -= board.piece[tile] == body
    return score + work.prize * empty if empty else -1.0


@_compiled
def beam_search(scenes: Any, works: Any, boards: Any, width: int, wanted: int, longest: int) -> None:
    """Search from the first board, with a bit in `wanted` for each tile to bring.

    It ends once more moves no longer pay.

    The BEST board has its depth, at which it is first in the trail.
    """
    scene, work, best = scenes[0], works[0], boards[BEST]
    bond(scene, boards[0])
    boards[BEST] = boards[0]
    work.round += 1
    least, best.depth, count = _score(scene, work, best, wanted), 0, 1
    for depth in range(1, min(longest + 1, TRAIL // width)):
        work.heap_size, children = 0, WIDEST
        for parent in range(count):
            mark(scene, work, boards[parent], True)
            for move in range(4):
                boards[children] = boards[parent]
                child = boards[children]
                has_bonded = step(scene, work, boards[parent], move, child)
                if not is_new(scene, work, child):
                    continue
                if has_bonded:
                    bond(scene, child)
                    if not is_hopeful(scene, work, child):
                        continue
                child.parent = 4 * parent + move
                push(work, int(_SCALE * (1 + _score(scene, work, child, wanted))) * MOST_BOARDS + children)
                children += 1
            mark(scene, work, boards[parent], False)
        count = min(width, work.heap_size)
        for rank in range(count):
            boards[rank] = boards[pop(work) & MOST_BOARDS - 1]
            work.trail[depth * width + rank] = boards[rank].parent
        score = _score(scene, work, boards[0], wanted)
        if count and (score < 0 or score + work.price * depth < least):
            least, boards[BEST] = score + work.price * depth, boards[0]
            best.depth = depth
        if scene.is_stopped or not count or score < 0 or depth > best.depth + work.patience:
            return
