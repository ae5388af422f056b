"""From a sheet's cells to named columns of 0, 1 and -."""

import re
from collections.abc import Iterator, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from psynth.formats import fields
from psynth.formats.fields import port_name
from psynth.formats.kinds.gate import MAX_PORTS
from psynth.formats.tables import names
from psynth.formats.tables.bits import plain_bits
from psynth.formats.tables.cells import BAR, Line, Sheet
from psynth.formats.tables.column import BUS, Column, Written, bit_names
from psynth.formats.tables.doubtful import doubtful_bits
from psynth.model.errors import InputError


class Columns(NamedTuple):
    """`gaps` are the places of bars and of empty columns."""

    signals: list[Column]
    gaps: list[int]
    notes: list[str]


def columns_of(sheet: Sheet, inputs: Sequence[str] | None) -> Columns:
    """`inputs` are the names that the user gave, which settle whether a column of numbers is a signal."""
    result = Columns([], [], ["the table has no header, so its columns are called A, B and so on"] * (not sheet.header))
    written = list(_as_written(sheet))
    titles = {names.present_of(names.plain(column.title)) for column in written}
    doubtful = []
    for column in written:
        if column.title in ("", BAR) and set(column.cells) <= {"", BAR}:
            result.gaps.append(column.place)
        elif (bits := plain_bits(column, titles, result.notes)) is None:
            doubtful.append(column)
        elif bits and not column.title:
            raise InputError(f"column {column.place + 1} has values but no name; name it in the header, or delete it")
        else:
            result.signals.extend(bits)
    certain = list(result.signals)
    for column in doubtful:
        result.signals.extend(doubtful_bits(column, certain, inputs, result.notes))
    result.signals.sort(key=lambda column: column.place)
    if len({column.place for column in result.signals}) < 2:
        raise InputError("a table needs a column of 0 and 1 for an input, and another for an output")
    renamed = {c.title: c.name for c in result.signals if c.name == port_name(c.title) != c.title}
    result.notes.extend(f"the column {title!r} is called {name}" for title, name in renamed.items())
    return result


def _as_written(sheet: Sheet) -> Iterator[Written]:
    width = max(len(line.cells) for line in (*sheet.rows, *filter(None, [sheet.header])))
    if width > 2 * MAX_PORTS + 1:
        raise InputError(f"has more columns than the limit of {2 * MAX_PORTS:,}")
    rows = [Line(number, cells + [""] * (width - len(cells))) for number, cells in sheet.rows]
    header = [*sheet.header.cells, *[""] * width][:width] if sheet.header else _invented_names(rows[0])
    above = [*(sheet.above.cells if sheet.above and sum(map(bool, sheet.above.cells)) > 1 else ()), *[""] * width]
    if sum(bool(re.fullmatch(r"(\w+ ?= ?)[01]+", title)) for title in header) > 1:
        raise InputError("has a column for each value of an input; write a row for each, with the input as a column")
    if any(sorted(cells[1:]) == ["00", "01", "10", "11"] for cells in (header, rows[0].cells)):
        raise InputError("seems to be a Karnaugh map; write a row for each of its cells")
    if again := next((line for line in rows if line.cells == header), None):
        name = fields.shown(next(filter(None, header)))
        raise InputError(f"line {again.number} has {name} and the rest of the header again; keep one table in the file")
    for place, title in enumerate(_spread_buses(header, rows)):
        cells = [line.cells[place] for line in rows]
        # A name may span both lines of a header.
        yield Written(place, title or above[place] * any(cells), [line.number for line in rows], cells)


def _invented_names(row: Line) -> list[str]:
    letters = (letter * (1 + i // 26) for i, letter in enumerate(ascii_uppercase * 40))
    return [cell if cell in ("", BAR) else next(letters) for cell in row.cells]


def _spread_buses(header: list[str], rows: list[Line]) -> Iterator[str]:
    """In Logisim's CSV a bus has a column for each bit, and its name over the first."""
    waiting: list[str] = []
    for place, name in enumerate(header):
        if bus := BUS.fullmatch(name):
            bits = bit_names(bus)
            rest = slice(place + 1, place + len(bits))
            if header[rest] == [""] * (len(bits) - 1) and all(rows[0].cells[rest]):
                waiting = bits
        yield waiting.pop(0) if waiting else name
