"""The annealing loop for counters, compiled by numba.

A candidate's cost is its error, in wrong bits of the readout, plus a little for the room that it takes. Its start and
its readout cells are no part of it: it is run until it repeats, and they go wherever in that cycle they fit best.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import cached, chance, inlined, leading_zeros, ones, random_below, trailing_zeros

Ints = NDArray[np.int64]

SIDE = 64  # the stride from rows to columns, and from the pieces' x to their y and on to their widths
_NOTHING = 1 << 30
_Y, _WIDE = SIDE, 2 * SIDE
HOPELESS = 1e9

# Reference counts on array views would cost more than the work itself.
_helper = cached(_nrt=False, error_model="numpy")
_u = np.uint64  # for indices, which then skip the test for negatives, and for arithmetic that may wrap


class Layout(NamedTuple):
    """`lanes[y]` has bit x set for an obstacle, and `lanes[SIDE + x]` bit y.

    `pieces` has their number and then a word for each: x + SIDE y, and SIDE squared more for a slider.
    """

    lanes: Ints
    pieces: Ints


class Goal(NamedTuple):
    width: int
    height: int
    fixed: Ints  # [0, y]: the cells that may not change in row y; [1, y]: those of them that are obstacles
    moves: Ints  # one count's, each as 2 x axis + forward
    allowed: Ints  # the fewest and the most particles, and then sliders
    length_errors: NDArray[np.float64]  # what a cycle of each length costs; longer ones are given up
    patterns: Ints  # [cycle length, readout cell]: a bit for each count, twice over, in words
    twins: Ints  # 1 for a readout cell whose pattern repeats the one before, and so needs another cell
    is_pulse: bool  # then there are no patterns


class Mood(NamedTuple):
    """How a walk goes. `squeeze` is the cost of a cell of area, and the shares are of all changes."""

    heat: float
    squeeze: float
    softness: float  # how much less a line costs that only one slide needs
    piece_cost: float
    piece_share: float
    line_share: float
    pair_share: float
    density: float  # of obstacles, among the cells that no piece feels


class _Scratch(NamedTuple):
    rng: NDArray[np.uint64]
    at: Ints  # the pieces' x, y and extra widths
    order: Ints
    tally: Ints
    table: Ints  # [slot]: a picture's hash, and the tick at which it was seen. The last row has the tick now
    orbits: Ints  # [which, count]: as a layout's pieces. One is the current candidate's
    felt: Ints  # [which]: like lanes, the cells that some piece sweeps or hits
    touches: Ints  # [which]: their number, and then each as its cell + SIDE squared x the count that first feels it
    marks: Ints  # like lanes: the cells at which a slide along the lane ends, and those that stop it
    histories: Ints  # [word, cell in use]: the counts at which it holds a particle
    numbers: Ints  # for each cell, 1 + its place among those in use; all zero between uses
    cells: Ints
    wrong: Ints


@_helper
def _sort_many(at: Ints, order: Ints, tally: Ints, count: int, along: int, lines: int) -> None:
    for line in range(lines):
        tally[line] = 0
    for i in range(count):
        tally[_u(at[_u(along + i)] + 1)] += 1
    for line in range(1, lines):
        tally[line] += tally[line - 1]
    for i in range(count):
        line = at[_u(along + i)]
        order[_u(tally[_u(line)])] = i
        tally[_u(line)] += 1


@inlined
def _tilt(lanes: Ints, s: _Scratch, count: int, axis: int, forward: bool, lines: int, which: int, now: int) -> None:
    """Move the pieces, front ones first. Unless `which` is negative, record what they feel at the count `now`."""
    at, order, along, across = s.at, s.order, axis * SIDE, SIDE - axis * SIDE
    if count <= 16 and lines <= 18:
        # A counting sort in one word, with four bits for each line.
        ahead = _u(0)
        for i in range(count):
            ahead += _u(16) << _u(4 * at[_u(along + i)] - 4)
        ahead *= _u(0x1111111111111111)
        for i in range(count):
            shift = _u(4 * at[_u(along + i)] - 4)
            order[ahead >> shift & _u(15)] = i
            ahead += _u(1) << shift
    else:
        _sort_many(at, order, s.tally, count, along, lines)
    for turn in range(count):
        piece = order[_u(count - 1 - turn if forward else turn)]
        old, wide, lane = at[_u(along + piece)], at[_u(_WIDE + piece)], along + at[_u(across + piece)]
        length, other = wide * (1 - axis), lane + wide * axis
        walls = lanes[_u(lane)] | lanes[_u(other)]
        if forward:
            new = old + trailing_zeros(walls >> (old + length + 1))
        else:
            behind = walls & ((1 << old) - 1)
            new = 64 - leading_zeros(behind)
        at[_u(along + piece)] = new
        body = (1 + 2 * length) << new
        lanes[_u(lane)] |= body
        if axis:
            lanes[_u(other)] |= body
        if which >= 0:
            swept = (4 << (new + length)) - (1 << old) if forward else (2 << (old + length)) - (1 << (new - 1))
            s.marks[_u(lane)] |= body | (body << 1 if forward else body >> 1)
            if swept & ~(s.felt[which, _u(lane)] & s.felt[which, _u(other)]):
                _feel(s.felt, s.touches, which, lane, swept, now)
                _feel(s.felt, s.touches, which, other, swept, now)
    for i in range(count):
        wide, lane = at[_u(_WIDE + i)], along + at[_u(across + i)]
        gone = ~((1 + 2 * wide * (1 - axis)) << at[_u(along + i)])
        lanes[_u(lane)] &= gone
        if axis:
            lanes[_u(lane + wide)] &= gone


@_helper
def _feel(felt: Ints, touches: Ints, which: int, lane: int, swept: int, now: int) -> None:
    new = swept & ~felt[which, lane]
    felt[which, lane] |= new
    while new:
        place = trailing_zeros(new)
        new &= new - 1
        x, y = (place, lane) if lane < SIDE else (lane - SIDE, place)
        felt[which, SIDE + x if lane < SIDE else y] |= 1 << (y if lane < SIDE else x)
        touches[which, 0] += 1
        touches[which, touches[which, 0]] = (now * SIDE + y) * SIDE + x


@_helper
def _run(lanes: Ints, goal: Goal, s: _Scratch, which: int, records: bool) -> tuple[int, int]:
    """Run from the start of an orbit until a picture repeats. Returns the first count of the cycle, and its end."""
    at, orbits, table, count = s.at, s.orbits, s.table, s.orbits[which, 0, 0]
    slots = len(table) - 1
    for i in range(count):
        word = orbits[which, 0, i + 1]
        at[i], at[_Y + i], at[_WIDE + i] = word & 63, word >> 6 & 63, word >> 12
    first, recorded = table[slots, 1], which if records else -1
    table[slots, 1] += orbits.shape[1]
    for now in range(orbits.shape[1]):
        total = _u(0)  # a sum, so that like pieces are not told apart
        orbits[which, now, 0] = count
        for i in range(count):
            word = orbits[which, now, i + 1] = at[i] | at[_Y + i] << 6 | at[_WIDE + i] << 12
            mixed = _u(word) * _u(0x5851F42D4C957F2D)
            total += (mixed ^ (mixed >> _u(29))) * mixed
        # A picture that loses its slot is missed, but then the next one is caught.
        slot = total >> _u(40) & _u(slots - 1)
        if table[slot, 0] == np.int64(total) and table[slot, 1] >= first:
            return table[slot, 1] - first, now
        table[slot, 0], table[slot, 1] = np.int64(total), first + now
        for move in goal.moves:
            if move == 0:
                _tilt(lanes, s, count, 0, False, goal.width, recorded, now)
            elif move == 1:
                _tilt(lanes, s, count, 0, True, goal.width, recorded, now)
            elif move == 2:
                _tilt(lanes, s, count, 1, False, goal.height, recorded, now)
            else:
                _tilt(lanes, s, count, 1, True, goal.height, recorded, now)
    return orbits.shape[1], orbits.shape[1]


@_helper
def _gather_histories(s: _Scratch, which: int, entry: int, length: int) -> int:
    """Returns the number of cells that ever hold a particle."""
    used = 0
    for count in range(length):
        for i in range(s.orbits[which, 0, 0]):
            cell = s.orbits[which, entry + count, i + 1]
            if cell < SIDE * SIDE:
                if not s.numbers[cell]:
                    for word in range((length + 63) // 64):
                        s.histories[word, used] = 0
                    s.cells[used] = cell
                    used += 1
                    s.numbers[cell] = used
                s.histories[count >> 6, s.numbers[cell] - 1] |= 1 << (count & 63)
    for c in range(used):
        s.numbers[s.cells[c]] = 0
    return used


@_helper
def _wrong_bits(goal: Goal, s: _Scratch, used: int, length: int, too_many: int) -> int:
    """The fewest wrong bits over all starts in the cycle and all choices of cells, or `too_many`."""
    fewest, wrongs, words = too_many, s.wrong, (length + 63) // 64
    for turn in range(1 if goal.is_pulse else length):
        wrong = choice = 0
        for p in range(len(goal.twins)):
            for c in range(used):
                wrongs[c] = c
            full = 0
            for word in range(words):
                pattern: Any = 0
                if not goal.is_pulse:
                    low = _u(goal.patterns[length, p, word + (turn >> 6)])
                    high = _u(goal.patterns[length, p, word + (turn >> 6) + 1])
                    pattern = np.int64(low >> _u(turn & 63) | high << _u(1) << _u(63 - (turn & 63)))
                    pattern &= (1 << (length & 63)) - 1 if word == length >> 6 else -1
                full += ones(pattern)
                for c in range(used):
                    wrongs[c] += ones(s.histories[word, c] ^ pattern) << 16
            taken = choice if goal.twins[p] else -1
            choice = _NOTHING if goal.is_pulse else full << 16 | 0xFFFF  # a cell that is always empty
            for c in range(used):
                choice = min(choice, wrongs[c] if wrongs[c] > taken else _NOTHING)
            wrong += (choice >> 16) - goal.is_pulse
            if wrong >= fewest:
                break
        fewest = min(fewest, wrong)
        if not fewest:
            break
    return fewest


@_helper
def _needed(marks: Ints, base: int, lanes: int, lines: int, softness: float) -> tuple[int, float]:
    """A mask of the lines across these lanes that some slide needs; and their number, less for those that few need."""
    needed, weight = 0, 0.0
    for line in range(lines):
        load = 0
        for lane in range(lanes):
            load += marks[_u(base + lane)] >> line & 1
        if load:
            needed |= 1 << line
            weight += 1 - softness / load
    return needed, weight


@inlined
def _flip(lanes: Ints, x: int, y: int) -> None:
    lanes[_u(y)] ^= 1 << x
    lanes[_u(SIDE + x)] ^= 1 << y


@inlined
def _after_move(place: int, line: int, to: int) -> int:
    return to if place == line else place - (line < place <= to) + (to <= place < line)


@_helper
def _move_line(lanes: Ints, goal: Goal, axis: int, line: int, to: int) -> None:
    """Take a column (axis 0) or a row out, and put it back elsewhere."""
    own, step = SIDE - axis * SIDE, 1 if to > line else -1
    for place in range(line, to, step):
        lanes[own + place], lanes[own + place + step] = lanes[own + place + step], lanes[own + place]
    span = (2 << max(line, to)) - (1 << min(line, to))
    for lane in range(axis * SIDE, axis * SIDE + (goal.width if axis else goal.height)):
        rest = lanes[lane] & span & ~(1 << line)
        lanes[lane] = lanes[lane] & ~span | (rest >> 1 if to > line else rest << 1) | (lanes[lane] >> line & 1) << to


@_helper
def _change_pieces(goal: Goal, s: _Scratch, which: int, cell: int) -> None:
    """Add, remove, move or widen one. Whether the spec allows the result is seen later."""
    orbits, count, kind = s.orbits, s.orbits[which, 0, 0], random_below(s.rng, 8)
    piece = 1 + random_below(s.rng, count)
    if kind < 3 and count < orbits.shape[2] - 1:
        orbits[which, 0, 0], orbits[which, 0, count + 1] = count + 1, cell | (kind == 0) << 12
    elif kind == 3:
        orbits[which, 0, 0], orbits[which, 0, piece] = count - 1, orbits[which, 0, count]
    elif kind == 4:
        word = orbits[which, 0, piece]
        orbits[which, 0, piece] = (word ^ 1 << 12) + random_below(s.rng, 2) * (1 if word >> 12 else -1)
    else:
        orbits[which, 0, piece] = cell | orbits[which, 0, piece] & 1 << 12


@_helper
def _is_sound(lanes: Ints, goal: Goal, s: _Scratch, which: int) -> bool:
    """Whether the fixed cells are kept, and the pieces are allowed and have free cells of their own."""
    faults, sliders, taken, count = 0, 0, s.tally, s.orbits[which, 0, 0]
    for y in range(goal.height):
        taken[y] = lanes[y]
        faults |= lanes[y] & goal.fixed[0, y] ^ goal.fixed[1, y]
    for i in range(count):
        word = s.orbits[which, 0, i + 1]
        body, row = (1 + 2 * (word >> 12)) << (word & 63), _u(word >> 6 & 63)
        faults |= taken[row] & body
        taken[row] |= body
        sliders += word >> 12
    allowed = goal.allowed
    return (
        faults == 0
        and count > 0
        and allowed[0] <= count - sliders <= allowed[1]
        and allowed[2] <= sliders <= allowed[3]
    )


@_helper
def _start_at(s: _Scratch, source: int, count: int, which: int) -> None:
    for i in range(s.orbits[source, count, 0] + 1):
        s.orbits[which, 0, i] = s.orbits[source, count, i]


@_helper
def _drift(lanes: Ints, goal: Goal, s: _Scratch, which: int, density: float) -> None:
    """Cells that no piece feels change at no cost, so a piece that strays meets something new each time."""
    for _ in range(3):
        x, y = 1 + random_below(s.rng, goal.width - 2), 1 + random_below(s.rng, goal.height - 2)
        change = ((lanes[_u(y)] >> x) ^ (chance(s.rng) < density)) & ~(s.felt[which, _u(y)] >> x) & 1
        lanes[_u(y)] ^= change << x
        lanes[_u(SIDE + x)] ^= change << y


@_helper
def _walk(lanes: Ints, best: Layout, goal: Goal, mood: Mood, s: _Scratch, slides: int) -> tuple[int, int, int, int]:
    rng, kept, length, done, steps = s.rng, 1, 1, 0, 0
    error = size = HOPELESS
    least_area, least_count, columns, rows = _NOTHING, 0, 0, 0
    while done < slides:
        trial, kind = 1 - kept, chance(rng) if error < HOPELESS else 2.0
        x = y = other_x = other_y = axis = line = to = 0
        if kind <= 1:
            _drift(lanes, goal, s, kept, mood.density)
            # Cells that are first felt late belong to the slow part of a counter, where change does least harm.
            pick = max(
                random_below(rng, s.touches[kept, 0]), random_below(rng, s.touches[kept, 0]) * random_below(rng, 2)
            )
            touch = s.touches[kept, 1 + pick]
            if kind < mood.piece_share:
                _start_at(s, kept, random_below(rng, length), trial)
                _change_pieces(goal, s, trial, touch & 4095)
            elif kind < mood.piece_share + mood.line_share:
                _start_at(s, kept, random_below(rng, length), trial)
                axis = random_below(rng, 2)
                lines = (goal.height if axis else goal.width) - 2
                line, to = 1 + random_below(rng, lines), 1 + random_below(rng, lines - 1)
                to = min(lines, to + (to >= line))
                _move_line(lanes, goal, axis, line, to)
                for i in range(1, s.orbits[trial, 0, 0] + 1):
                    place = s.orbits[trial, 0, i] >> 6 * axis & 63
                    s.orbits[trial, 0, i] += (_after_move(place, line, to) - place) << 6 * axis
            else:
                # Until the count that first feels the cell, all would go as before.
                _start_at(s, kept, touch >> 12, trial)
                x, y = touch & 63, touch >> 6 & 63
                _flip(lanes, x, y)
                if kind > 1 - mood.pair_share:
                    near = random_below(rng, 8)
                    near += near >= 4
                    other_x, other_y = max(0, x + near % 3 - 1), max(0, y + near // 3 - 1)
                    _flip(lanes, other_x, other_y)
        done += 8
        steps += 1
        if _is_sound(lanes, goal, s, trial):
            count = s.orbits[trial, 0, 0]
            entry, end = _run(lanes, goal, s, trial, False)
            done += end * len(goal.moves) * (count + 1)
            slack, new_length = -mood.heat * np.log(chance(rng)), end - entry
            new_error = goal.length_errors[min(new_length, len(goal.length_errors) - 1)]
            if len(goal.twins) and new_error <= error + slack and new_error < HOPELESS:
                used = _gather_histories(s, trial, entry, new_length)
                too_many = int(min(1e4, error + slack - new_error)) + 1
                new_error += _wrong_bits(goal, s, used, new_length, too_many)
                done += new_length * (count + used // 4)
            if new_error <= error + slack and new_error < HOPELESS:
                _start_at(s, trial, entry + random_below(rng, new_length), trial)
                s.touches[trial, 0] = 0
                for i in range(SIDE):
                    s.marks[i] = s.marks[SIDE + i] = 0
                    s.felt[trial, i], s.felt[trial, SIDE + i] = goal.fixed[0, i], goal.fixed[0, SIDE + i]
                _run(lanes, goal, s, trial, True)
                done += 2 * new_length * len(goal.moves) * (count + 1) + goal.width * goal.height
                needed_columns, width = _needed(s.marks, 0, goal.height, goal.width, mood.softness)
                needed_rows, height = _needed(s.marks, SIDE, goal.width, goal.height, mood.softness)
                area = ones(needed_columns) * ones(needed_rows)
                new_size = mood.squeeze * width * height + mood.piece_cost * count
                if new_error + new_size <= error + size + slack and s.touches[trial, 0]:
                    kept, length, error, size = trial, new_length, new_error, new_size
                    if error == 0 and (area < least_area or (area == least_area and count <= least_count + 1)):
                        least_count = min(count, least_count) if area == least_area else count
                        least_area, columns, rows = area, needed_columns, needed_rows
                        for i in range(goal.height):
                            best.lanes[i] = lanes[i] | ~s.felt[kept, i] & (1 << goal.width) - 1
                        for i in range(count + 1):
                            best.pieces[i] = s.orbits[kept, 0, i]
                    continue
        if kind > 1:
            break
        if line:
            _move_line(lanes, goal, axis, to, line)
        if x or y:
            _flip(lanes, x, y)
        if other_x or other_y:
            _flip(lanes, other_x, other_y)
    return done, steps, columns, rows


def anneal(layout: Layout, goal: Goal, mood: Mood, seed: int, slides: int) -> tuple[int, int, int, int]:
    """Walk for about so many slides. The layout's rows and pieces become the smallest design's, filled in.

    Returns the slides done, the candidates tried, and masks of the columns and the rows that the design needs. Those
    are 0 if none was found.
    """
    longest, pieces = len(goal.length_errors), len(layout.pieces)
    horizon, cells = longest + longest // 2 + 4, goal.width * goal.height
    table = np.zeros(((4 << horizon.bit_length()) + 1, 2), np.int64)
    table[-1, 1] = 1

    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    scratch = _Scratch(
        np.array([seed], np.uint64), zeros(3 * SIDE), zeros(SIDE), zeros(SIDE + 1), table, zeros(2, horizon, pieces),
        zeros(2, 2 * SIDE), zeros(2, cells + 1), zeros(2 * SIDE), zeros(horizon // 64 + 1, cells), zeros(SIDE * SIDE),
        zeros(cells), zeros(cells),
    )  # fmt: skip
    scratch.orbits[0, 0] = layout.pieces
    return _walk(layout.lanes.copy(), layout, goal, mood, scratch, slides)
