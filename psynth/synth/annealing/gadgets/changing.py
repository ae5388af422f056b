"""Changes to a layout, each made at every place that the symmetries map it to. One that returns False has failed."""

from psynth.compiling import part, random_below, small_part
from psynth.synth.annealing.gadgets.memory import (
    DOOR_MOVE,
    PINNED_MOVE,
    PINNED_OFFSET,
    ROBOT,
    SIDE,
    Layout,
    Memory,
    image,
    span,
)
from psynth.synth.annealing.gadgets.symmetries import SWAPS


@part
def below(memory: Memory, limit: int) -> int:
    return random_below(memory.rng, limit)


@small_part
def is_obstacle(layout: Layout, x: int, y: int) -> int:
    return layout.lanes[0, y] >> x & 1


@small_part
def _put(layout: Layout, x: int, y: int, is_solid: int) -> None:
    layout.lanes[0, y] = layout.lanes[0, y] & ~(1 << x) | is_solid << x
    layout.lanes[1, x] = layout.lanes[1, x] & ~(1 << y) | is_solid << y


@part
def is_felt(memory: Memory, layout: Layout, x: int, y: int) -> bool:
    """Whether a cell is felt by the layout that the walk has kept."""
    for symmetry in range(memory.symmetries):
        a, b = image(memory, layout, symmetry, x, y, 1, 1)
        if (memory.felt[1, 0, b] >> a | memory.felt[1, 1, a] >> b) & 1:
            return True
    return False


@part
def set_cell(memory: Memory, layout: Layout, x: int, y: int, is_solid: int) -> bool:
    """Set a cell and its images, unless it is in the ring or the template, or is where the robot comes in."""
    if not (0 < x < layout.size[0] - 1 and 0 < y < layout.size[1] - 1) or memory.is_fixed[y] >> x & 1:
        return False
    for port in range(memory.ports if is_solid else 0):
        is_in_columns = 0 <= x - layout.door[port, 0] < memory.extent[ROBOT, 0]
        if is_in_columns and 0 <= y - layout.door[port, 1] < memory.extent[ROBOT, 1]:
            return False
    for symmetry in range(memory.symmetries):
        a, b = image(memory, layout, symmetry, x, y, 1, 1)
        _put(layout, a, b, is_solid)
    return True


@small_part
def _bearing(layout: Layout, port: int) -> int:
    """A key that sorts doors. It rises clockwise, from the top left."""
    move = layout.door[port, DOOR_MOVE]
    offset = layout.door[port, 1 - (move >> 1)]
    return (1, 3, 0, 2)[move] * 2 * SIDE + (offset if move in (1, 2) else SIDE - offset)


@part
def _place_doors(memory: Memory, layout: Layout) -> bool:
    """Each leading door goes flush to its side, and the others follow from it."""
    placed = 0
    for port in range(memory.ports):
        move = layout.door[port, DOOR_MOVE]
        layout.door[port, move >> 1] = 0 if move & 1 else layout.size[move >> 1] - memory.extent[ROBOT, move >> 1]
        x, y = layout.door[port, 0], layout.door[port, 1]
        for symmetry in range(memory.symmetries if memory.port_leads[port] else 0):
            a, b = image(memory, layout, symmetry, x, y, memory.extent[ROBOT, 0], memory.extent[ROBOT, 1])
            motion, twin = memory.motion[symmetry], memory.port_image[symmetry, port]
            inward = move ^ (motion >> (move >> 1) & 1) ^ (2 if motion & SWAPS else 0)
            is_elsewhere = (
                layout.door[twin, 0] != a or layout.door[twin, 1] != b or layout.door[twin, DOOR_MOVE] != inward
            )
            if placed >> twin & 1 and is_elsewhere:
                return False
            layout.door[twin, 0], layout.door[twin, 1], layout.door[twin, DOOR_MOVE] = a, b, inward
            placed |= 1 << twin
    return True


@part
def _are_doors_sound(memory: Memory, layout: Layout) -> bool:
    """Away from the corners and from each other, clockwise, and where they are pinned."""
    wraps = 0
    for port in range(memory.ports):
        move = layout.door[port, DOOR_MOVE]
        along = 1 - (move >> 1)
        offset, width = layout.door[port, along], memory.extent[ROBOT, along]
        if offset < 1 or offset + width >= layout.size[along]:
            return False
        if memory.pin[port, PINNED_MOVE] not in (-1, move) or memory.pin[port, PINNED_OFFSET] not in (-1, offset):
            return False
        for other in range(port):
            if layout.door[other, DOOR_MOVE] == move and abs(layout.door[other, along] - offset) <= width:
                return False
        wraps += _bearing(layout, port) > _bearing(layout, (port + 1) % memory.ports)
    return wraps <= 1


@part
def fit_doors(memory: Memory, layout: Layout) -> bool:
    """Close the ring, and open it again where the doors now are."""
    if not (_place_doors(memory, layout) and _are_doors_sound(memory, layout)):
        return False
    for axis in range(2):
        length, lanes = layout.size[axis], layout.size[1 - axis]
        for lane in range(lanes):
            layout.lanes[axis, lane] |= span(0, length) if lane in (0, lanes - 1) else 1 | 1 << length - 1
    for port in range(memory.ports):
        for x in range(layout.door[port, 0], layout.door[port, 0] + memory.extent[ROBOT, 0]):
            for y in range(layout.door[port, 1], layout.door[port, 1] + memory.extent[ROBOT, 1]):
                _put(layout, x, y, 0)
    differences = 0
    for y in range(layout.size[1]):
        differences |= (layout.lanes[0, y] ^ memory.is_solid[y]) & memory.is_fixed[y]
    return not differences


@part
def move_door(memory: Memory, layout: Layout) -> bool:
    port = below(memory, memory.ports)
    if below(memory, 2):
        layout.door[port, DOOR_MOVE] = below(memory, 4)
        along = 1 - (layout.door[port, DOOR_MOVE] >> 1)
        layout.door[port, along] = below(memory, layout.size[along])
    else:
        layout.door[port, 1 - (layout.door[port, DOOR_MOVE] >> 1)] += 2 * below(memory, 2) - 1
    return memory.port_leads[port] > 0 and fit_doors(memory, layout)


@part
def move_home(memory: Memory, layout: Layout) -> bool:
    state, piece = below(memory, memory.states), below(memory, max(1, memory.residents))
    for axis in range(2):
        layout.home[state, piece, axis] = 1 + below(memory, layout.size[axis] - 2)
    return memory.residents > 0 and memory.state_leads[state] > 0


@part
def _line_images(memory: Memory, layout: Layout, axis: int, line: int, length: int) -> tuple[int, int]:
    """A line's images under the symmetries, as a mask of columns and one of rows.

    A line has the length 1, and the gap before one has 0.
    """
    columns = rows = 0
    for symmetry in range(memory.symmetries):
        motion = memory.motion[symmetry]
        bit = 1 << (layout.size[axis] - length - line if motion >> axis & 1 else line)
        if axis ^ (motion & SWAPS > 0):
            rows |= bit
        else:
            columns |= bit
    return columns, rows


@small_part
def _new_place(old: int, dropped: int, added: int) -> int:
    new = old
    for line in range(old + 1):
        new += (added >> line & 1) - (line < old and dropped >> line & 1)
    return new


@part
def change_lines(memory: Memory, old: Layout, layout: Layout, drops: bool, adds: bool) -> bool:
    """Make the layout from the old one, with a line less, a line more, or both: a line that has moved."""
    axis = below(memory, 2)
    dropped = _line_images(memory, old, axis, 1 + below(memory, old.size[axis] - 2), 1) if drops else (0, 0)
    added = _line_images(memory, old, axis, 1 + below(memory, old.size[axis] - 1), 0) if adds else (0, 0)
    for axis in range(2):
        size = _new_place(old.size[axis] - 1, dropped[axis], added[axis]) + 1
        if not memory.least[axis] <= size <= memory.most[axis] or (drops and adds and size != old.size[axis]):
            return False
        layout.size[axis], new = size, 0
        for line in range(old.size[axis]):
            for is_added in (1, 0):
                if added[axis] >> line & 1 if is_added else not dropped[axis] >> line & 1:
                    memory.source[axis, 0, new], memory.source[axis, 1, new] = line - is_added, line
                    new += 1
        for port in range(memory.ports):
            layout.door[port, axis] = _new_place(old.door[port, axis], dropped[axis], added[axis])
        for state in range(memory.states):
            for piece in range(memory.residents):
                layout.home[state, piece, axis] = _new_place(old.home[state, piece, axis], dropped[axis], added[axis])
    _redraw(memory, old, layout, below(memory, 2) == 0)
    return fit_doors(memory, layout)


@part
def _redraw(memory: Memory, old: Layout, layout: Layout, is_sparse: bool) -> None:
    """A new line has an obstacle where either of its neighbours has; or if it is sparse, where both have."""
    for x in range(layout.size[0]):
        layout.lanes[1, x] = 0
    for y in range(layout.size[1]):
        low, high = old.lanes[0, memory.source[1, 0, y]], old.lanes[0, memory.source[1, 1, y]]
        merged, row = low & high if is_sparse else low | high, 0
        for x in range(layout.size[0]):
            left, right = merged >> memory.source[0, 0, x] & 1, merged >> memory.source[0, 1, x] & 1
            is_solid = left & right if is_sparse else left | right
            row |= is_solid << x
            layout.lanes[1, x] |= is_solid << y
        layout.lanes[0, y] = row
