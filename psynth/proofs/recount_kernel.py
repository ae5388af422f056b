"""A second census, to check the first. It shares no code with it, and leaves out no grid and no picture.

A board has the cell (x, y) of the interior as bit x + width y. A picture is a board of particles, and a board of
sliders' left cells. The loops over pictures are plain, and the compiler makes vectors of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import cached, inlined, ones

Ints = NDArray[np.int64]

_BATCH = 1024  # pictures

_compiled = cached(nogil=True)


class Question(NamedTuple):
    width: int
    height: int
    open_cells: Ints  # the bit of each cell that may be free or not
    free_cells: int  # those that must be free
    moves: Ints  # [move]: dx and dy. They begin after the cycle's last move along x, and so end with it
    lead: int  # after so many of them, the cycle ends and a count is read
    particles: tuple[int, int]  # the fewest and the most
    sliders: tuple[int, int]
    code: NDArray[np.bool_]  # [count, readout cell]
    twins: Ints  # [readout cell]: how many have its pattern, itself included


@inlined
def _shifted(board: int, by: int) -> int:
    return board << max(by, 0) >> max(-by, 0)


@_compiled
def _make_moves(question: Question, free: int, particles: Ints, sliders: Ints, moves: int) -> None:
    """Each piece steps into cells that are empty or its own, until none can."""
    width = question.width
    for dx, dy in question.moves[:moves]:
        inside = 0  # the cells from which a step stays in the interior
        for y in range(max(0, -dy), question.height - max(0, dy)):
            inside |= ((1 << width - abs(dx)) - 1) << max(0, -dx) + y * width
        ahead, left_follows, right_follows = dx + dy * width, -(dx > 0), -(dx < 0)
        stepped = 1
        while stepped:
            stepped = 0
            for i in range(len(particles)):
                empty = free & ~(particles[i] | sliders[i] | sliders[i] << 1)
                clear = _shifted(empty, -ahead) & inside
                small = particles[i] & clear
                wide = sliders[i] & (clear | left_follows) & (clear >> 1 | right_follows)
                particles[i] ^= small ^ _shifted(small, ahead)
                sliders[i] ^= wide ^ _shifted(wide, ahead)
                stepped |= small | wide


@_compiled
def _is_a_counter(question: Question, free: int, now: Ints) -> bool:
    """Whether this picture, which is on a cycle of the right period, can be count 0."""
    if ones(now[0, 0]) < question.particles[0] or ones(now[1, 0]) < question.sliders[0]:
        return False
    fitting = np.full(len(question.twins), free)
    for word in question.code:
        read = now.copy()
        _make_moves(question, free, read[0], read[1], question.lead)
        for cell in range(len(word)):
            fitting[cell] &= read[0, 0] if word[cell] else ~read[0, 0]
            if ones(fitting[cell]) < question.twins[cell]:
                return False
        _make_moves(question, free, now[0], now[1], len(question.moves))
    return True


@_compiled
def _follow(question: Question, free: int, batch: Ints, length: int, homes: Ints) -> bool:
    """Run each start until it is back, goes round without it, or has had a period. Returns whether one is a counter."""
    first_particles, first_sliders, particles, sliders = batch[0], batch[1], batch[2], batch[3]
    past_particles, past_sliders = batch[4], batch[5]  # as they were after 1, 2, 4, 8... counts
    for i in range(length):
        particles[i] = past_particles[i] = first_particles[i]
        sliders[i] = past_sliders[i] = first_sliders[i]
    for count in range(1, len(question.code) + 1):
        _make_moves(question, free, particles[:length], sliders[:length], len(question.moves))
        kept = 0
        for i in range(length):
            now_particles, now_sliders = particles[i], sliders[i]
            is_new = (now_particles ^ past_particles[i] | now_sliders ^ past_sliders[i]) != 0
            is_home = (now_particles ^ first_particles[i] | now_sliders ^ first_sliders[i]) == 0
            if count > 1 and is_home:
                homes[count] += 1
                if count == len(question.code) and _is_a_counter(question, free, batch[2:4, i : i + 1].copy()):
                    return True
            first_particles[kept], first_sliders[kept] = first_particles[i], first_sliders[i]
            particles[kept], sliders[kept] = now_particles, now_sliders
            past_particles[kept] = now_particles if ones(count) == 1 else past_particles[i]
            past_sliders[kept] = now_sliders if ones(count) == 1 else past_sliders[i]
            kept += is_new & ~is_home
        length = kept
        if not length:
            break
    return False


@_compiled
def _has_a_counter(question: Question, free: int, batch: Ints, stack: Ints, homes: Ints) -> bool:
    """Try every picture that is at rest after the last move. Each is made from one with a piece fewer."""
    dx = question.moves[-1, 0]
    has_next = 0  # the cells whose right neighbour is in the interior
    for y in range(question.height):
        has_next |= ((1 << question.width - 1) - 1) << y * question.width
    length, depth = 0, 1
    stack[0, 0], stack[0, 1], stack[0, 2] = free, 0, 0
    while depth:
        depth -= 1
        allowed, particles, sliders = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        batch[0, length], batch[1, length] = particles, sliders
        length += 1
        empty = free & ~(particles | sliders | sliders << 1)
        pairs = empty & empty >> 1 & has_next  # the left cells of two empty ones
        places = allowed & empty & ~(pairs if dx > 0 else pairs << 1)  # where one more piece would be held
        while places:
            cell = places & -places
            places ^= cell
            # So that no picture is made twice, a stretch that has been passed over gets no more pieces.
            allowed &= ~cell
            if ones(particles) < question.particles[1]:
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = allowed, particles | cell, sliders
                depth += 1
            slider = pairs & (cell >> 1 if dx > 0 else cell)
            if slider and ones(sliders) < question.sliders[1]:
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = allowed, particles, sliders | slider
                depth += 1
        if length == _BATCH or not depth:
            if _follow(question, free, batch, length, homes):
                return True
            length = 0
    return False


@_compiled
def _is_one_room_to_all_sides(free: int, width: int, height: int) -> bool:
    room = [bit for bit in range(width * height) if free >> bit & 1][:1]
    left, right, bottom, top, done = width, 0, height, 0, 0
    while done < len(room):
        y, x = divmod(room[done], width)
        left, right, bottom, top, done = min(left, x), max(right, x), min(bottom, y), max(top, y), done + 1
        for near_x, near_y in ((x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)):
            near = near_x + width * near_y
            if 0 <= near_x < width and 0 <= near_y < height and free >> near & 1 and near not in room:
                room.append(near)
    return len(room) == ones(free) and (left, right, bottom, top) == (0, width - 1, 0, height - 1)


@_compiled
def recount(question: Question, first: int, end: int) -> tuple[bool, Ints]:
    """Whether any of these grids holds a counter; and for each period, the pictures on cycles that a census counts."""
    cells = question.width * question.height
    batch, stack = np.zeros((6, _BATCH), np.int64), np.zeros((2 * cells * cells + 2, 3), np.int64)
    total, homes = np.zeros(len(question.code) + 1, np.int64), np.zeros(len(question.code) + 1, np.int64)
    for number in range(first, end):
        free = question.free_cells
        for place, bit in enumerate(question.open_cells):
            free |= (number >> place & 1) << bit
        homes[:] = 0
        if _has_a_counter(question, free, batch, stack, homes):
            return True, total
        if homes.any() and _is_one_room_to_all_sides(free, question.width, question.height):
            total += homes
    return False, total
