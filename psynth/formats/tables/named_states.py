"""State tables as textbooks print them, with a name for each state.

Either a row has a state, the inputs, the next state and the outputs; or it has a state, and then a column for each
value of the inputs, whose cells are next states, outputs, or both as in `B/0`.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from psynth.formats import fields
from psynth.formats.machines import checking
from psynth.formats.tables import names
from psynth.formats.tables.cells import BAR, Line
from psynth.formats.tables.values import bits_of, mark_of
from psynth.model.errors import InputError
from psynth.model.machine import Machine

_PRESENT = re.compile(r"(?i)((present|current|previous|old)([ _-]?state)?|state|p\.?s\.?|from)( ?\(\w+\))?")
_NEXT = re.compile(r"(?i)(next|new)([ _-]?state)?|n\.?s\.?|to|state ?(['+*]|_next)")
_VALUE = re.compile(r"(?P<before>.*?)[\s(,:]*(?P<names>[^\W\d]\w*) ?= ?(?P<bits>[01]+)\)?")
_SIDE = re.compile(r"(?i)(?P<side>in|out)puts?\b[\s:(]*(?P<name>[^\s()]*)\)?")
_UNIT = re.compile(r"[-–—]?|\(.*\)|\[.*\]")  # a row of only these stands under a header, and says nothing
_FREE = ("", "-", "–", "—", "*")


class _Column(NamedTuple):
    """`heading` is what stands over its title, or over the nearest one to its left."""

    place: int
    heading: str
    title: str

    def is_called(self, pattern: re.Pattern[str]) -> bool:
        return any(pattern.fullmatch(text) for text in (self.title or self.heading, f"{self.heading} {self.title}"))


def state_table(lines: Sequence[Line]) -> Machine | None:
    """None unless it has a column of present states, and those are names and not bits."""
    lines = [line for line in lines if not all(cell == BAR or _UNIT.fullmatch(cell) for cell in line.cells)]
    for at, header in enumerate(lines[:-1]):
        if (place := next((i for i, cell in enumerate(header.cells) if _PRESENT.fullmatch(cell)), None)) is None:
            continue
        # The header goes on in a second line that has values of the inputs, or nothing under the present state.
        second = lines[at + 1].cells
        is_double = not _cell(lines[at + 1], place) or any(map(_VALUE.fullmatch, second))
        above = (
            header.cells if is_double else lines[at - 1].cells if at and len(lines[at - 1].cells) > place + 1 else []
        )
        rows = [line for line in lines[at + 1 + is_double :] if sum(map(bool, line.cells)) > 1]
        # A first row with no bit in it names the bits of a state.
        named = rows if rows and any(map(bits_of, rows[0].cells)) else rows[1:] or rows
        if not all(_is_bits(cell) for line in named if (cell := _cell(line, place))):
            columns = [
                each for each in _columns(above, second if is_double else header.cells, rows) if each.place != place
            ]
            is_wide = any(_VALUE.fullmatch(column.title) for column in columns)
            if is_wide:
                return _wide(columns, _with_states(rows, place))
            if any(column.is_called(_NEXT) for column in columns):
                return _long(columns, _with_states(rows, place), is_mirrored=place > columns[-1].place)
    return None


def _is_bits(state: str) -> bool:
    """For a state, on and off are likelier to be names."""
    return bool(bits_of(state) or mark_of(state)) and state.lower() not in ("on", "off")


def _cell(line: Line, place: int) -> str:
    return line.cells[place] if place < len(line.cells) else ""


def _columns(above: Sequence[str], titles: Sequence[str], rows: Sequence[Line]) -> Iterator[_Column]:
    heading = ""
    for place in range(max(len(line.cells) for line in rows)):
        own, title = (_cell(Line(0, list(cells)), place) for cells in (above, titles))
        heading = own or heading
        if title or own or any(_cell(line, place) not in ("", BAR) for line in rows):
            yield from [_Column(place, heading, title)] * (title != BAR)


def _with_states(rows: Sequence[Line], place: int) -> list[tuple[str, Line]]:
    """A state's name may stand once, over all its rows."""
    named, state = [], ""
    for line in rows:
        named.append((state := fields.port_name(_cell(line, place)) or state, line))
    return named


def _following(cell: str) -> str:
    return "*" if cell in _FREE else fields.port_name(cell)


def _marks(line: Line, cell: str, title: str) -> str:
    if (marks := mark_of(cell) or bits_of(cell)) is None:
        raise InputError(f"line {line.number} has {fields.shown(cell)} under {title}; write 0, 1, or x for don't care")
    return marks


def _signals(title: str, width: int) -> list[str]:
    """`Input X` is X, and a column of several bits is a bus."""
    name = fields.port_name(side["name"] if (side := _SIDE.fullmatch(title)) and side["name"] else title)
    return [name] if width == 1 else [f"{name}[{bit}]" for bit in reversed(range(width))]


def _long(columns: Sequence[_Column], rows: Sequence[tuple[str, Line]], is_mirrored: bool) -> Machine:
    """Unless its heading says otherwise, a signal before the next state is an input, and one after it an output.

    A table whose last column is the present state runs from right to left.
    """
    following = next(column for column in columns if column.is_called(_NEXT))
    sides: tuple[list[_Column], list[_Column]] = [], []
    for column in columns:
        said = _SIDE.match(column.title) or _SIDE.match(column.heading)
        is_output = said["side"].lower() == "out" if said else (column.place > following.place) != is_mirrored
        if column is not following and not (names.is_remark(column.title) and not _has_bits(column, rows)):
            sides[is_output].append(column._replace(title=column.title or column.heading))
    if not all(sides):
        raise InputError("a state table needs an input before its next state, and an output after it")
    marks = [[[_marks(line, _cell(line, c.place), c.title) for c in side] for _, line in rows] for side in sides]
    signals = [
        [name for column, *cells in zip(side, *words) for name in _signals(column.title, max(map(len, cells)))]
        for side, words in zip(sides, marks)
    ]
    lines = [
        (line.number, state, "".join(given), _following(_cell(line, following.place)), "".join(result))
        for (state, line), given, result in zip(rows, *marks)
    ]
    return checking.machine_of(signals[0], signals[1], lines)


def _has_bits(column: _Column, rows: Sequence[tuple[str, Line]]) -> bool:
    return any(bits_of(_cell(line, column.place)) for _, line in rows)


def _wide(columns: Sequence[_Column], rows: Sequence[tuple[str, Line]]) -> Machine:
    """The first column for a value has next states, and a second has outputs. One for no value is the state's own."""
    by_value: dict[str, list[_Column]] = {}
    for column in columns:
        value = _VALUE.fullmatch(column.title)
        by_value.setdefault(value["bits"] if value else "", []).append(column)
    own = [column for column in by_value.pop("", []) if _has_bits(column, rows)]
    first, *rest = next(iter(by_value.values()))
    inputs = _signals(_VALUE.sub(r"\g<names>", first.title), len(next(iter(by_value))))
    lines, widths = [], list[int]()
    for state, line in rows:
        for given, (leading, *showing) in by_value.items():
            following, *beside = map(str.strip, re.split("[/,]", _cell(line, leading.place), maxsplit=1))
            cells = [*beside, *(_cell(line, column.place) for column in (*showing, *own))]
            result = [_marks(line, cell, leading.title) for cell in cells]
            widths = widths or list(map(len, result))
            lines.append((line.number, state, given, _following(following), "".join(result)))
    titles = [_VALUE.sub(r"\g<before>", column.title) or column.heading for column in (*rest, *own)]
    titles = ["Z"] * (len(widths) - len(titles)) + [title or "Z" for title in titles]
    if not widths:
        raise InputError("a state table needs an output: in a column of its own, or after each next state as in B/0")
    return checking.machine_of(inputs, [name for each in zip(titles, widths) for name in _signals(*each)], lines)
