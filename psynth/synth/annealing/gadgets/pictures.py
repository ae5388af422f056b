"""The pictures of one candidate, as a graph that is built as it is searched.

A picture's *key* packs the place of each piece. `after` holds what each move leads to: the number of the next picture;
or LOST, if a resident leaves; or a *departure*, if the robot does.
"""

from psynth.compiling import leading_zeros, part, small_part, trailing_zeros
from psynth.synth.annealing.gadgets import MOST_PORTS
from psynth.synth.annealing.gadgets.memory import DOOR_MOVE, MOST_PICTURES, ROBOT, SLOTS, Layout, Memory, image, span

LOST, UNMOVED, NO_STATE = -1, -(1 << 30), -1
_AXIS_BITS, _PLACE_BITS = 6, 12  # in a key, of a piece's x or y, and of both
_COORDINATE, _PLACE = (1 << _AXIS_BITS) - 1, (1 << _PLACE_BITS) - 1
ABSENT = _PLACE << _PLACE_BITS * ROBOT  # in a key: there is no robot
_FAR = 1 << 10
_GOLDEN = 0x9E3779B97F4A7C15 - (1 << 64)


@small_part
def _slot(memory: Memory, key: int) -> int:
    """Where the key is in the hash table, or would go."""
    slot, first = key * _GOLDEN >> 40 & SLOTS - 1, memory.round * MOST_PICTURES
    while memory.slot[slot] >= first and memory.key[memory.slot[slot] - first] != key:
        slot = slot + 1 & SLOTS - 1
    return slot


@small_part
def known(memory: Memory, key: int) -> int:
    """The picture's number, which is negative if it has none."""
    return memory.slot[_slot(memory, key)] - memory.round * MOST_PICTURES


@part
def numbered(memory: Memory, key: int) -> int:
    """The picture's number, which it is given if it has none.

    Once the graph is full, every new picture is taken for the first; the caller must then give the candidate up.
    """
    slot, first = _slot(memory, key), memory.round * MOST_PICTURES
    if memory.slot[slot] >= first:
        return memory.slot[slot] - first
    picture = memory.pictures
    if picture == MOST_PICTURES:
        return 0
    memory.pictures += 1
    memory.slot[slot], memory.key[picture] = first + picture, key
    memory.after[picture, 0], memory.state[picture], memory.entered[picture] = UNMOVED, NO_STATE, 0
    return picture


@small_part
def departure(port: int, picture: int) -> int:
    """The entry of `after` for a robot that leaves by this port, with this picture staying behind. It is below LOST."""
    return LOST - 1 - port - MOST_PORTS * picture


@small_part
def port_and_picture(departure: int) -> tuple[int, int]:
    number = LOST - 1 - departure
    return number & MOST_PORTS - 1, number // MOST_PORTS


@small_part
def _shift(piece: int, axis: int) -> int:
    """Where a piece's x or y is in a key."""
    return _PLACE_BITS * piece + _AXIS_BITS * axis


@small_part
def _coordinate(key: int, piece: int, axis: int) -> int:
    return key >> _shift(piece, axis) & _COORDINATE


@small_part
def place_in(key: int, piece: int) -> tuple[int, int]:
    return _coordinate(key, piece, 0), _coordinate(key, piece, 1)


@small_part
def placed(piece: int, x: int, y: int) -> int:
    """The part of a key that puts a piece there."""
    return x << _shift(piece, 0) | y << _shift(piece, 1)


@small_part
def ordered(memory: Memory, key: int) -> int:
    """The key with like residents sorted."""
    for later in range(1, memory.residents):
        for piece in range(later, 0, -1):
            low, high = key >> _shift(piece - 1, 0) & _PLACE, key >> _shift(piece, 0) & _PLACE
            is_alike = memory.extent[piece, 0] == memory.extent[piece - 1, 0]
            if low > high and is_alike and memory.extent[piece, 1] == memory.extent[piece - 1, 1]:
                key ^= (low ^ high) << _shift(piece - 1, 0) | (low ^ high) << _shift(piece, 0)  # swaps them
    return key


@part
def key_image(memory: Memory, layout: Layout, symmetry: int, key: int) -> int:
    """The key of a picture with no robot, under a symmetry."""
    mapped = ABSENT
    for piece in range(memory.residents):
        x, y = place_in(key, piece)
        x, y = image(memory, layout, symmetry, x, y, memory.extent[piece, 0], memory.extent[piece, 1])
        mapped |= placed(piece, x, y)
    return ordered(memory, mapped)


@small_part
def overlaps(memory: Memory, key: int, first: int, second: int, axis: int) -> bool:
    """Whether the two pieces' extents along this axis have a cell in common."""
    apart = _coordinate(key, second, axis) - _coordinate(key, first, axis)
    return -memory.extent[second, axis] < apart < memory.extent[first, axis]


@small_part
def _piece(memory: Memory, index: int) -> int:
    """The residents come first, and then the robot."""
    return index if index < memory.residents else ROBOT


@part
def _queue_up(memory: Memory, key: int, count: int, axis: int, sign: int) -> None:
    """Shorten the pieces' travel: no piece goes further than one ahead of it goes, plus their gap."""
    for _ in range(count - 1):
        for i in range(count):
            for j in range(count):
                behind, ahead = _piece(memory, i), _piece(memory, j)
                apart = sign * (memory.at[ahead, axis] - memory.at[behind, axis])
                if i != j and apart > 0 and overlaps(memory, key, behind, ahead, 1 - axis):
                    gap = apart - memory.extent[behind if sign > 0 else ahead, axis]
                    memory.travel[behind] = min(memory.travel[behind], memory.travel[ahead] + gap)


@small_part
def _moved(memory: Memory, layout: Layout, key: int, count: int, move: int, do_meet: bool) -> int:
    axis, is_forward = move >> 1, move & 1
    for index in range(count):
        piece = _piece(memory, index)
        at, lane, length = memory.at[piece, axis], memory.at[piece, 1 - axis], memory.extent[piece, axis]
        obstacles = layout.lanes[axis, lane]
        for other in range(1, memory.extent[piece, 1 - axis]):
            obstacles |= layout.lanes[axis, lane + other]
        ahead = obstacles >> at + length if is_forward else obstacles & span(0, at)
        room = _FAR if not ahead else trailing_zeros(ahead) if is_forward else at + leading_zeros(ahead) - 64
        memory.travel[piece] = room
        reach = min(room + 1, layout.size[axis] - at - length if is_forward else at)
        felt = span(at if is_forward else at - reach, length + reach)
        for other in range(memory.extent[piece, 1 - axis]):
            memory.felt[0, axis, lane + other] |= felt
    if do_meet:
        _queue_up(memory, key, count, axis, 2 * is_forward - 1)
    for piece in range(memory.residents):
        if memory.travel[piece] >= _FAR:
            return LOST
        key += (2 * is_forward - 1) * memory.travel[piece] << _shift(piece, axis)
    key = ordered(memory, key)
    if count == memory.residents:
        return numbered(memory, key)
    if memory.travel[ROBOT] < _FAR:
        return numbered(memory, key + ((2 * is_forward - 1) * memory.travel[ROBOT] << _shift(ROBOT, axis)))
    port = 0
    while port < memory.ports - 1 and (
        layout.door[port, DOOR_MOVE] != move ^ 1 or layout.door[port, 1 - axis] != memory.at[ROBOT, 1 - axis]
    ):
        port += 1
    return departure(port, numbered(memory, key | ABSENT))


@part
def make_moves(memory: Memory, layout: Layout, picture: int) -> None:
    """Fill in `after`, and mark in `felt` each cell that would change one of the moves."""
    key = memory.key[picture]
    count = memory.residents + (key & ABSENT != ABSENT)
    share_rows = share_columns = False
    for i in range(count):
        piece = _piece(memory, i)
        memory.at[piece, 0], memory.at[piece, 1] = place_in(key, piece)
        for other in range(i):
            share_rows |= overlaps(memory, key, piece, other, 1)
            share_columns |= overlaps(memory, key, piece, other, 0)
    memory.after[picture, 0] = _moved(memory, layout, key, count, 0, share_rows)
    memory.after[picture, 1] = _moved(memory, layout, key, count, 1, share_rows)
    memory.after[picture, 2] = _moved(memory, layout, key, count, 2, share_columns)
    memory.after[picture, 3] = _moved(memory, layout, key, count, 3, share_columns)
    memory.work += 1


@small_part
def after(memory: Memory, layout: Layout, picture: int, move: int) -> int:
    if memory.after[picture, 0] == UNMOVED:
        make_moves(memory, layout, picture)
    return memory.after[picture, move]
