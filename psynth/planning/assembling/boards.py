"""What both searches do with boards: ranking them, telling new ones, and dropping those that cannot make the target."""

from psynth.compiling import part
from psynth.planning.assembling.memory import FAR, NONE, SLOTS, Board, Scene, Work
from psynth.planning.assembling.moving import spread
from psynth.planning.assembling.orders import can_finish, mixed, read_board


@part
def push(work: Work, entry: int) -> None:
    place, work.heap_size = work.heap_size, work.heap_size + 1
    while place and work.heap[place - 1 >> 1] > entry:
        work.heap[place], place = work.heap[place - 1 >> 1], place - 1 >> 1
    work.heap[place] = entry


@part
def pop(work: Work) -> int:
    work.heap_size -= 1
    first, last, place, child = work.heap[0], work.heap[work.heap_size], 0, 1
    while child < work.heap_size:
        child += child + 1 < work.heap_size and work.heap[child + 1] < work.heap[child]
        if work.heap[child] >= last:
            break
        work.heap[place], place, child = work.heap[child], child, 2 * child + 1
    work.heap[place] = last
    return first


@part
def size_of(scene: Scene, board: Board, tile: int) -> int:
    """The number of tiles of the piece that this tile is in."""
    size = 0
    for other in range(scene.tiles):
        size += board.piece[other] == board.piece[tile]
    return size


@part
def is_hopeful(scene: Scene, work: Work, board: Board) -> bool:
    """Whether the body lies within the target, can be finished, and can get home. With no orders to try, any can."""
    if not (read_board(scene, work, board) and (not work.most_orders or can_finish(scene, work))):
        return False
    if not scene.has_seed:
        spread(scene, work, work.trial, board.anchor_site, NONE, board.at[board.anchor])
    return scene.has_seed or work.trial[board.at[board.anchor]] < FAR


@part
def is_new(scene: Scene, work: Work, board: Board) -> bool:
    key = work.round
    for tile in range(scene.tiles):
        key = mixed(key + board.at[tile])
    is_unseen, work.seen[key >> 20 & SLOTS - 1] = work.seen[key >> 20 & SLOTS - 1] != key, key
    return is_unseen
