"""Counting the hazards in a candidate's cycle, as `verifier.hazards` defines them. A set of pieces is a mask."""

from psynth.compiling import inlined, ones
from psynth.synth.annealing.counters.judging import tilt
from psynth.synth.annealing.counters.memory import SIDE, WIDE, Goal, Ints, Scratch, Y, helper, unpacked


@helper
def hazards_in(lanes: Ints, goal: Goal, s: Scratch, which: int, entry: int, length: int) -> int:
    """The run goes one move into the next cycle, where only pinches and partings count."""
    at, count, moves, found = s.at, s.orbits[which, 0, 0], length * len(goal.moves), 0
    spare_partings = 0
    for i in range(count):
        at[i], at[Y + i], at[WIDE + i] = unpacked(s.orbits[which, entry, i + 1])
        s.fronts[i], spare_partings = 0, spare_partings + at[WIDE + i]
    for number in range(moves + 1):
        move = goal.moves[number % len(goal.moves)]
        axis, forward = move >> 1, move & 1 == 1
        for i in range(count):
            s.before[i] = at[axis * SIDE + i]
        tilt(lanes, s, count, axis, forward, goal.height if axis else goal.width, -1, 0)
        moved = 0
        for i in range(count):
            moved |= (at[axis * SIDE + i] != s.before[i]) << i
        for i in range(count):
            if moved >> i & 1:
                spare_partings -= s.fronts[i] & ~moved != 0
            else:
                found += s.fronts[i] & moved != 0  # a pinch
        if number < moves:
            found += _swings_and_rows(lanes, s, count, axis, 1 if forward else -1, moved)
    return found + max(0, -spare_partings)


@helper
def _swings_and_rows(lanes: Ints, s: Scratch, count: int, axis: int, step: int, moved: int) -> int:
    """This also sets `fronts`."""
    at, leaning, leant_on, swings = s.at, 0, 0, 0
    for i in range(count):
        y, own = at[Y + i], _cells(at, i)
        row, ahead = (y + step, own) if axis else (y, (own << 1 if step > 0 else own >> 1) & ~own)
        ahead &= ~lanes[row]
        s.fronts[i] = struck = 0
        for j in range(count if ahead else 0):
            if at[Y + j] == row and ahead & _cells(at, j):
                s.fronts[i] |= 1 << j
                ahead &= ~_cells(at, j)
            elif at[Y + j] == y - step and moved >> j & 1:
                struck |= _cells(at, j)
        swings += ahead & struck != 0 or (ahead != 0 and s.fronts[i] | moved >> i & 1 != 0)
        leaning, leant_on = leaning | (s.fronts[i] != 0) << i, leant_on | s.fronts[i]
    return swings + ones(leaning & leant_on)


@inlined
def _cells(at: Ints, piece: int) -> int:
    """Its cells, as a mask of its row."""
    return (1 + 2 * at[WIDE + piece]) << at[piece]
