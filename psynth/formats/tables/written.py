"""A sheet's columns as the file has them, and finding one by what a flag calls it."""

import re
from collections.abc import Callable, Iterator, Sequence
from string import ascii_uppercase
from typing import TypeVar

from psynth.formats import fields
from psynth.formats.fields import port_name
from psynth.formats.kinds.gate import MAX_PORTS
from psynth.formats.tables import names
from psynth.formats.tables.cells import BAR, Line
from psynth.formats.tables.column import BUS, Written, bit_names
from psynth.formats.tables.sheets import Sheet
from psynth.model.errors import InputError

T = TypeVar("T")


def as_written(sheet: Sheet) -> list[Written]:
    width = max(len(line.cells) for line in (*sheet.rows, *filter(None, [sheet.header])))
    if width > 2 * MAX_PORTS + 1:
        raise InputError(f"has more columns than the limit of {2 * MAX_PORTS:,}")

    def padded(cells: Sequence[str]) -> list[str]:
        return [*cells, *[""] * (width - len(cells))][:width]

    rows, numbers = [padded(line.cells) for line in sheet.rows], [line.number for line in sheet.rows]
    header = padded(sheet.header.cells) if sheet.header else _invented_names(rows[0])
    if header in rows:
        name, number = fields.shown(next(filter(None, header))), numbers[rows.index(header)]
        raise InputError(f"line {number} has {name} and the rest of the header again; keep one table in the file")
    above = sheet.above.cells if sheet.above and sum(map(bool, sheet.above.cells)) > 1 else []
    columns = zip(_spread_buses(header, rows[0]), padded(above), _groups(sheet.above, header), zip(*rows))
    # A name may span both lines of a header.
    return [
        Written(place, title or over * any(cells), group, numbers, list(cells))
        for place, (title, over, group, cells) in enumerate(columns)
    ]


def _invented_names(row: Sequence[str]) -> list[str]:
    letters = (letter * (1 + i // 26) for i, letter in enumerate(ascii_uppercase * 40))
    return [cell if cell in ("", BAR) else next(letters) for cell in row]


def _spread_buses(header: list[str], first_row: list[str]) -> Iterator[str]:
    """The header with a title for each bit.

    In Logisim's CSV a bus has a column for each bit, and its name over the first.
    """
    waiting: list[str] = []
    for place, name in enumerate(header):
        if bus := BUS.fullmatch(name):
            bits = bit_names(bus)
            rest = slice(place + 1, place + len(bits))
            if header[rest] == [""] * (len(bits) - 1) and all(first_row[rest]):
                waiting = bits
        yield waiting.pop(0) if waiting else name


def _groups(above: Line | None, header: list[str]) -> Iterator[str]:
    """A heading spans the empty cells after it. Where blanks part the cells, its place says nothing of its span."""
    cells = above.cells if above and ("" in above.cells or len(above.cells) >= len(header)) else []
    group = ""
    for place in range(len(header)):
        group = "".join(cells[place : place + 1]).strip(": ") or group
        yield group


def called(word: str, columns: Sequence[Written]) -> list[Written]:
    """The columns with this heading, however it is spelled; or else the one with this number, from 1."""
    spellings: tuple[Callable[[Written], Sequence[str]], ...] = (
        lambda column: [column.title],
        lambda column: [port_name(column.title), names.plain(column.title), f"{column.group} {column.title}"],
        lambda column: [bus[1]] if (bus := BUS.fullmatch(column.title)) else [],
        lambda column: [str(column.place + 1)],
    )
    return next(filter(None, ([each for each in columns if word in of(each)] for of in spellings)), [])


def spelled(column: Written, columns: Sequence[Written]) -> str:
    """What a flag can call it."""
    is_own = column.title and [each.place for each in called(column.title, columns)] == [column.place]
    return column.title if is_own else str(column.place + 1)


def unknown_column(flag: str, word: str, columns: Sequence[Written]) -> InputError:
    titles = [column.title for column in columns if column.title and not column.is_gap]
    return InputError(f"{flag}: there is no column {word}; {fields.suggestion(word, titles)}")


def without_ignored(columns: Sequence[Written], ignore: Sequence[str]) -> list[Written]:
    places = set()
    for word in ignore:
        found = (
            [called(word, columns)] if called(word, columns) else [called(w.strip(), columns) for w in word.split(",")]
        )
        if not all(found):
            raise unknown_column("--ignore", word, columns)
        places |= {column.place for each in found for column in each}
    return [column for column in columns if column.place not in places]


def paired(text: str, find: Callable[[str], Sequence[T]]) -> list[tuple[T, T]]:
    """The two sides of PRESENT=NEXT, or of each in a list of such; or none, unless all can be found.

    A heading may itself have = or a comma. Where two have one name, the first is the present one.
    """
    for at in (match.start() for match in re.finditer("=", text)):
        presents, nexts = find(text[:at].strip()), find(text[at + 1 :].strip())
        if presents and nexts and presents[0] is not nexts[-1]:
            return [(presents[0], nexts[-1])]
    parts = [paired(part, find) for part in text.split(",")] if "," in text else []
    return [pair for part in parts for pair in part] if all(parts) else []
