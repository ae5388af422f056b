"""The changes that make a candidate from the layout that a walk has kept."""

from typing import NamedTuple

from psynth.compiling import chance, inlined, random_below
from psynth.synth.annealing.counters.memory import (
    FEWEST_PARTICLES,
    FEWEST_SLIDERS,
    IS_FIXED,
    IS_SOLID,
    MOST_PARTICLES,
    MOST_SLIDERS,
    SIDE,
    Goal,
    Ints,
    Schedule,
    Scratch,
    helper,
    packed,
    unpacked,
    unsigned,
)


class Change(NamedTuple):
    """What was done to the obstacles, so that it can be undone. A line or a cell at 0 stands for none."""

    axis: int
    line: int
    to: int
    x: int
    y: int


@inlined
def _flip(lanes: Ints, x: int, y: int) -> None:
    lanes[unsigned(y)] ^= 1 << x
    lanes[unsigned(SIDE + x)] ^= 1 << y


@inlined
def _after_move(place: int, line: int, to: int) -> int:
    return to if place == line else place - (line < place <= to) + (to <= place < line)


@helper
def _move_line(lanes: Ints, goal: Goal, axis: int, line: int, to: int) -> None:
    """Take a column (axis 0) or a row out, and put it back elsewhere."""
    own, step = SIDE - axis * SIDE, 1 if to > line else -1
    for place in range(line, to, step):
        lanes[own + place], lanes[own + place + step] = lanes[own + place + step], lanes[own + place]
    span = (2 << max(line, to)) - (1 << min(line, to))
    for lane in range(axis * SIDE, axis * SIDE + (goal.width if axis else goal.height)):
        rest = lanes[lane] & span & ~(1 << line)
        lanes[lane] = lanes[lane] & ~span | (rest >> 1 if to > line else rest << 1) | (lanes[lane] >> line & 1) << to


@helper
def _change_pieces(s: Scratch, which: int, x: int, y: int) -> None:
    """Add a piece at the cell; or remove one, turn it into the other kind, or move it there."""
    orbits, count, kind = s.orbits, s.orbits[which, 0, 0], random_below(s.rng, 8)
    piece = 1 + random_below(s.rng, count)
    old_x, old_y, wide = unpacked(orbits[which, 0, piece])
    if kind < 3 and count < orbits.shape[2] - 1:
        orbits[which, 0, 0], orbits[which, 0, count + 1] = count + 1, packed(x, y, int(kind == 0))
    elif kind == 3:
        orbits[which, 0, 0], orbits[which, 0, piece] = count - 1, orbits[which, 0, count]
    elif kind == 4:
        orbits[which, 0, piece] = packed(old_x + random_below(s.rng, 2) * (2 * wide - 1), old_y, 1 - wide)
    else:
        orbits[which, 0, piece] = packed(x, y, wide)


@helper
def _change_line(lanes: Ints, goal: Goal, s: Scratch, which: int) -> Change:
    """Move a random line, with the pieces on it."""
    axis = random_below(s.rng, 2)
    lines = (goal.height if axis else goal.width) - 2
    line, to = 1 + random_below(s.rng, lines), 1 + random_below(s.rng, lines - 1)
    to = min(lines, to + (to >= line))
    _move_line(lanes, goal, axis, line, to)
    for i in range(1, s.orbits[which, 0, 0] + 1):
        x, y, wide = unpacked(s.orbits[which, 0, i])
        x, y = (x, _after_move(y, line, to)) if axis else (_after_move(x, line, to), y)
        s.orbits[which, 0, i] = packed(x, y, wide)
    return Change(axis, line, to, 0, 0)


@inlined
def propose(lanes: Ints, goal: Goal, schedule: Schedule, s: Scratch, kept: int, length: int) -> Change:
    """Make the candidate: change the obstacles in place, and start the other orbit. The kept cycle has this length."""
    rng, trial, kind, touches = s.rng, 1 - kept, chance(s.rng), s.touches[kept, 0]
    _drift(lanes, goal, s, kept, schedule.density)
    # Cells that are first felt late belong to the slow part of a counter, where change does least harm.
    pick = max(random_below(rng, touches), random_below(rng, touches) * random_below(rng, 2))
    x, y, first_felt = unpacked(s.touches[kept, 1 + pick])
    if kind >= schedule.piece_share + schedule.line_share:
        start_at(s, kept, first_felt, trial)  # until that count, all would go as before
        _flip(lanes, x, y)
        return Change(0, 0, 0, x, y)
    start_at(s, kept, random_below(rng, length), trial)
    if kind >= schedule.piece_share:
        return _change_line(lanes, goal, s, trial)
    _change_pieces(s, trial, x, y)
    return Change(0, 0, 0, 0, 0)


@inlined
def undo(lanes: Ints, goal: Goal, change: Change) -> None:
    if change.line:
        _move_line(lanes, goal, change.axis, change.to, change.line)
    if change.x or change.y:
        _flip(lanes, change.x, change.y)


@helper
def is_sound(lanes: Ints, goal: Goal, s: Scratch, which: int) -> bool:
    """Whether the fixed cells are kept, and the pieces are allowed and have free cells of their own."""
    faults, sliders, taken, count = 0, 0, s.tally, s.orbits[which, 0, 0]
    for y in range(goal.height):
        taken[y] = lanes[y]
        faults |= lanes[y] & goal.fixed[IS_FIXED, y] ^ goal.fixed[IS_SOLID, y]
    for i in range(count):
        x, y, wide = unpacked(s.orbits[which, 0, i + 1])
        body, row = (1 + 2 * wide) << x, unsigned(y)
        faults |= taken[row] & body
        taken[row] |= body
        sliders += wide
    allowed = goal.allowed
    return (
        faults == 0
        and count > 0
        and allowed[FEWEST_PARTICLES] <= count - sliders <= allowed[MOST_PARTICLES]
        and allowed[FEWEST_SLIDERS] <= sliders <= allowed[MOST_SLIDERS]
    )


@helper
def start_at(s: Scratch, source: int, count: int, which: int) -> None:
    for i in range(s.orbits[source, count, 0] + 1):
        s.orbits[which, 0, i] = s.orbits[source, count, i]


@helper
def _drift(lanes: Ints, goal: Goal, s: Scratch, which: int, density: float) -> None:
    """Redraw a few cells that no piece feels. That is free, and a piece that strays then meets something new."""
    for _ in range(3):
        x, y = 1 + random_below(s.rng, goal.width - 2), 1 + random_below(s.rng, goal.height - 2)
        change = ((lanes[unsigned(y)] >> x) ^ (chance(s.rng) < density)) & ~(s.felt[which, unsigned(y)] >> x) & 1
        lanes[unsigned(y)] ^= change << x
        lanes[unsigned(SIDE + x)] ^= change << y
