"""Annealing a web's coordinates, compiled by numba.

The gaps always hold. A layout's cost is its *clashes*, each a stop on a run or a cell in two runs of one move, plus a
little for the length of its runs.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from psynth.compiling import cached, chance, inlined, random_below

Ints = NDArray[np.int64]
Place = tuple[int, int, int]  # a lane, and the first and the last cell in it

# What an item is. Each has a plane of counts, laid out along its own axis; stops have one for each axis.
LEFT, RIGHT, DOWN, UP, WASTE, STOP = range(6)
_MOST_PUSHED, _ALONE = 48, 12  # one change in so many moves a whole group
# Weights rise only while few items clash, since a crowd of heavy ones freezes. They fade at one weighing in 8.
_HEAVIEST, _FEW, _FADING = 40, 10, 8

_helper = cached(_nrt=False, error_model="numpy", nogil=True)
_u = np.uint64  # for indices, which then skip the test for negatives, and for arithmetic that may wrap


class Lists(NamedTuple):
    """List i is the rows of `rows` from `starts[i]` up to `starts[i + 1]`."""

    starts: Ints
    rows: Ints


class Tables(NamedTuple):
    axes: Ints
    above: Lists  # for each coordinate: another, and how much greater that must be
    below: Lists
    items: Ints  # what it is, and its lane as a coordinate and an offset. A stop's lane is its row
    points: Lists  # for each item
    users: Lists  # for each coordinate, its items
    groups: Lists  # coordinates on one axis that do well to move together
    group_of: Ints


class Sheet(NamedTuple):
    width: int
    height: int
    at: Ints
    least: Ints
    most: Ints
    planes: NDArray[np.int16]
    placed: Ints  # [item]: its lane, and its first and last cell


class _Scratch(NamedTuple):
    rng: NDArray[np.uint64]
    moved: Ints  # a coordinate and its old value
    touched: Ints  # an item, and how it was placed
    stamps: Ints  # for each item, the last step that touched it
    clashing: Ints
    weights: Ints
    blame: Ints  # for each item, what its clashes cost when they were last listed


@_helper
def settle(lists: Lists, at: Ints, sign: int) -> bool:
    """Raise coordinates (with -1, lower them) as little as will keep the gaps. False if those go round in a circle."""
    for turn in range(len(at) + 2):
        is_settled = True
        for i in range(len(at)):
            a = len(at) - 1 - i if turn % 2 else i
            for row in range(lists.starts[a], lists.starts[a + 1]):
                b, gap = lists.rows[row, 0], lists.rows[row, 1]
                if sign * (at[b] - at[a]) < gap:
                    at[b], is_settled = at[a] + sign * gap, False
        if is_settled:
            return True
    return False


@inlined
def _met(planes: NDArray[np.int16], width: int, height: int, kind: int, lane: int, low: int, high: int) -> Any:
    """The weight of all that an item would clash with in this place."""
    size = width * height
    if kind == STOP:
        across, down = lane * width + low, low * height + lane
        found = np.int64(planes[_u(across)]) + planes[_u(size + across)] + planes[_u(DOWN * size + down)]
        return found + planes[_u(UP * size + down)] + planes[_u(WASTE * size + down)]
    first = lane * (height if kind >= DOWN else width) + low
    stops = _u((STOP + (kind >= DOWN)) * size + first)
    # Waste may share a shaft with other waste, but not with a rail.
    rivals, waste = _u((DOWN if kind == WASTE else kind) * size + first), _u(WASTE * size + first)
    total, minds_waste = np.int32(0), np.int16(kind == DOWN)
    for i in range(_u(high - low + 1)):
        total += np.int32(planes[stops + i] + planes[rivals + i] + planes[waste + i] * minds_waste)
    return np.int64(total)


@inlined
def _mark(
    planes: NDArray[np.int16], width: int, height: int, kind: int, lane: int, low: int, high: int, by: int
) -> None:
    size = width * height
    if kind == STOP:
        planes[_u(STOP * size + lane * width + low)] += by
        planes[_u((STOP + 1) * size + low * height + lane)] += by
    else:
        own = _u(kind * size + lane * (height if kind >= DOWN else width) + low)
        for i in range(_u(high - low + 1)):
            planes[own + i] += np.int16(by)


@_helper
def _shift(planes: NDArray[np.int16], width: int, height: int, kind: int, weight: int, old: Place, new: Place) -> int:
    """Move an item on the planes, and return the change in clashes. An empty range stands for no place."""
    change = 0
    is_near = old[0] == new[0] and old[1] <= new[2] and new[1] <= old[2]
    for part in range(4):
        lane, low, high = old if part < 2 else new
        _, other_low, other_high = new if part < 2 else old
        if is_near:  # only the ends differ
            low, high = (other_high + 1, high) if part % 2 else (low, other_low - 1)
        if low <= high and (is_near or not part % 2):
            if part < 2:
                _mark(planes, width, height, kind, lane, low, high, -weight)
            change += (-weight if part < 2 else weight) * _met(planes, width, height, kind, lane, low, high)
            if part >= 2:
                _mark(planes, width, height, kind, lane, low, high, weight)
    return change


@inlined
def _overlap(kind: int, place: Place, other: int, there: Place) -> int:
    """The number of cells in which two items clash."""
    if (kind == STOP) != (other == STOP):
        run, (lane, low, high), (y, x, _) = (other, there, place) if kind == STOP else (kind, place, there)
        return (lane == x and low <= y <= high) if run >= DOWN else (lane == y and low <= x <= high)
    are_rivals = (kind == other and kind < WASTE) or (kind + other == DOWN + WASTE and min(kind, other) == DOWN)
    return max(0, min(place[2], there[2]) - max(place[1], there[1]) + 1) if are_rivals and place[0] == there[0] else 0


@inlined
def _is_hopeless(t: Tables, sheet: Sheet, s: _Scratch, touched: int, tolerable: float) -> bool:
    """Whether the touched items' clashes with all others cost too much. Most changes end here, with nothing to undo."""
    for i in range(touched):
        item, new = s.touched[i, 0], (s.touched[i, 1], s.touched[i, 2], s.touched[i, 3])
        kind = t.items[item, 0]
        found = _met(sheet.planes, sheet.width, sheet.height, kind, new[0], new[1], new[2])
        for j in range(touched if found else 0):
            other = s.touched[j, 0]
            old = sheet.placed[other, 0], sheet.placed[other, 1], sheet.placed[other, 2]
            found -= s.weights[other] * _overlap(kind, new, t.items[other, 0], old)
        tolerable -= s.weights[item] * found
        if tolerable < 0:
            return True
    return False


@inlined
def _place(t: Tables, at: Ints, item: int) -> tuple[int, int, int]:
    low, high = 1 << 30, -1
    for row in range(t.points.starts[_u(item)], t.points.starts[_u(item + 1)]):
        value = at[_u(t.points.rows[_u(row), 0])] + t.points.rows[_u(row), 1]
        low, high = min(low, value), max(high, value)
    return at[_u(t.items[_u(item), 1])] + t.items[_u(item), 2], low, high


@_helper
def _weigh(t: Tables, sheet: Sheet, s: _Scratch, are_few: bool) -> tuple[int, int]:
    """List the items that clash and make them heavier, while others fade. Returns how many, and the change in cost."""
    found = change = 0
    for item in range(len(t.items)):
        here, kind, weight = (
            (sheet.placed[item, 0], sheet.placed[item, 1], sheet.placed[item, 2]),
            t.items[item, 0],
            s.weights[item],
        )
        taken = _shift(sheet.planes, sheet.width, sheet.height, kind, weight, here, (-1, 0, -1))
        s.blame[item] = -taken
        if taken:
            s.clashing[found] = item
            found += 1
            weight = min(_HEAVIEST, weight + are_few * random_below(s.rng, 2))
        elif weight > 1 and random_below(s.rng, _FADING) == 0:
            weight -= 1
        s.blame[item] = s.blame[item] * weight // s.weights[item] * 2
        s.weights[item] = weight
        change += taken + _shift(sheet.planes, sheet.width, sheet.height, kind, weight, (-1, 0, -1), here)
    return found, change


@inlined
def _propose(t: Tables, sheet: Sheet, s: _Scratch, first: int) -> int:
    """Move a coordinate or its group, and push what is in the way. Returns how many moved, negated on failure."""
    at, moved, rng = sheet.at, s.moved, s.rng
    side = sheet.height if t.axes[first] else sheet.width
    kind = random_below(rng, 16)
    reach = 2 if kind < 6 else 6 if kind < 11 else 16 if kind < 14 else side
    by = 1 + random_below(rng, min(reach, side))
    sign = 2 * random_below(rng, 2) - 1
    count, lists = 0, t.above if sign > 0 else t.below
    group = t.group_of[first]
    is_alone = random_below(rng, _ALONE) > 0
    for row in range(1 if is_alone else t.groups.starts[group + 1] - t.groups.starts[group]):
        a = first if is_alone else t.groups.rows[t.groups.starts[group] + row, 0]
        if count == _MOST_PUSHED or not sheet.least[a] <= at[a] + sign * by <= sheet.most[a]:
            return -count
        moved[count, 0], moved[count, 1] = a, at[a]
        at[a] += sign * by
        count += 1
    done = 0
    while done < count:
        a = moved[done, 0]
        done += 1
        for row in range(lists.starts[a], lists.starts[a + 1]):
            b, gap = lists.rows[row, 0], lists.rows[row, 1]
            if sign * (at[b] - at[a]) < gap:
                if count == _MOST_PUSHED:
                    return -count
                moved[count, 0], moved[count, 1] = b, at[b]
                # A gap that is only just kept is often a clash too.
                at[b] = min(sheet.most[b], max(sheet.least[b], at[a] + sign * (gap + random_below(rng, 2))))
                count += 1
    return count


@_helper
def _walk(
    t: Tables, sheet: Sheet, s: _Scratch, steps: int, least_steps: int, heat: float, pull: float
) -> tuple[int, int]:
    planes, placed, width, height, rng = sheet.planes, sheet.placed, sheet.width, sheet.height, s.rng
    clashes, listed = 0, len(t.items)
    for item in range(len(t.items)):
        placed[item, 0], placed[item, 1], placed[item, 2] = here = _place(t, sheet.at, item)
        clashes += _shift(planes, width, height, t.items[item, 0], 1, (-1, 0, -1), here)
    for step in range(1, steps + 1):
        if not clashes and step > least_steps:
            return 0, step
        if step % (2 * len(t.items)) == 1:
            listed, change = _weigh(t, sheet, s, listed <= _FEW + len(t.items) // 100)
            clashes += change
        first = random_below(rng, len(sheet.at))
        if listed and clashes and random_below(rng, 2):
            item = s.clashing[random_below(rng, listed)]
            row = t.points.starts[item] - 1 + random_below(rng, t.points.starts[item + 1] - t.points.starts[item] + 1)
            first = t.items[item, 1] if row < t.points.starts[item] else t.points.rows[row, 0]
        count, touched, change, longer, blame = _propose(t, sheet, s, first), 0, 0, 0, 0
        for i in range(count):
            a = s.moved[i, 0]
            for row in range(t.users.starts[a], t.users.starts[a + 1]):
                item = t.users.rows[row, 0]
                if s.stamps[item] != step:
                    s.stamps[item] = step
                    old, new = (placed[item, 0], placed[item, 1], placed[item, 2]), _place(t, sheet.at, item)
                    if old != new:
                        s.touched[touched, 0] = item
                        s.touched[touched, 1], s.touched[touched, 2], s.touched[touched, 3] = new
                        longer += new[2] - new[1] - old[2] + old[1]
                        blame += s.blame[item]
                        touched += 1
        tolerable = -heat * np.log(chance(rng)) - pull * longer
        if count > 0 and not _is_hopeless(t, sheet, s, touched, tolerable + blame):
            for i in range(touched):
                item = s.touched[i, 0]
                old = placed[item, 0], placed[item, 1], placed[item, 2]
                new = s.touched[i, 1], s.touched[i, 2], s.touched[i, 3]
                change += _shift(planes, width, height, t.items[item, 0], s.weights[item], old, new)
            is_kept = change <= tolerable
            for i in range(touched):
                item = s.touched[i, 0]
                old = placed[item, 0], placed[item, 1], placed[item, 2]
                new = s.touched[i, 1], s.touched[i, 2], s.touched[i, 3]
                if is_kept:
                    placed[item, 0], placed[item, 1], placed[item, 2] = new
                else:
                    _shift(planes, width, height, t.items[item, 0], s.weights[item], new, old)
            if is_kept:
                clashes += change
                continue
        for i in range(abs(count) - 1, -1, -1):
            sheet.at[s.moved[i, 0]] = s.moved[i, 1]
    return clashes, steps


def anneal(
    tables: Tables,
    size: tuple[int, int],
    at: Ints,
    least: Ints,
    most: Ints,
    seed: int,
    steps: tuple[int, int],
    heat: float,
    pull: float,
) -> tuple[int, int]:
    """Walk for between the two numbers of steps, until nothing clashes. Returns the clashes left and the steps taken.

    A clash costs 1, and a cell of a run costs `pull`. `at` must keep the gaps and the bounds, and is changed in place.
    """
    items = len(tables.items)
    sheet = Sheet(
        *size, at, least, most, np.zeros((STOP + 2) * size[0] * size[1], np.int16), np.zeros((items, 3), np.int64)
    )
    moved, touched = np.zeros((_MOST_PUSHED, 2), np.int64), np.zeros((items, 4), np.int64)
    scratch = _Scratch(
        np.array([seed], np.uint64),
        moved,
        touched,
        np.zeros(items, np.int64),
        np.zeros(items, np.int64),
        np.ones(items, np.int64),
        np.zeros(items, np.int64),
    )
    return _walk(tables, sheet, scratch, steps[1], steps[0], heat, pull)
