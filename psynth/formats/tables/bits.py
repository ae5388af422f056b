"""Columns whose cells show what they are: bits, buses, a clock's edges, or other signals' values."""

import re
from dataclasses import replace

from psynth.formats.tables import names, values
from psynth.formats.tables.column import BUS, Column, Reference, Written, bit_names
from psynth.formats.tables.hints import RADICES, Doubt, Hints
from psynth.formats.tables.values import bits_of, mark_of, number_of, without_remark


def plain_bits(column: Written, titles: set[str], radix: int | None, notes: list[str]) -> list[Column] | None:
    """A column's bits, if the cells themselves show what they are. None if they are numbers or words."""
    cells = [without_remark(cell) for cell in column.cells]
    if bus := BUS.fullmatch(column.title):
        return column.bits(_declared_words(column, cells, len(bit_names(bus)), radix), bit_names(bus))
    marks = [mark_of(cell) or ("-" if values.NEVER_OCCURS.fullmatch(cell) else None) for cell in cells]
    is_numbering = column.place == 0 and column.title in ("", "#") and cells == ["0", "1"]
    if all(marks) and not is_numbering:
        return column.bits([mark or "-" for mark in marks])
    if words := _bus_words(column, cells, notes):
        parts = column.title.replace(",", " ").split()
        is_list = len(set(parts)) == len(parts) == len(words[0]) and all(map(names.is_one_bit, parts))
        return column.bits(words, parts if is_list else None)
    if any(values.RISING.fullmatch(cell) or values.FALLING.fullmatch(cell) for cell in cells):
        return _clock(column, cells, notes)
    references = {row: _reference(cell, column, titles) for row, cell in enumerate(cells) if not marks[row]}
    # Words alone are remarks, unless the name says that they are an output's values.
    title = names.plain(column.title)
    is_signal = {"0", "1"} & {*marks} or names.is_like_an_output(names.signal_of(title)) or names.next_of(title)
    known = {row: reference for row, reference in references.items() if reference}
    if is_signal and known and len(known) == len(references) and not names.is_remark(column.title):
        return [replace(column.bits([mark or "-" for mark in marks])[0], references=known)]
    return None


def _declared_words(column: Written, cells: list[str], bits: int, radix: int | None) -> list[str]:
    """A bus's values. Those that show no radix may be in binary that has lost its zeros, in decimal, or as Logisim
    allows, in hexadecimal: whichever fits them all."""
    ways = {each: [_word(cell, bits, each) for cell in cells] for each in ([radix] if radix else RADICES)}
    fitting = {each: words for each, words in ways.items() if all(words)}
    if not fitting:
        raise column.refusal(min(ways.values(), key=lambda words: words.count("")).index(""), f"write its {bits} bits")
    first, *others = fitting.values()
    if rows := [row for other in others for row, words in enumerate(zip(first, other)) if len(set(words)) > 1]:
        kinds = ", or ".join({2: "binary that lost its zeros", 10: "decimal", 16: "hexadecimal"}[r] for r in fitting)
        raise Doubt(column.fault(min(rows), f"that may be {kinds}"), [Hints(radix=each) for each in fitting])
    return first


def _word(cell: str, bits: int, radix: int) -> str:
    """The cell's bits, or nothing if it does not fit. Only hexadecimal keeps leading zeros, and always has them."""
    word = bits_of(cell) or mark_of(cell) or ""
    if word == "-" or len(word) == bits:
        return word.rjust(bits, "-")
    if re.match(r"(?i)0x.{2}|\d*'[hd]|0x[^x]$", cell) and len(cell) != -(-bits // 4):
        word = "" if (number := number_of(cell)) is None else f"{number:b}"
    elif radix == 16:
        is_hex = len(cell) == -(-bits // 4) and re.fullmatch(r"(?i)[-x0-9a-f]+", cell)
        word = "".join("----" if digit in "-xX" else f"{int(digit, 16):04b}" for digit in cell) if is_hex else ""
    elif radix == 10:
        word = f"{int(cell):b}" if re.fullmatch(r"0|[1-9][0-9]{0,8}", cell) else ""
    elif not re.fullmatch("0|1[01]*", word) and not re.match(r"(?i)0b|\d*'b", cell):
        word = ""
    return word.rjust(bits, "0")[-bits:] if word and "1" not in word[:-bits] else ""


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
