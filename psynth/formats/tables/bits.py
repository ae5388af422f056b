"""Columns whose cells show what they are: bits, buses, a clock's edges, or other signals' values."""

import re

from psynth.formats.fields import port_name
from psynth.formats.tables import names, values
from psynth.formats.tables.column import BUS, Column, Reference, Written, bit_names
from psynth.formats.tables.values import bits_of, mark_of, number_of, without_remark


def plain_bits(column: Written, titles: set[str], notes: list[str]) -> list[Column] | None:
    """Its bits, if the cells themselves show what they are. None if they are numbers or words."""
    cells = [without_remark(cell) for cell in column.cells]
    if bus := BUS.fullmatch(column.title):
        return column.bits(_declared_words(column, cells, len(bit_names(bus))), bit_names(bus))
    marks = [mark_of(cell) or ("-" if values.NEVER_OCCURS.fullmatch(cell) else None) for cell in cells]
    is_numbering = column.place == 0 and column.title in ("", "#") and cells == ["0", "1"]
    if all(marks) and not is_numbering:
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


def _declared_words(column: Written, cells: list[str], bits: int) -> list[str]:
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


def _bus_words(column: Written, cells: list[str], notes: list[str]) -> list[str] | None:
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


def _clock(column: Written, cells: list[str], notes: list[str]) -> list[Column]:
    """A signal that is 1 on the active edge. If every row has that edge, the column says nothing."""
    edge = values.RISING if any(map(values.RISING.fullmatch, cells)) else values.FALLING
    if all(map(edge.fullmatch, cells)):
        notes.append(f"every row has the same edge under {column.title!r}, so each is one step, and that is left out")
        return []
    notes.append(f"the column {column.title!r} is taken as a signal that is 1 on the clock's edge, and 0 otherwise")
    # Beside an edge, a don't-care means any other time; unless another row already has no edge.
    has_level = any(not edge.fullmatch(cell) and mark_of(cell) != "-" for cell in cells)
    return column.bits(["1" if edge.fullmatch(c) else "-" if has_level and mark_of(c) == "-" else "0" for c in cells])


def _reference(cell: str, column: Written, titles: set[str]) -> Reference | None:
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
