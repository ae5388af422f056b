"""Running a candidate until it repeats, and counting its wrong bits and the lines that it needs."""

from typing import Any

import numpy as np

from psynth.compiling import inlined, leading_zeros, ones, trailing_zeros
from psynth.synth.annealing.counters.memory import (
    NOTHING,
    SIDE,
    WIDE,
    Goal,
    Ints,
    Scratch,
    Y,
    helper,
    packed,
    unpacked,
    unsigned,
)

_SCORE = 16  # bits: a cell's score is its wrong bits shifted up by so many, and then its number, to break ties


@helper
def _sort_many(at: Ints, order: Ints, tally: Ints, count: int, along: int, lines: int) -> None:
    for line in range(lines):
        tally[line] = 0
    for i in range(count):
        tally[unsigned(at[unsigned(along + i)] + 1)] += 1
    for line in range(1, lines):
        tally[line] += tally[line - 1]
    for i in range(count):
        line = at[unsigned(along + i)]
        order[unsigned(tally[unsigned(line)])] = i
        tally[unsigned(line)] += 1


@inlined
def tilt(lanes: Ints, s: Scratch, count: int, axis: int, forward: bool, lines: int, which: int, now: int) -> None:
    """Move the pieces, front ones first. Unless `which` is negative, record what they feel at the count `now`."""
    at, order, along, across = s.at, s.order, axis * SIDE, SIDE - axis * SIDE
    if count <= 16 and lines <= 18:
        # A counting sort in one word, with four bits for each line.
        ahead = unsigned(0)
        for i in range(count):
            ahead += unsigned(16) << unsigned(4 * at[unsigned(along + i)] - 4)
        ahead *= unsigned(0x1111111111111111)
        for i in range(count):
            shift = unsigned(4 * at[unsigned(along + i)] - 4)
            order[ahead >> shift & unsigned(15)] = i
            ahead += unsigned(1) << shift
    else:
        _sort_many(at, order, s.tally, count, along, lines)
    for turn in range(count):
        piece = order[unsigned(count - 1 - turn if forward else turn)]
        old, wide, lane = at[unsigned(along + piece)], at[unsigned(WIDE + piece)], along + at[unsigned(across + piece)]
        length, other = wide * (1 - axis), lane + wide * axis
        walls = lanes[unsigned(lane)] | lanes[unsigned(other)]
        if forward:
            new = old + trailing_zeros(walls >> (old + length + 1))
        else:
            behind = walls & ((1 << old) - 1)
            new = 64 - leading_zeros(behind)
        at[unsigned(along + piece)] = new
        body = (1 + 2 * length) << new
        lanes[unsigned(lane)] |= body
        if axis:
            lanes[unsigned(other)] |= body
        if which >= 0:
            swept = (4 << (new + length)) - (1 << old) if forward else (2 << (old + length)) - (1 << (new - 1))
            s.marks[unsigned(lane)] |= body | (body << 1 if forward else body >> 1)
            if swept & ~(s.felt[which, unsigned(lane)] & s.felt[which, unsigned(other)]):
                _feel(s.felt, s.touches, which, lane, swept, now)
                _feel(s.felt, s.touches, which, other, swept, now)
    for i in range(count):
        wide, lane = at[unsigned(WIDE + i)], along + at[unsigned(across + i)]
        gone = ~((1 + 2 * wide * (1 - axis)) << at[unsigned(along + i)])
        lanes[unsigned(lane)] &= gone
        if axis:
            lanes[unsigned(lane + wide)] &= gone


@helper
def _feel(felt: Ints, touches: Ints, which: int, lane: int, swept: int, now: int) -> None:
    new = swept & ~felt[which, lane]
    felt[which, lane] |= new
    while new:
        place = trailing_zeros(new)
        new &= new - 1
        x, y = (place, lane) if lane < SIDE else (lane - SIDE, place)
        felt[which, SIDE + x if lane < SIDE else y] |= 1 << (y if lane < SIDE else x)
        touches[which, 0] += 1
        touches[which, touches[which, 0]] = packed(x, y, now)


@helper
def run_orbit(lanes: Ints, goal: Goal, s: Scratch, which: int, records: bool) -> tuple[int, int]:
    """Run from the start of an orbit until a picture repeats. Returns the first count of the cycle, and its end."""
    at, orbits, table, count = s.at, s.orbits, s.table, s.orbits[which, 0, 0]
    slots = len(table) - 1
    for i in range(count):
        at[i], at[Y + i], at[WIDE + i] = unpacked(orbits[which, 0, i + 1])
    first, recorded = table[slots, 1], which if records else -1
    table[slots, 1] += orbits.shape[1]
    for now in range(orbits.shape[1]):
        total = unsigned(0)  # a sum, so that like pieces are not told apart
        orbits[which, now, 0] = count
        for i in range(count):
            word = orbits[which, now, i + 1] = packed(at[i], at[Y + i], at[WIDE + i])
            mixed = unsigned(word) * unsigned(0x5851F42D4C957F2D)
            total += (mixed ^ (mixed >> unsigned(29))) * mixed
        # A picture that loses its slot is missed, but then the next one is caught.
        slot = total >> unsigned(40) & unsigned(slots - 1)
        if table[slot, 0] == np.int64(total) and table[slot, 1] >= first:
            return table[slot, 1] - first, now
        table[slot, 0], table[slot, 1] = np.int64(total), first + now
        for move in goal.moves:
            if move == 0:
                tilt(lanes, s, count, 0, False, goal.width, recorded, now)
            elif move == 1:
                tilt(lanes, s, count, 0, True, goal.width, recorded, now)
            elif move == 2:
                tilt(lanes, s, count, 1, False, goal.height, recorded, now)
            else:
                tilt(lanes, s, count, 1, True, goal.height, recorded, now)
    return orbits.shape[1], orbits.shape[1]


@helper
def gather_histories(s: Scratch, which: int, entry: int, length: int) -> int:
    """Fill in `histories` for one cycle. Returns the number of cells that ever hold a particle."""
    used = 0
    for count in range(length):
        for i in range(s.orbits[which, 0, 0]):
            cell = s.orbits[which, entry + count, i + 1]
            if not unpacked(cell)[2]:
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


@helper
def wrong_bits(goal: Goal, s: Scratch, used: int, length: int, too_many: int) -> int:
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
                    low = unsigned(goal.patterns[length, p, word + (turn >> 6)])
                    high = unsigned(goal.patterns[length, p, word + (turn >> 6) + 1])
                    pattern = np.int64(low >> unsigned(turn & 63) | high << unsigned(1) << unsigned(63 - (turn & 63)))
                    pattern &= (1 << (length & 63)) - 1 if word == length >> 6 else -1
                full += ones(pattern)
                for c in range(used):
                    wrongs[c] += ones(s.histories[word, c] ^ pattern) << _SCORE
            taken = choice if goal.twins[p] else -1
            choice = NOTHING if goal.is_pulse else (full + 1 << _SCORE) - 1  # a cell that is always empty
            for c in range(used):
                choice = min(choice, wrongs[c] if wrongs[c] > taken else NOTHING)
            wrong += (choice >> _SCORE) - goal.is_pulse
            if wrong >= fewest:
                break
        fewest = min(fewest, wrong)
        if not fewest:
            break
    return fewest


@helper
def needed_lines(marks: Ints, base: int, lanes: int) -> int:
    """A mask of the lines across these lanes that some slide needs."""
    needed = 0
    for lane in range(lanes):
        needed |= marks[unsigned(base + lane)]
    return needed
