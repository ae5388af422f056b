"""A web as the arrays that the kernel reads."""

from collections.abc import Iterable, Sequence

import numpy as np

from psynth.circuits.elastic import kernel
from psynth.circuits.elastic.kernel import Ints, Lists, Tables
from psynth.circuits.elastic.web import TO_WASTE, Web

_KINDS = {"l": kernel.LEFT, "r": kernel.RIGHT, "d": kernel.DOWN, "u": kernel.UP, TO_WASTE: kernel.WASTE}
_FAR = 1 << 30


def tables_of(web: Web) -> Tables:
    count = len(web.axes)
    # Stops come first, since they are the quickest to find a change hopeless by.
    items = [(kernel.STOP, y, (x,)) for x, y in web.stops], [(_KINDS[r.move], r.lane, r.points) for r in web.runs]
    kinds, lanes, points = zip(*items[0], *items[1])
    users = {(term[0], item) for item, lane in enumerate(lanes) for term in (lane, *points[item])}
    groups = [[n for n in numbers if web.axes[n] == axis] for _, numbers in web.cells for axis in (0, 1)]
    group_of = {number: group for group, numbers in reversed(list(enumerate(groups))) for number in numbers}
    for number in range(count):
        if number not in group_of:
            group_of[number] = len(groups)
            groups.append([number])
    return Tables(
        np.array(web.axes, np.int64),
        _lists(web.gaps, count, 2),
        _lists(((b, a, gap) for a, b, gap in web.gaps), count, 2),
        np.array([(kind, *lane) for kind, lane in zip(kinds, lanes)], np.int64),
        _lists(((item, *point) for item, own in enumerate(points) for point in own), len(kinds), 2),
        _lists(sorted(users), count, 1),
        _lists(((group, n) for group, numbers in enumerate(groups) for n in numbers), len(groups), 1),
        np.array([group_of[number] for number in range(count)], np.int64),
    )


def _lists(rows: Iterable[Sequence[int]], count: int, width: int) -> Lists:
    """Packed lists, made from rows that each begin with the number of their list."""
    table = np.array(list(rows), np.int64).reshape(-1, width + 1)
    table = table[np.argsort(table[:, 0], kind="stable")]
    return Lists(np.searchsorted(table[:, 0], np.arange(count + 1)), np.ascontiguousarray(table[:, 1:]))


def margins_of(web: Web) -> Ints:
    """The margins of a web: for each coordinate, the least and the greatest offset at which a run has a cell."""
    terms = np.array([term for run in web.runs for term in (run.lane, *run.points)], np.int64)
    margins = np.array([[_FAR], [-_FAR]], np.int64).repeat(len(web.axes), axis=1)
    np.minimum.at(margins[0], terms[:, 0], terms[:, 1])
    np.maximum.at(margins[1], terms[:, 0], terms[:, 1])
    return np.where(abs(margins) == _FAR, 0, margins)
