"""From a sheet's cells to named columns of 0, 1 and -."""

import re
from collections.abc import Iterator
from string import ascii_uppercase
from typing import NamedTuple

from psynth.formats import fields
from psynth.formats.kinds.gate import MAX_PORTS
from psynth.formats.tables.cells import BAR, Line, Sheet, mark_of
from psynth.model.errors import InputError

_BUS = re.compile(r"(.+?)\s*\[(\d{1,3})(?:\.\.|:)(\d{1,3})\]")


class Column(NamedTuple):
    """`place` counts the file's columns from 0, and `marks` has one for each row."""

    name: str
    place: int
    marks: str


class Columns(NamedTuple):
    """`gaps` are the places of bars and of empty columns."""

    signals: list[Column]
    gaps: list[int]
    notes: list[str]


def columns_of(sheet: Sheet) -> Columns:
    width = max(len(line.cells) for line in (*sheet.rows, *filter(None, [sheet.header])))
    if width > 2 * MAX_PORTS + 1:
        raise InputError(f"has more columns than the limit of {2 * MAX_PORTS:,}")
    rows = [Line(number, cells + [""] * (width - len(cells))) for number, cells in sheet.rows]
    header = [*sheet.header.cells, *[""] * width][:width] if sheet.header else _invented_names(rows[0])
    result = Columns(
        [], [], [] if sheet.header else ["the table has no header, so its columns are called A, B and so on"]
    )
    for place, name in enumerate(_spread_buses(header, rows)):
        cells = [line.cells[place] for line in rows]
        if name in ("", BAR) and set(cells) <= {"", BAR}:
            result.gaps.append(place)
        elif bus := _BUS.fullmatch(name):
            names = _bits_of(bus)
            words = [_word(line, place, name, len(names)) for line in rows]
            result.signals.extend(Column(bit, place, "".join(marks)) for bit, marks in zip(names, zip(*words)))
        elif _is_not_a_signal(name, cells, is_first=not result.signals):
            result.notes.append(
                f"the column {fields.shown(name) if name else place + 1} holds no bits, and is left out"
            )
        elif not name:
            raise InputError(f"column {place + 1} has values but no name; name it in the header, or delete it")
        else:
            if (plain := re.sub(r"[\s|,#]+", "_", name)) != name:
                result.notes.append(f"the column {name!r} is called {plain}")
            result.signals.append(Column(plain, place, "".join(_mark(line, place, name) for line in rows)))
    if len(result.signals) < 2:
        raise InputError("a table needs a column of 0 and 1 for an input, and another for an output")
    return result


def _invented_names(row: Line) -> list[str]:
    names = (letter * (1 + i // 26) for i, letter in enumerate(ascii_uppercase * 40))
    return [cell if cell in ("", BAR) else next(names) for cell in row.cells]


def _bits_of(bus: re.Match[str]) -> list[str]:
    first, last = int(bus[2]), int(bus[3])
    step = 1 if last >= first else -1
    return [f"{bus[1]}[{i}]" for i in range(first, last + step, step)]


def _spread_buses(header: list[str], rows: list[Line]) -> Iterator[str]:
    """In Logisim's CSV a bus has a column for each bit, and its name over the first."""
    waiting: list[str] = []
    for place, name in enumerate(header):
        if bus := _BUS.fullmatch(name):
            bits = _bits_of(bus)
            rest = slice(place + 1, place + len(bits))
            if header[rest] == [""] * (len(bits) - 1) and all(rows[0].cells[rest]):
                waiting = bits
        yield waiting.pop(0) if waiting else name


def _is_not_a_signal(name: str, cells: list[str], is_first: bool) -> bool:
    """Row numbers, or remarks."""
    if is_first and all(cell.isdecimal() and len(cell) < 9 for cell in cells):
        numbers = list(map(int, cells))
        is_index = name in ("", "#") or (max(numbers) > 1 and max(numbers) >= len(numbers) - 1)
        return is_index and len(set(numbers)) == len(numbers)
    return any(cells) and not any(mark_of(cell) or not re.search(r"[^\W\d]", cell) for cell in filter(None, cells))


def _mark(line: Line, place: int, name: str) -> str:
    if (mark := mark_of(cell := line.cells[place])) is None:
        found = f"has {fields.shown(cell)}" if cell else "has no value"
        raise InputError(f"line {line.number} {found} under {name}; write 0, 1, or x for don't care")
    return mark


def _word(line: Line, place: int, name: str, bits: int) -> str:
    """A bus's value in binary or, as Logisim allows, in hexadecimal."""
    cell = line.cells[place].lower().replace("x", "-")
    if cell == "-" or (len(cell) == bits and not cell.strip("01-")):
        return cell.ljust(bits, "-")
    if len(cell) == -(-bits // 4) and re.fullmatch(r"[-0-9a-f]+", cell):
        word = "".join("----" if digit == "-" else f"{int(digit, 16):04b}" for digit in cell)
        if "1" not in word[:-bits]:
            return word[-bits:]
    raise InputError(f"line {line.number} has {fields.shown(line.cells[place])} under {name}; write its {bits} bits")
