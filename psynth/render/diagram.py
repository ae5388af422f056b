"""The state diagram of a gate or a gadget: its states round a circle, and an arrow for each way from one to another."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import cos, hypot, pi, sin
from typing import TypeGuard

from psynth.model.specs import GadgetSpec, GateSpec, Row
from psynth.render import palette
from psynth.render.shapes import GLYPH_WIDTH, Arrow, Disc, Panel, Picture, Point, Shape, Text

MOST_STATES = 12
_STATE, _BETWEEN, _MARGIN, _LETTERS = 0.9, 6.0, 3.2, 0.5  # in cells: a state's radius, and the way to its neighbour
_LONGEST_NAME, _MOST_LABELS = 12, 4

_Ways = dict[tuple[str, str], list[str]]  # the labels from one state to another


def has_diagram(spec: object) -> TypeGuard[GateSpec | GadgetSpec]:
    return isinstance(spec, GateSpec | GadgetSpec) and 1 < len(spec.states) <= MOST_STATES


def diagram(spec: GateSpec | GadgetSpec, marked: str | None) -> Picture:
    """The start is at the top. A gadget's states have the colours of their marks, and a ring round the marked one."""
    radius = _BETWEEN / 2 / sin(pi / len(spec.states))
    angles = {state: pi / 2 - 2 * pi * number / len(spec.states) for number, state in enumerate(spec.states)}
    places = {state: (radius * cos(angle), radius * sin(angle)) for state, angle in angles.items()}
    ways, key = _passages(spec) if isinstance(spec, GadgetSpec) else _rows(spec)
    fills = palette.state_colours(spec.states) if isinstance(spec, GadgetSpec) else {marked or "": palette.READOUT}
    shapes: list[Shape] = []
    for (source, target), labels in ways.items():
        lines = labels if len(labels) <= _MOST_LABELS else [*labels[: _MOST_LABELS - 1], "..."]
        shapes += _loop(places[source], lines) if source == target else _edge(places[source], places[target], lines)
    shapes.sort(key=lambda shape: isinstance(shape, Text))
    for state, (x, y) in places.items():
        name = state if len(state) <= _LONGEST_NAME else state[: _LONGEST_NAME - 3] + "..."
        shapes += [Disc(x, y, 1.15 * _STATE, palette.INK, palette.INK)] * (state == marked and len(fills) > 1)
        shapes.append(Disc(x, y, _STATE, fills.get(state, palette.FLOOR), palette.INK))
        shapes.append(Text(x, y, name, min(0.7, 1.6 * _STATE / (GLYPH_WIDTH * len(name))), palette.INK))
    (left, right), (bottom, top) = ((min(axis) - _MARGIN, max(axis) + _MARGIN) for axis in zip(*places.values()))
    size = min(_LETTERS, (right - left) / (GLYPH_WIDTH * len(key)))
    shapes.append(Text((left + right) / 2, bottom - _LETTERS, key, size, palette.WALL))
    return Picture(right - left, top - bottom + 2 * _LETTERS, [Panel(-left, 2 * _LETTERS - bottom, shapes)])


def _passages(spec: GadgetSpec) -> tuple[_Ways, str]:
    ways = defaultdict(list)
    for state, entry, exit, following in spec.transitions:
        ways[state, following].append(f"{entry[:_LONGEST_NAME]}/{exit[:_LONGEST_NAME]}")
    return ways, "in / out"


def _rows(spec: GateSpec) -> tuple[_Ways, str]:
    """A label is a row's inputs, a slash, and its outputs."""
    ways = defaultdict(list)
    for row in spec.rows:
        if len(row.next_states) < len(spec.states):
            ways[row.state, row.next_states[0]].append(_label(spec, row))
    return ways, f"{' '.join(spec.input_signals)} / {' '.join(spec.output_signals)}"


def _label(spec: GateSpec, row: Row) -> str:
    free = {ports[0] for ports in row.open_outputs}
    given = "".join("01"[name in row.inputs] for name in spec.input_signals)
    return f"{given}/" + "".join("-" if name in free else "01"[name in row.outputs] for name in spec.output_signals)


def _edge(source: Point, target: Point, lines: Sequence[str]) -> Iterator[Shape]:
    """It keeps to its right, so that the way back has room; and its label is nearer its source, clear of crossings."""
    length = hypot(target[0] - source[0], target[1] - source[1])
    dx, dy = (target[0] - source[0]) / length, (target[1] - source[1]) / length

    def at(along: float, aside: float) -> Point:
        return source[0] + along * dx + aside * dy, source[1] + along * dy - aside * dx

    yield Arrow(at(_STATE, 0.3), at(length - _STATE, 0.3), palette.HUES[0], 0.1)
    yield from _lettered(at(0.42 * length, 0.45 + _reach(lines, dy, dx)), lines)


def _loop(place: Point, lines: Sequence[str]) -> Iterator[Shape]:
    """A ring on the state's outer side."""
    dx, dy = (each / hypot(*place) for each in place)
    x, y = place[0] + 1.1 * _STATE * dx, place[1] + 1.1 * _STATE * dy
    yield from (Disc(x, y, 0.6, palette.HUES[0], palette.HUES[0]), Disc(x, y, 0.5, palette.PAPER, palette.HUES[0]))
    yield from _lettered((x + (away := 0.75 + _reach(lines, dx, dy)) * dx, y + away * dy), lines)


def _reach(lines: Sequence[str], dx: float, dy: float) -> float:
    """From the middle of a label to its edge, in a direction."""
    return _LETTERS / 2 * (abs(dx) * GLYPH_WIDTH * max(map(len, lines)) + abs(dy) * len(lines))


def _lettered(middle: Point, lines: Sequence[str]) -> Iterator[Text]:
    for number, line in enumerate(lines):
        yield Text(middle[0], middle[1] + ((len(lines) - 1) / 2 - number) * _LETTERS, line, _LETTERS, palette.INK)
