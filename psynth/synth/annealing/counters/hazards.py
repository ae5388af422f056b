"""Counting the hazards in a candidate's cycle, as `verifier.hazards` defines them. A set of pieces is a mask."""

from psynth.compiling import ones
from psynth.synth.annealing.counters.judging import tilt
from psynth.synth.annealing.counters.memory import SIDE, WIDE, Goal, Ints, Scratch, Y, helper, unpacked


@helper
def hazards_in(lanes: Ints, goal: Goal, s: Scratch, which: int, entry: int, length: int) -> int:
    """The run goes one move into the next cycle, where only a pinch counts."""
    at, count, moves, found = s.at, s.orbits[which, 0, 0], length * len(goal.moves), 0
    for i in range(count):
        at[i], at[Y + i], at[WIDE + i] = unpacked(s.orbits[which, entry, i + 1])
        s.fronts[i] = 0
    for number in range(moves + 1):
        move = goal.moves[number % len(goal.moves)]
        axis, forward = move >> 1, move & 1 == 1
        for i in range(count):
            s.before[i] = at[axis * SIDE + i]
        tilt(lanes, s, count, axis, forward, goal.height if axis else goal.width, -1, 0)
        found += _pinches(s, count, axis)
        if number < moves:
            found += _overhangs_and_rows(lanes, s, count, axis, 1 if forward else -1)
    return found


@helper
def _pinches(s: Scratch, count: int, axis: int) -> int:
    moved = found = 0
    for i in range(count):
        moved |= (s.at[axis * SIDE + i] != s.before[i]) << i
    for i in range(count):
        found += not moved >> i & 1 and s.fronts[i] & moved != 0
    return found


@helper
def _overhangs_and_rows(lanes: Ints, s: Scratch, count: int, axis: int, step: int) -> int:
    """This also sets `fronts`."""
    at, leaning, leant_on, found = s.at, 0, 0, 0
    for i in range(count):
        x, y, wide = at[i], at[Y + i], at[WIDE + i]
        own = (1 + 2 * wide) << x
        row, ahead = (y + step, own) if axis else (y, (own << 1 if step > 0 else own >> 1) & ~own)
        ahead &= ~lanes[row]
        s.fronts[i] = 0
        for j in range(count if ahead else 0):
            if at[Y + j] == row and ahead & (cells := (1 + 2 * at[WIDE + j]) << at[j]):
                s.fronts[i] |= 1 << j
                ahead &= ~cells
        found += ahead != 0
        leaning, leant_on = leaning | (s.fronts[i] != 0) << i, leant_on | s.fronts[i]
    return found + ones(leaning & leant_on)
