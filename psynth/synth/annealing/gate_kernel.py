"""The annealing loop for gates, compiled by numba.

A candidate's cost is its error, in wrong bits of the truth table, plus a little for the room that it takes. Output
ports are no part of a candidate: they go wherever they fit best.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import cached, chance, inlined, leading_zeros, ones, random_below, trailing_zeros
from psynth.synth import tuning

Ints = NDArray[np.int64]

_ASTRAY, _RESTLESS = tuning.GATE_STRAY_COSTS
_SWAP_PIECES, _MOVE_PIECE, _MOVE_LINE, _FLIP_PAIR = accumulate(tuning.GATE_CHANGES)
_IDLE_DENSITY = tuning.GATE_IDLE_DENSITY
_TUNED = tuning.GATE_STRAY_COSTS, tuning.GATE_CHANGES, tuning.GATE_IDLE_DENSITY
_DOWN, _UP = 2, 3
_STRIDE = 64
_LAST_KEY = 32767
_BLOCK = 16
NOTHING = 1 << 30

# Reference counts on array views would cost more than the work itself.
_helper = cached(_TUNED, _nrt=False, error_model="numpy")
_u = np.uint64  # for indices, which then skip the test for negatives, and for arithmetic that may wrap


class Candidate(NamedTuple):
    """`lanes[0][y]` has bit x set for an obstacle, and `lanes[1][x]` bit y. `start[axis][i]` places piece i.

    The ring is always closed. A gate's pieces are each state's sliders, then a particle under each input port.
    """

    lanes: Ints
    start: Ints


class Table(NamedTuple):
    """A gate's table. Its ports are numbered inputs first, and a set of rows or of columns is a mask."""

    states: int
    sliders: int  # in each state
    rows: Ints  # [row, piece]: whether it has that piece. One idle row for each state comes first
    nexts: Ints  # for each row, the states that it may end in
    outputs: Ints  # [output]: the rows that use it, the rows that care, its other rail if earlier, and if it is waste
    allowed: Ints  # for each port, the columns that it may have
    required: Ints  # the columns in which the top and the bottom row must have a port
    orders: Ints  # pairs of ports, the left one first
    may_stray: bool  # whether a particle can miss every port although each port gets its due


class Target(NamedTuple):
    """What stays the same during a run."""

    width: int
    height: int
    extra: Ints  # each piece's width less one
    fixed: Ints  # [0][y]: the cells that a template fixes in row y; [1][y]: those that are obstacles
    clock: Ints  # each move as 2 x axis + forward
    cycles: int
    table: Table


class _Scratch(NamedTuple):
    felt: Ints  # like lanes: the cells that some piece swept or hit
    at: Ints
    keys: NDArray[np.int16]
    order: Ints
    falls: Ints  # for each column, the rows that drop a particle there; and from _STRIDE on, those that drop two
    blocked: Ints  # for each column, whether something stops a particle's last fall
    extra: Ints  # the widths of the pieces in one row of a gate
    ports: Ints  # the column of each of a gate's ports


@inlined
def _tilt(lanes: Ints, extra: Ints, scratch: _Scratch, axis: int, forward: bool) -> int:
    """Move the pieces, front ones first. Returns the lines across the move that hold a piece or its stop."""
    count, keys, order = len(extra), scratch.keys, scratch.order
    along, across, masks, felt = scratch.at[axis], scratch.at[1 - axis], lanes[axis], scratch.felt[axis]
    # Sorting by rank has no branches to mispredict, and blocks of a fixed length compile to vector code.
    for i in range(count):
        keys[i] = along[i] * _STRIDE + i
    for i in range(count):
        rank = 0
        for block in range(len(keys) // _BLOCK):
            lower = np.int16(0)
            for j in range(_BLOCK):
                lower += np.int16(keys[_u(block * _BLOCK + j)] < keys[i])
            rank += int(lower)
        order[_u(count - 1 - rank if forward else rank)] = i
    needed = 0
    for turn in range(count):
        piece = _u(order[turn])
        length, lane, old = extra[piece] * (1 - axis), _u(across[piece]), along[piece]
        other = lane + _u(extra[piece] * axis)
        walls = masks[lane] | masks[other]
        if forward:
            new = old + trailing_zeros(walls >> (old + length + 1))
            swept = (4 << (new + length)) - (1 << old)
        else:
            new = 64 - leading_zeros(walls & ((1 << old) - 1))
            swept = (2 << (old + length)) - (1 << (new - 1))
        along[piece] = new
        body = (1 + 2 * length) << new
        needed |= body | (body << 1 if forward else body >> 1)
        masks[lane] |= body
        masks[other] |= body
        felt[lane] |= swept
        felt[other] |= swept
    for i in range(count):
        gone = ~((1 + 2 * extra[i] * (1 - axis)) << along[i])
        masks[_u(across[i])] &= gone
        masks[_u(across[i] + extra[i] * axis)] &= gone
    return needed


@_helper
def _move(lanes: Ints, extra: Ints, scratch: _Scratch, move: int) -> tuple[int, int]:
    """The columns and the rows that the move needs. Each branch compiles to a tilt of its own."""
    if move < _DOWN:
        return _tilt(lanes, extra, scratch, 0, True) if move else _tilt(lanes, extra, scratch, 0, False), 0
    return 0, _tilt(lanes, extra, scratch, 1, True) if move == _UP else _tilt(lanes, extra, scratch, 1, False)


@_helper
def _gate_error(candidate: Candidate, target: Target, scratch: _Scratch) -> tuple[float, int]:
    """Zero for a design, and the area needed. Each row runs in a closed box, up to the last d."""
    lanes, start, at, extra, table = candidate.lanes, candidate.start, scratch.at, scratch.extra, target.table
    falls, blocked = scratch.falls, scratch.blocked
    sliders, inputs, floors, leaks = table.sliders, 0, 0, 0
    for i in range(table.states * sliders, len(target.extra)):
        scratch.ports[i - table.states * sliders] = start[0, i]
        inputs |= 1 << start[0, i]
    for x in range(target.width):
        falls[x] = falls[_STRIDE + x] = blocked[x] = 0
    error, columns, rows = 0.0, 0, 1 | 1 << (target.height - 1)
    for row in range(0 if sliders else table.states, len(table.rows)):
        count, is_idle = 0, row < table.states
        for i in range(len(target.extra)):
            at[0, count], at[1, count], extra[count] = start[0, i], start[1, i], target.extra[i]
            count += table.rows[row, i]
        for i in range(count, len(scratch.keys)):
            scratch.keys[i] = _LAST_KEY
        for _ in range(1 if is_idle else target.cycles):
            for move in target.clock:
                needs = _move(lanes, extra[:count], scratch, move)
                columns, rows = columns | needs[0], rows | needs[1]
                for i in range(sliders, count if move >= _DOWN else 0):
                    floors |= (move == _DOWN and at[1, i] == 1) << at[0, i]
                    leaks |= (move == _UP and at[1, i] == target.height - 2) << at[0, i]
        for i in range(sliders, count):
            x, shaft, bit = at[0, i], (1 << at[1, i]) - 2, 1 << (row - table.states)
            falls[_STRIDE + x] |= falls[x] & bit
            falls[x] |= bit
            blocked[x] |= lanes[1, x] & shaft
            scratch.felt[1, x] |= shaft
            for j in range(sliders):
                blocked[x] |= at[1, j] < at[1, i] and 0 <= x - at[0, j] <= 1
        for i in range(sliders, count):
            scratch.keys[i] = _LAST_KEY
        rows |= _move(lanes, extra[:sliders], scratch, _DOWN)[1]
        astray = sliders
        for state in range(table.states):
            away = _away_from_home(at, start, state * sliders, sliders)
            if table.nexts[row] >> state & 1:
                astray = min(astray, away)
            elif is_idle and not away:  # two states look the same
                error += _RESTLESS
        error += astray * (_RESTLESS if is_idle else _ASTRAY)
    wrong, outputs = _place_outputs(target, scratch, floors)
    wrong += ones(leaks & inputs) + ones(table.required[0] & ~inputs) + ones(table.required[1] & ~outputs)
    for port in range(len(table.allowed) - len(table.outputs)):
        wrong += 1 - (table.allowed[port] >> scratch.ports[port] & 1)
    for pair in range(len(table.orders)):
        wrong += scratch.ports[table.orders[pair, 0]] > scratch.ports[table.orders[pair, 1]]
    columns = _with_gaps(_with_gaps(columns | inputs | outputs, inputs), outputs)
    return error + wrong, ones(columns) * ones(rows)


@inlined
def _away_from_home(at: Ints, start: Ints, first: int, sliders: int) -> int:
    """How many of the sliders are in none of the places that start gives from `first` on."""
    away = 0
    for i in range(sliders):
        found = False
        for home in range(first, first + sliders):
            found |= (at[0, i] == start[0, home]) & (at[1, i] == start[1, home])
        away += not found
    return away


@_helper
def _place_outputs(target: Target, scratch: _Scratch, floors: int) -> tuple[int, int]:
    """Give each output in turn the free column that suits it best. Returns the wrong bits, and those columns."""
    table, falls, blocked = target.table, scratch.falls, scratch.blocked
    first, every_row = len(table.allowed) - len(table.outputs), (1 << (len(table.rows) - table.states)) - 1
    total = outputs = 0
    for p in range(len(table.outputs)):
        pattern, care, rail, is_waste = (
            table.outputs[p, 0],
            table.outputs[p, 1],
            table.outputs[p, 2],
            table.outputs[p, 3],
        )
        fewest, most, column = ones(pattern) + 1, -1, 0
        for x in range(1, target.width - 1):
            if (falls[x] or not pattern) and (table.allowed[first + p] & ~outputs) >> x & 1:
                wrong = ones((falls[x] ^ pattern) & care) + (blocked[x] != 0) + (floors >> x & 1)
                wrong += (outputs >> (x - 1) & 5 != 0) + (table.may_stray and not is_waste) * ones(falls[_STRIDE + x])
                if rail >= 0:
                    wrong += ones(~(falls[x] ^ falls[scratch.ports[first + rail]]) & every_row & ~care)
                if wrong < fewest or (wrong == fewest and column and table.may_stray and ones(falls[x]) > most):
                    fewest, most, column = wrong, ones(falls[x]), x
        total += fewest
        outputs |= 1 << column
        scratch.ports[first + p] = column
    for x in range(1, target.width - 1 if table.may_stray else 0):
        total += ones(falls[x]) * (1 - (outputs >> x & 1))
    return total, outputs


@_helper
def _with_gaps(columns: int, ports: int) -> int:
    """The columns, and one more after each port whose next column would be a port too."""
    rest = ports & ~1
    while rest:
        x = trailing_zeros(rest)
        rest &= rest - 1
        later = columns >> (x + 1) << (x + 1)
        columns |= (later & -later & ports != 0) << (x + 1)
    return columns


@_helper
def _flip(lanes: Ints, x: int, y: int) -> None:
    lanes[0, y] ^= 1 << x
    lanes[1, x] ^= 1 << y


@_helper
def _move_line(candidate: Candidate, axis: int, line: int, to: int) -> None:
    """Take a row (axis 0) or a column out, with the pieces on it, and put it back elsewhere."""
    lanes, places = candidate.lanes, candidate.start[1 - axis]
    while line != to:
        beside = line + (1 if to > line else -1)
        lanes[axis, line], lanes[axis, beside] = lanes[axis, beside], lanes[axis, line]
        for j in range(lanes.shape[1]):
            differ = (lanes[1 - axis, j] >> line ^ lanes[1 - axis, j] >> beside) & 1
            lanes[1 - axis, j] ^= differ << line | differ << beside
        for i in range(len(places)):
            places[i] = beside if places[i] == line else line if places[i] == beside else places[i]
        line = beside


@_helper
def _change(candidate: Candidate, kept: Candidate, felt: Ints, target: Target, rng: NDArray[np.uint64]) -> None:
    """Make a random change that could matter. Cells that no piece feels drift on the way, at no cost."""
    width, height, lanes = target.width, target.height, candidate.lanes
    while True:
        kind, x, y = random_below(rng, 100), 1 + random_below(rng, width - 2), 1 + random_below(rng, height - 2)
        if kind < _MOVE_PIECE:
            start, piece, other = (
                candidate.start,
                random_below(rng, len(target.extra)),
                random_below(rng, len(target.extra)),
            )
            if kind < _SWAP_PIECES:
                x, y = start[0, other], start[1, other]
                start[0, other], start[1, other] = start[0, piece], start[1, piece]
            start[0, piece], start[1, piece] = x, y
            return
        if kind < _MOVE_LINE:
            axis = kind & 1
            return _move_line(candidate, axis, x if axis else y, 1 + random_below(rng, (width if axis else height) - 2))
        if (felt[0, y] >> x | felt[1, x] >> y) & 1:
            _flip(lanes, x, y)
            if kind < _FLIP_PAIR:
                x, y = x + random_below(rng, 3) - 1, y + random_below(rng, 3) - 1
                _flip(lanes, min(width - 2, max(1, x)), min(height - 2, max(1, y)))
            return
        if not target.fixed[0, y] >> x & 1 and (lanes[0, y] >> x & 1 or random_below(rng, 100) < _IDLE_DENSITY):
            _flip(lanes, x, y)
            _flip(kept.lanes, x, y)


@_helper
def _is_sound(candidate: Candidate, target: Target) -> bool:
    """Whether the template is obeyed, every piece has free cells of its own, and no ports are side by side."""
    rows, xs, ys, extra = candidate.lanes[0], candidate.start[0], candidate.start[1], target.extra
    faults = 0
    for y in range(target.height):
        faults |= rows[y] & target.fixed[0, y] ^ target.fixed[1, y]
    ports = 0
    for i in range(len(extra)):
        if not extra[i]:
            ys[i] = target.height - 2
            ports |= 1 << xs[i]
        faults |= rows[ys[i]] >> xs[i] & (1 + 2 * extra[i])
        # A gate's slider can be in the way only of those of its own state.
        sliders = target.table.sliders
        for j in range(i // sliders * sliders if sliders and extra[i] else 0, i):
            faults |= (ys[j] == ys[i]) & (xs[j] <= xs[i] + extra[i]) & (xs[i] <= xs[j] + extra[j])
    return (faults | ports & ports >> 1) == 0


@_helper
def _copy(source: Ints, destination: Ints) -> None:
    for axis in range(2):
        for i in range(source.shape[1]):
            destination[axis, i] = source[axis, i]


@_helper
def _walk(
    best: Candidate, now: Candidate, kept: Candidate, felt: Ints, target: Target, scratch: _Scratch,
    rng: NDArray[np.uint64], steps: int, heats: tuple[float, float], squeeze: float, enough: int,
) -> tuple[int, int]:  # fmt: skip
    cost, least_area = float(NOTHING), NOTHING
    for step in range(steps):
        if step:
            _change(now, kept, felt, target, rng)
        if _is_sound(now, target):
            heat = heats[0] + (heats[1] - heats[0]) * step / steps
            tolerable = cost - heat * np.log(chance(rng))
            for i in range(felt.shape[1]):
                scratch.felt[0, i] = scratch.felt[1, i] = 0
            error, area = _gate_error(now, target, scratch)
            if error + squeeze * area <= tolerable:
                cost = error + squeeze * area
                _copy(scratch.felt, felt)
                _copy(now.lanes, kept.lanes)
                _copy(now.start, kept.start)
                if error == 0 and area < least_area:
                    least_area = area
                    _copy(now.lanes, best.lanes)
                    _copy(now.start, best.start)
                    if area <= enough:
                        return step + 1, area
                continue
        _copy(kept.lanes, now.lanes)
        _copy(kept.start, now.start)
    return steps, least_area


def anneal(
    candidate: Candidate, target: Target, seed: int, steps: int, heats: tuple[float, float], squeeze: float, enough: int
) -> tuple[int, int]:
    """Walk from a candidate until a design needs an area of `enough` or less.

    The temperature goes from the first of `heats` to the second, and each cell of area costs `squeeze`.
    Returns the steps taken and the area of the best design, which replaces the candidate; or NOTHING.
    """
    scratch = _scratch(candidate, target)
    now, kept = (Candidate(candidate.lanes.copy(), candidate.start.copy()) for _ in range(2))
    felt, rng = np.full_like(candidate.lanes, -1), np.array([seed], np.uint64)
    return _walk(candidate, now, kept, felt, target, scratch, rng, steps, heats, squeeze, enough)


def port_columns(candidate: Candidate, target: Target) -> list[int]:
    """Where a gate's ports go, in the table's order."""
    _gate_error(candidate, target, scratch := _scratch(candidate, target))
    return scratch.ports.tolist()


def _scratch(candidate: Candidate, target: Target) -> _Scratch:
    pieces = len(target.extra)
    return _Scratch(
        felt=np.zeros_like(candidate.lanes),
        at=np.zeros((2, pieces + 1), np.int64),
        keys=np.full(-(-pieces // _BLOCK) * _BLOCK, _LAST_KEY, np.int16),
        order=np.zeros(pieces, np.int64),
        falls=np.zeros(2 * _STRIDE, np.int64),
        blocked=np.zeros(_STRIDE, np.int64),
        extra=np.zeros(pieces + 1, np.int64),
        ports=np.zeros(len(target.table.allowed), np.int64),
    )
