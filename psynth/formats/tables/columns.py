"""From a sheet's cells to named columns of 0, 1 and -. A column that could be a signal is never left out."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase
from typing import NamedTuple

from psynth.formats import fields
from psynth.formats.kinds.gate import MAX_PORTS
from psynth.formats.tables import names, values
from psynth.formats.tables.cells import BAR, Line, Sheet
from psynth.formats.tables.values import bits_of, mark_of, number_of, without_remark
from psynth.model.errors import InputError

BUS = re.compile(r"(.+?)\s*\[(\d{1,3})(?:\.\.|:)(\d{1,3})\]")
_MOST_NUMBER_BITS = 16


class Reference(NamedTuple):
    """A cell that gives another signal's value, or its complement. With no name, it is the column's own last value."""

    name: str | None
    is_negated: bool


@dataclass(frozen=True, eq=False)
class Column:
    """One bit. `place` counts the file's columns from 0, so a bus's bits share it, and `title` is what stands there.

    `marks` has one for each row, with a - where `references` has that row.
    """

    name: str
    place: int
    title: str
    marks: str
    references: Mapping[int, Reference] = field(default_factory=dict)


class Columns(NamedTuple):
    """`gaps` are the places of bars and of empty columns."""

    signals: list[Column]
    gaps: list[int]
    notes: list[str]


class _Cells(NamedTuple):
    """A column as the file has it."""

    place: int
    title: str
    lines: list[int]
    cells: list[str]

    def bits(self, words: Sequence[str], bit_names: Sequence[str] | None = None) -> list[Column]:
        """A column for each bit of the words, the highest first."""
        width, name = len(words[0]), port_name(self.title)
        bit_names = bit_names or ([f"{name}[{i}]" for i in reversed(range(width))] if width > 1 else [name])
        return [Column(bit, self.place, self.title, "".join(marks)) for bit, marks in zip(bit_names, zip(*words))]

    def refusal(self, row: int, advice: str) -> InputError:
        found = f"has {fields.shown(self.cells[row])}" if self.cells[row] else "has no value"
        return InputError(f"line {self.lines[row]} {found} under {self.title}; {advice}")


def port_name(title: str) -> str:
    return re.sub(r"[\s|,#]+", "_", title)


def columns_of(sheet: Sheet, inputs: Sequence[str] | None) -> Columns:
    """`inputs` are the names that the user gave, which settle whether a column of numbers is a signal."""
    result = Columns([], [], ["the table has no header, so its columns are called A, B and so on"] * (not sheet.header))
    written = list(_as_written(sheet))
    titles = {names.present_of(names.plain(column.title)) for column in written}
    doubtful = []
    for column in written:
        if column.title in ("", BAR) and set(column.cells) <= {"", BAR}:
            result.gaps.append(column.place)
        elif (bits := _plain_bits(column, titles, result.notes)) is None:
            doubtful.append(column)
        elif bits and not column.title:
            raise InputError(f"column {column.place + 1} has values but no name; name it in the header, or delete it")
        else:
            result.signals.extend(bits)
    certain = list(result.signals)
    for column in doubtful:
        result.signals.extend(_numbers_or_words(column, certain, inputs, result.notes))
    result.signals.sort(key=lambda column: column.place)
    if len({column.place for column in result.signals}) < 2:
        raise InputError("a table needs a column of 0 and 1 for an input, and another for an output")
    renamed = {c.title: c.name for c in result.signals if c.name == port_name(c.title) != c.title}
    result.notes.extend(f"the column {title!r} is called {name}" for title, name in renamed.items())
    return result


def _as_written(sheet: Sheet) -> Iterator[_Cells]:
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
        yield _Cells(place, title or above[place] * any(cells), [line.number for line in rows], cells)


def _invented_names(row: Line) -> list[str]:
    letters = (letter * (1 + i // 26) for i, letter in enumerate(ascii_uppercase * 40))
    return [cell if cell in ("", BAR) else next(letters) for cell in row.cells]


def bit_names(bus: re.Match[str]) -> list[str]:
    first, last = int(bus[2]), int(bus[3])
    step = 1 if last >= first else -1
    return [f"{port_name(bus[1])}[{i}]" for i in range(first, last + step, step)]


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


def _plain_bits(column: _Cells, titles: set[str], notes: list[str]) -> list[Column] | None:
    """Its bits, if the cells themselves show what they are. None if they are numbers or words."""
    cells = [without_remark(cell) for cell in column.cells]
    if bus := BUS.fullmatch(column.title):
        return column.bits(_declared_words(column, cells, len(bit_names(bus))), bit_names(bus))
    marks = [mark_of(cell) or ("-" if values.NEVER_OCCURS.fullmatch(cell) else None) for cell in cells]
    is_numbering = column.place == 0 and names.is_numbering(column.title) and len(set(cells)) == len(cells)
    if all(marks) and not (is_numbering and column.title in ("", "#")):
        return column.bits([mark or "-" for mark in marks])
    if words := _bus_words(column, cells, notes):
        parts = column.title.replace(",", " ").split()
        is_list = len(set(parts)) == len(parts) == len(words[0]) and all(re.fullmatch(r"\w\d*", p) for p in parts)
        return column.bits(words, parts if is_list else None)
    if any(values.RISING.fullmatch(cell) or values.FALLING.fullmatch(cell) for cell in cells):
        return _clock(column, cells, notes)
    references = {row: _reference(cell, column, titles) for row, cell in enumerate(cells) if not marks[row]}
    # Words alone are remarks, unless the name says that they are an output's values.
    title = names.plain(column.title)
    is_signal = {"0", "1"} & {*marks} or names.is_like_an_output(names.signal_of(title)) or names.next_of(title)
    known = {row: reference for row, reference in references.items() if reference}
    if is_signal and known and len(known) == len(references) and not names.is_remark(column.title):
        return [Column(port_name(column.title), column.place, column.title, "".join(m or "-" for m in marks), known)]
    return None


def _declared_words(column: _Cells, cells: list[str], bits: int) -> list[str]:
    """A bus's values: in binary, perhaps without their leading zeros, or as Logisim allows, in hexadecimal."""
    digits = -(-bits // 4)
    binary = [bits_of(cell) or mark_of(cell) or "" for cell in cells]
    has_lost_zeros = any(len(word) not in (0, 1, digits, bits) for word in binary)
    words = []
    for row, (cell, word) in enumerate(zip(cells, binary)):
        if word == "-" or len(word) == bits or (has_lost_zeros and 0 < len(word) < bits and "-" not in word):
            words.append(word.rjust(bits, word[0] if word == "-" else "0"))
            continue
        if len(cell) == digits and re.fullmatch(r"(?i)[-x0-9a-f]+", cell):
            word = "".join("----" if digit in "-xX" else f"{int(digit, 16):04b}" for digit in cell)
        elif re.match(r"(?i)0x|\d*'[hd]", cell) and (number := number_of(cell)) is not None:
            word = f"{number:0{bits}b}"
        else:
            word = ""
        if not word or "1" in word[:-bits]:
            raise column.refusal(row, f"write its {bits} bits")
        words.append(word[-bits:])
    return words


def _bus_words(column: _Cells, cells: list[str], notes: list[str]) -> list[str] | None:
    """Words of one length. A spreadsheet takes 001 for a number and drops its zeros, so those are put back."""
    read = ["-" if mark_of(cell) == "-" or values.NEVER_OCCURS.fullmatch(cell) else bits_of(cell) for cell in cells]
    words = [word for word in read if word]
    if len(words) < len(read) or (width := max(map(len, words))) == 1:
        return None
    if short := [row for row, word in enumerate(words) if word != "-" and len(word) < width]:
        are_numbers = all(word == "-" or re.fullmatch("0|1[01]*", word) for word in words)
        if not are_numbers or len({word for word in words if len(word) > 1}) < 2:
            is_mostly_bits = 2 * sum(len(word) == 1 for word in words) > len(words)
            odd = next(row for row, word in enumerate(words) if len(word) > 1) if is_mostly_bits else short[0]
            raise column.refusal(
                odd, f"give every row as many bits, or name a bus as in {column.title}[{width - 1}..0]"
            )
        notes.append(f"the column {column.title!r} is taken as {width} bits, whose leading zeros were lost")
    return [word.rjust(width, "-" if word == "-" else "0") for word in words]


def _clock(column: _Cells, cells: list[str], notes: list[str]) -> list[Column]:
    """A signal that is 1 on the active edge. If every row has that edge, the column says nothing."""
    edge = values.RISING if any(map(values.RISING.fullmatch, cells)) else values.FALLING
    if all(map(edge.fullmatch, cells)):
        notes.append(f"every row has the same edge under {column.title!r}, so each is one step, and that is left out")
        return []
    notes.append(f"the column {column.title!r} is taken as a signal that is 1 on the clock's edge, and 0 otherwise")
    # Beside an edge, a don't-care means any other time; unless another row already has no edge.
    has_level = any(not edge.fullmatch(cell) and mark_of(cell) != "-" for cell in cells)
    return column.bits(["1" if edge.fullmatch(c) else "-" if has_level and mark_of(c) == "-" else "0" for c in cells])


def _reference(cell: str, column: _Cells, titles: set[str]) -> Reference | None:
    if values.HOLDS.fullmatch(cell) or values.TOGGLES.fullmatch(cell):
        return Reference(None, bool(values.TOGGLES.fullmatch(cell)))
    name = names.plain(cell)
    is_negated, name = bool(positive := names.complemented(name)), names.present_of(positive or name)
    title = names.plain(column.title)
    own = names.signal_of(names.complemented(title) or title)
    if name in (own, f"{own}0", f"{own}_0") and (name == own or name not in titles):
        return Reference(own, is_negated)
    # A multiplexer's table may name its data inputs in the cells alone.
    is_data = names.is_like_an_output(column.title) and re.fullmatch(r"[A-Za-z]|[^\W\d]{1,3}\[?\d+\]?", name)
    return Reference(name, is_negated) if name and (name in titles or is_data) else None


def _numbers_or_words(
    column: _Cells, signals: list[Column], inputs: Sequence[str] | None, notes: list[str]
) -> list[Column]:
    """A bus in decimal or hexadecimal, or else nothing, if it is sure to say nothing."""
    cells, label = column.cells, fields.shown(column.title) if column.title else column.place + 1
    numbers = [number_of(without_remark(cell)) for cell in cells]
    is_first = all(column.place < signal.place for signal in signals)
    are_numbers = all(n is not None or mark_of(c) == "-" for n, c in zip(numbers, cells)) and any(
        map(str.isdigit, cells)
    )
    is_list = is_first and len(set(numbers)) == len(numbers)
    if are_numbers and (is_list or sum((number or 0) > 1 for number in numbers) > 1):
        is_named = port_name(column.title) in map(port_name, inputs or ())
        if is_named or not _is_no_signal(column, numbers, signals, is_list, bool(inputs)):
            return _as_bus(column, numbers, notes)
        notes.append(f"the column {label} numbers the rows or repeats other columns, and is left out")
        return []
    odd = next(row for row, cell in enumerate(cells) if not mark_of(without_remark(cell)))
    has_values = any(mark_of(cell) in ("0", "1") or (bits_of(cell) and cell.strip("xX-–—")) for cell in cells)
    has_words = any(re.search(r"[^\W\d]", cell) for cell in cells)
    if any(cells) and names.is_remark(column.title) and has_words:
        pass
    elif has_values or not has_words:
        raise column.refusal(odd, "write 0, 1, or x for don't care")
    elif _could_be_a_signal(column, signals):
        raise column.refusal(odd, "if that is a signal, write it as 0 and 1, and if not, call the column Remark")
    notes.append(f"the column {label} holds no bits, and is left out")
    return []


def _is_no_signal(
    column: _Cells, numbers: list[int | None], signals: list[Column], is_list: bool, has_inputs: bool
) -> bool:
    if _is_spelled_out(numbers, signals) or (is_list and (has_inputs or names.is_numbering(column.title))):
        return True
    if is_list and not names.is_number(column.title) and not _leaves_a_whole_table(signals):
        raise InputError(
            f"the column {column.title} may number the rows, or be the input; say which columns are inputs, "
            f"as in --inputs {port_name(column.title)}"
        )
    return is_list and not names.is_number(column.title)


def _leaves_a_whole_table(signals: list[Column]) -> bool:
    """Whether the first few signals take every value once."""
    rows = len(signals[0].marks) if signals else 0
    leading = signals[: rows.bit_length() - 1]
    return len(leading) < len(signals) and 2 ** len(leading) == rows == len(set(zip(*(c.marks for c in leading))))


def _is_spelled_out(numbers: list[int | None], signals: list[Column]) -> bool:
    """Whether some neighbouring signals give the same numbers in binary, or one less, from either end."""
    for start in range(len(signals)):
        for run in (signals[start : start + _MOST_NUMBER_BITS], signals[start::-1][:_MOST_NUMBER_BITS]):
            totals = [0] * len(numbers)
            for column in run:
                totals = [2 * total + (mark == "1") for total, mark in zip(totals, column.marks)]
                if {n - total for n, total in zip(numbers, totals) if n is not None} in ({0}, {1}):
                    return True
    return False


def _as_bus(column: _Cells, numbers: list[int | None], notes: list[str]) -> list[Column]:
    largest = max(number or 0 for number in numbers)
    if (width := max(1, largest.bit_length())) > _MOST_NUMBER_BITS or not column.title:
        raise column.refusal(numbers.index(largest), "write 0, 1, or x for don't care")
    notes.append(f"the numbers under {column.title!r} are taken as a bus of {width} bits")
    return column.bits(["-" * width if number is None else f"{number:0{width}b}" for number in numbers])


def _could_be_a_signal(column: _Cells, signals: list[Column]) -> bool:
    """A single word in every row, that no signal already tells: either of two values, or any number up front."""
    cells = column.cells
    if not column.title or not all(re.fullmatch(r"[\w-]+", cell) for cell in cells) or len(set(cells)) == 1:
        return False
    if any(len(set(zip(cells, signal.marks))) == len(set(cells)) == len(set(signal.marks)) for signal in signals):
        return False
    is_first = all(column.place < signal.place for signal in signals)
    is_named_so = names.is_like_an_input(column.title) or names.is_like_an_output(column.title)
    return len(set(cells)) == 2 or is_named_so or (is_first and not _leaves_a_whole_table(signals))
