"""Columns of numbers or words. One that could be a signal is never left out."""

import re
from collections.abc import Sequence

from psynth.formats import fields
from psynth.formats.fields import port_name
from psynth.formats.tables import names
from psynth.formats.tables.column import Column, Written
from psynth.formats.tables.hints import Doubt, Hints
from psynth.formats.tables.values import bits_of, mark_of, number_of, without_remark
from psynth.formats.tables.written import called, paired, spelled

_MOST_NUMBER_BITS = 16


def doubtful_bits(
    column: Written, written: Sequence[Written], signals: list[Column], hints: Hints, notes: list[str]
) -> list[Column]:
    """A bus in decimal or hexadecimal; or else nothing, if the column is sure to add nothing to the `signals`."""
    label = fields.shown(column.title) if column.title else column.place + 1
    ignoring = Hints(ignore=(spelled(column, written),))
    if (numbers := _numbers(column, signals)) is None:
        _check_is_remark(column, signals, ignoring)
        notes.append(f"the column {label} holds no bits, and is left out")
        return []
    in_pairs = (each for text in hints.state for pair in paired(text, lambda w: called(w, written)) for each in pair)
    is_named = port_name(column.title) in map(port_name, hints.inputs) or column in in_pairs
    if is_named or _is_a_signal(column, numbers, signals, bool(hints.inputs), ignoring):
        return _as_bus(column, numbers, notes)
    notes.append(f"the column {label} numbers the rows or repeats other columns, and is left out")
    return []


def _is_first(column: Written, signals: list[Column]) -> bool:
    return all(column.place < signal.place for signal in signals)


def _is_a_list(column: Written, signals: list[Column]) -> bool:
    return _is_first(column, signals) and len(set(column.cells)) == len(column.cells)


def _numbers(column: Written, signals: list[Column]) -> list[int | None] | None:
    """A column's numbers, with None for a don't-care.

    One stray 2 among bits is a slip, and makes no column of numbers.
    """
    numbers = [number_of(without_remark(cell)) for cell in column.cells]
    are_all = all(number is not None or mark_of(cell) == "-" for number, cell in zip(numbers, column.cells))
    is_meant = _is_a_list(column, signals) or sum((number or 0) > 1 for number in numbers) > 1
    return numbers if are_all and is_meant and any(cell[:1].isdigit() for cell in column.cells) else None


def _is_a_signal(
    column: Written, numbers: list[int | None], signals: list[Column], has_inputs: bool, ignoring: Hints
) -> bool:
    is_list = _is_a_list(column, signals)
    if _is_spelled_out(numbers, signals) or (is_list and (has_inputs or names.is_numbering(column.title))):
        return False
    if is_list and not names.is_number(column.title):
        answers = [Hints(inputs=(port_name(column.title),)), ignoring]
        cause = f"the column {column.title} may number the rows, or be the input"
        raise Doubt(cause, answers[::-1] if _leaves_a_whole_table(signals) else answers)
    return True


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


def _as_bus(column: Written, numbers: list[int | None], notes: list[str]) -> list[Column]:
    largest = max(number or 0 for number in numbers)
    if (width := max(1, largest.bit_length())) > _MOST_NUMBER_BITS or not column.title:
        raise column.refusal(numbers.index(largest), "write 0, 1, or x for don't care")
    notes.append(f"the numbers under {column.title!r} are taken as a bus of {width} bits")
    return column.bits(["-" * width if number is None else f"{number:0{width}b}" for number in numbers])


def _check_is_remark(column: Written, signals: list[Column], ignoring: Hints) -> None:
    """Refuse a column of bits with a slip in it, and one of words that could be a signal."""
    cells = [without_remark(cell) for cell in column.cells]
    odd = next(row for row, cell in enumerate(cells) if not mark_of(cell))
    bits = sum(mark_of(cell) in ("0", "1") or bool(bits_of(cell) and cell.strip("xX-–—")) for cell in cells)
    allowed = (len(cells) - 1) // 2 if names.is_remark(column.title) else 0
    if bits > allowed or not any(re.search(r"[^\W\d]", cell) for cell in cells):
        raise column.refusal(odd, "write 0, 1, or x for don't care")
    if _could_be_a_signal(column, signals):
        raise Doubt(column.fault(odd, "if that is a signal, write it as 0 and 1, and if not, leave it out"), [ignoring])


def _could_be_a_signal(column: Written, signals: list[Column]) -> bool:
    """One word in every row, that no signal already tells."""
    cells = column.cells
    if not column.title or not all(re.fullmatch(r"[\w-]+", cell) for cell in cells) or len(set(cells)) == 1:
        return False
    if any(len(set(zip(cells, signal.marks))) == len(set(cells)) == len(set(signal.marks)) for signal in signals):
        return False
    if _is_first(column, signals) and not _leaves_a_whole_table(signals):
        return True
    is_named_so = names.is_like_an_input(column.title) or names.is_like_an_output(column.title)
    return not names.is_remark(column.title) and (len(set(cells)) == 2 or is_named_so)
