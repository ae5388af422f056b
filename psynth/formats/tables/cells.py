"""From the text of a table file to its header and its rows of cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from psynth.formats.tables.values import bits_of, mark_of, without_remark
from psynth.formats.truth_table import is_rule
from psynth.model.errors import InputError

BAR = "|"


class Line(NamedTuple):
    number: int
    cells: list[str]


class Sheet(NamedTuple):
    """`above` is the line over the header, if there is one. A table of bare bits has no header."""

    above: Line | None
    header: Line | None
    rows: list[Line]


def markdown_tables(text: str) -> dict[str, str]:
    """A text with several Markdown tables in parts, by the heading over each; any other text whole.

    A part keeps the empty lines before it, so that its lines keep their numbers.
    """
    lines = text.split("\n")
    starts = [number - 1 for number, line in enumerate(lines) if number and _is_markdown_rule(line)]
    starts = [start for start in starts if not start or BAR not in lines[start - 1]]
    if len(starts) < 2:
        return {"the table": text}
    parts: dict[str, str] = {}
    for number, start in enumerate(starts, 1):
        heading = next((line.strip("# ") for line in reversed(lines[:start]) if line.startswith("#")), "")
        rows = takewhile(lambda line: BAR in line, lines[start:])
        parts[heading if heading and heading not in parts else f"table {number}"] = "\n" * start + "\n".join(rows)
    return parts


def sheets_in(readings: Sequence[list[Line]]) -> Iterator[Sheet]:
    """The ways to read one text as a table, likeliest first."""
    scores = [(sum(map(is_values, lines)), sum(map(_has_a_bit, lines))) for lines in readings]
    for lines, score in zip(readings, scores):
        yield from sheets_of(lines) if score == max(scores) else ()


def splittings(text: str) -> list[list[Line]]:
    """The text's lines, in cells, by each separator that it may have."""
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    declared = re.match(r'\s*"?sep=(.)"?\s*\n', text, re.IGNORECASE)
    readings = [list(_separated(text, separator)) for separator in (declared[1] if declared else ",;\t:")]
    return [*readings, list(_barred(text)), list(_spaced(text))]


def sheets_of(lines: list[Line]) -> Iterator[Sheet]:
    """The ways to find a header and rows among these lines, likeliest first."""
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


def cleaned(cell: str) -> str:
    """Without blanks around it, a spreadsheet's guard against formulas, or Markdown's emphasis."""
    cell = cell.strip().strip("\u200b").removeprefix("'")
    while wrapped := re.fullmatch(r'(\*\*|__|[`$"*])(.+)\1|=()"(.*)"', cell):
        cell = (wrapped[2] or wrapped[4]).strip()
    return cell.replace("\\_", "_").replace("\\*", "*")


def _separated(text: str, separator: str) -> Iterator[Line]:
    reader = csv.reader(text.split("\n"), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if not is_rule(" ".join(cells)) and not _is_comment(cells):
                yield Line(reader.line_num, [cleaned(cell) for cell in cells])
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _is_comment(cells: Sequence[str]) -> bool:
    """A lone # heads the row numbers, and #REF! is a spreadsheet's error."""
    return bool(cells) and cells[0].startswith("#") and not re.fullmatch(r"#[A-ZÀ-Ý/0]*[!?]?", cells[0].strip())


def _barred(text: str) -> Iterator[Line]:
    """Markdown, and other tables with a bar between all columns."""
    for number, line in enumerate(text.replace("│", BAR).split("\n"), 1):
        line = line.strip().lstrip("> ")
        if BAR in line and not (is_rule(line) or _is_markdown_rule(line)):
            cells = re.split(r"(?<!\\)\|", line.removeprefix(BAR).removesuffix(BAR))
            yield Line(number, [cleaned(cell.replace("\\|", BAR)) for cell in cells])


def _is_markdown_rule(line: str) -> bool:
    return bool(re.fullmatch(r"[|: ]*-[-|: ]*", line)) and BAR in line and (is_rule(line) or "- " not in line)


def _spaced(text: str) -> Iterator[Line]:
    """Logisim's export, and tables as they are typed."""
    for number, line in enumerate(text.split("\n"), 1):
        line = re.sub(r"\([^()]*\)", lambda part: part[0].replace(" ", ""), line.partition("#")[0].strip())
        if not is_rule(line) and line.count(BAR) <= 1:
            yield Line(number, [cleaned(cell) for cell in line.replace(BAR, f" {BAR} ").split()])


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
    cells = [cell for cell in line.cells if cell not in ("", BAR)]
    return len(cells) >= 2 and not any(mark_of(cell) and (len(cell) > 1 or not cell.isalpha()) for cell in cells)


def _without_footer(lines: list[Line]) -> list[Line]:
    """Remarks under the table are words, with no value among them."""

    def is_remark(line: Line) -> bool:
        words = re.split(r"[\s,;|]+", " ".join(line.cells).strip())
        lone = sum(map(bool, line.cells)) == 1 or not any(map(mark_of, line.cells))
        return (
            lone
            and any(re.search(r"[^\W\da-fA-FxX]", word) and not mark_of(word) for word in words)
            and 2 * sum(bool(mark_of(word)) for word in words) < len(words)
        )

    while len(lines) > 1 and is_remark(lines[-1]):
        lines = lines[:-1]
    return lines
