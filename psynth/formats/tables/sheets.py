"""Finding a table's header and its rows among lines of cells."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from psynth.formats.tables import names
from psynth.formats.tables.cells import BAR, ERROR_VALUE, Line
from psynth.formats.tables.values import bits_of, mark_of, without_remark

_UNIT = re.compile(r"[-–—]?|\(.*\)|\[.*\]")  # a row of only these stands under a header, and says nothing


class Sheet(NamedTuple):
    """The cells of one table.

    `above` is the line over the header, if there is one. A table of bare bits has no header.
    """

    above: Line | None
    header: Line | None
    rows: list[Line]


def sheets_in(splittings: Sequence[list[Line]]) -> Iterator[Sheet]:
    """The ways to read one text as a header over rows that are mostly bits, likeliest first."""
    scores = [(sum(map(is_values, lines)), sum(map(_has_a_bit, lines))) for lines in splittings]
    for lines, score in zip(splittings, scores):
        yield from _sheets_of(lines) if score == max(scores) else ()


def _sheets_of(lines: list[Line]) -> Iterator[Sheet]:
    lines = [line for line in lines if any(cell not in ("", BAR) for cell in line.cells)]
    first = next((i for test in (is_values, _has_a_bit) for i, line in enumerate(lines) if test(line)), None)
    if first is None:
        return
    # A row of words, such as `0 | no change`, may come before the first that is mostly bits.
    while first > 1 and _has_a_bit(lines[first - 1]):
        first -= 1
    # Names such as x and F look like values, so the header may be the first line that does.
    for at in (first - 1, first):
        if at >= 0 and _could_be_header(lines[at]) and lines[at + 1 :]:
            yield Sheet(lines[at - 1] if at else None, lines[at], _without_footer(lines[at + 1 :]))
    if first == 0 and not _could_be_header(lines[0]):
        yield Sheet(None, None, _without_footer(lines))


def state_sheets(splittings: Sequence[list[Line]], presents: Sequence[str] = ()) -> list[Sheet]:
    """The ways to read one text as a state table. The first has rows as long as its header, and the most columns."""

    def fit(sheet: Sheet) -> tuple[bool, int]:
        width = len(sheet.header.cells) if sheet.header else 0
        return 2 * sum(len(row.cells) == width for row in sheet.rows) > len(sheet.rows), width

    return sorted(filter(None, (_state_sheet(lines, presents) for lines in splittings)), key=fit, reverse=True)


def _state_sheet(lines: Sequence[Line], presents: Sequence[str]) -> Sheet | None:
    """A state table may have no bits to be found by. So its header is the first line that names the present state,
    in a usual way or as one of `presents`; or that has a column for each value of an input."""
    lines = [line for line in lines if not all(cell == BAR or _UNIT.fullmatch(cell) for cell in line.cells)]
    for at, header in enumerate(lines[:-1]):
        places = [i for i, cell in enumerate(header.cells) if cell in presents or names.PRESENT_HEADING.fullmatch(cell)]
        if not (places or _has_assignments(header)):
            continue
        # The header goes on in a second line that has values of the inputs, or nothing under the present state.
        second, place = lines[at + 1], min(places, default=0)
        is_double = bool(places) and (not "".join(second.cells[place : place + 1]) or _has_assignments(second))
        above = header if is_double else lines[at - 1] if at and len(lines[at - 1].cells) > place + 1 else None
        rows = [line for line in lines[at + 1 + is_double :] if sum(map(bool, line.cells)) > 1]
        states = ["".join(line.cells[place : place + 1]) for line in rows]
        if rows and not any(map(bits_of, rows[0].cells)) and states[1:] and all(map(bits_of, states[1:])):
            return None  # that row names the bits of the state
        return Sheet(above, second if is_double else header, rows) if rows else None
    return None


def _has_assignments(line: Line) -> bool:
    return sum(bool(names.assignment_in(cell)) for cell in line.cells) > 1


def _has_a_bit(line: Line) -> bool:
    return len(line.cells) > 1 and not {"0", "1"}.isdisjoint(line.cells)


def is_values(line: Line) -> bool:
    cells = [without_remark(cell) for cell in line.cells if cell not in ("", BAR)]
    values = sum(bool(mark_of(cell) or bits_of(cell)) for cell in cells)
    values += bool(values) and any(cell.isdigit() and not bits_of(cell) for cell in cells)
    if len(cells) < 2:
        return False
    # Logisim's buses may be in hexadecimal.
    in_hex = BAR in line.cells and all(re.fullmatch(r"[-xX\da-fA-F]+", c) for c in cells) and re.search(r"\d", cells[0])
    return bool(2 * values > len(cells) or values >= 2 or in_hex)


def _could_be_header(line: Line) -> bool:
    """Whether a line could be the header.

    No header is made of bits. A Karnaugh map's is in part, and is refused later as what it is.
    """
    cells = [cell for cell in line.cells if cell not in ("", BAR)]
    has_mark = any(mark_of(cell) and (len(cell) > 1 or not cell.isalpha()) for cell in cells)
    return len(cells) >= 2 and not has_mark and not all(bits_of(cell) and cell[0].isdigit() for cell in cells)


def _without_footer(lines: list[Line]) -> list[Line]:
    """Remarks under the table are words, with no value among them."""

    def is_remark(line: Line) -> bool:
        words = re.split(r"[\s,;|]+", " ".join(line.cells).strip())
        lone = sum(map(bool, line.cells)) == 1 or not any(map(mark_of, line.cells))
        return (
            lone
            and any(re.search(r"[^\W\da-fA-FxX]", word) and not mark_of(word) for word in words)
            and 2 * sum(bool(mark_of(word)) for word in words) < len(words)
            and not all(map(ERROR_VALUE.fullmatch, words))
        )

    end = len(lines)
    while end > 1 and is_remark(lines[end - 1]):
        end -= 1
    return lines[:end]
