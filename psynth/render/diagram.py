"""A state diagram: the states round a circle, and an arrow for each way from one to another."""

from collections.abc import Iterator, Mapping, Sequence
from math import cos, hypot, pi, sin

from psynth.render import palette
from psynth.render.shapes import GLYPH_WIDTH, Arrow, Disc, Figure, Panel, Point, Shape, Text

MOST_STATES = 12
_STATE, _BETWEEN, _MARGIN, _LETTERS = 0.9, 6.0, 3.2, 0.5  # in cells: a state's radius, and the way to its neighbour
LONGEST_NAME, _MOST_LABELS = 12, 4


def diagram(
    states: Sequence[str],
    ways: Mapping[tuple[str, str], list[str]],
    key: str,
    fills: Mapping[str, str],
    marked: str | None,
) -> Figure:
    """The diagram as a figure. `ways` has the labels from one state to another, and `key` says how to read them.

    The first state is at the top. Where several states have fills, a ring shows the marked one.
    """
    radius = _BETWEEN / 2 / sin(pi / len(states))
    angles = {state: pi / 2 - 2 * pi * number / len(states) for number, state in enumerate(states)}
    places = {state: (radius * cos(angle), radius * sin(angle)) for state, angle in angles.items()}
    shapes: list[Shape] = []
    for (source, target), labels in ways.items():
        lines = labels if len(labels) <= _MOST_LABELS else [*labels[: _MOST_LABELS - 1], "..."]
        if source == target:
            shapes += _loop(places[source], lines)
        else:
            shapes += _edge(places[source], places[target], lines, (target, source) in ways)
    shapes.sort(key=lambda shape: isinstance(shape, Text))
    for state, (x, y) in places.items():
        name = state if len(state) <= LONGEST_NAME else state[: LONGEST_NAME - 3] + "..."
        shapes += [Disc(x, y, 1.15 * _STATE, palette.INK, palette.INK)] * (state == marked and len(fills) > 1)
        shapes.append(Disc(x, y, _STATE, fills.get(state, palette.FLOOR), palette.INK))
        shapes.append(Text(x, y, name, min(0.7, 1.6 * _STATE / (GLYPH_WIDTH * len(name))), palette.INK))
    (left, right), (bottom, top) = ((min(axis) - _MARGIN, max(axis) + _MARGIN) for axis in zip(*places.values()))
    size = min(_LETTERS, (right - left) / (GLYPH_WIDTH * len(key)))
    shapes.append(Text((left + right) / 2, bottom - _LETTERS, key, size, palette.WALL))
    return Figure(right - left, top - bottom + 2 * _LETTERS, [Panel(-left, 2 * _LETTERS - bottom, shapes)])


def _edge(source: Point, target: Point, lines: Sequence[str], has_way_back: bool) -> Iterator[Shape]:
    """The arrow from one state to another.

    It keeps to its right, so that the way back has room; and its label is nearer its source, clear of crossings.
    With no way back, the label is on the side away from the middle, where there is more room.
    """
    length = hypot(target[0] - source[0], target[1] - source[1])
    dx, dy = (target[0] - source[0]) / length, (target[1] - source[1]) / length

    def at(along: float, aside: float) -> Point:
        return source[0] + along * dx + aside * dy, source[1] + along * dy - aside * dx

    yield Arrow(at(_STATE, 0.3), at(length - _STATE, 0.3), palette.HUES[0], 0.1)
    reach = _reach(lines, dy, dx)
    sides = [at(0.42 * length, 0.45 + reach), *[at(0.42 * length, 0.05 - reach)] * (not has_way_back)]
    yield from _lettered(max(sides, key=lambda place: hypot(*place)), lines)


def _loop(place: Point, lines: Sequence[str]) -> Iterator[Shape]:
    """A ring on the state's outer side."""
    dx, dy = (each / hypot(*place) for each in place)
    x, y = place[0] + 1.1 * _STATE * dx, place[1] + 1.1 * _STATE * dy
    yield from (Disc(x, y, 0.6, palette.HUES[0], palette.HUES[0]), Disc(x, y, 0.5, palette.PAPER, palette.HUES[0]))
    yield from _lettered((x + (away := 0.75 + _reach(lines, dx, dy)) * dx, y + away * dy), lines)


def _reach(lines: Sequence[str], dx: float, dy: float) -> float:
    """The distance from the middle of a label to its edge, in a direction."""
    return _LETTERS / 2 * (abs(dx) * GLYPH_WIDTH * max(map(len, lines)) + abs(dy) * len(lines))


def _lettered(middle: Point, lines: Sequence[str]) -> Iterator[Text]:
    for number, line in enumerate(lines):
        yield Text(middle[0], middle[1] + ((len(lines) - 1) / 2 - number) * _LETTERS, line, _LETTERS, palette.INK)
