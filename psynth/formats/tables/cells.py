"""From the text of a table file to its header and its rows of cells."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from psynth.formats.truth_table import is_rule
from psynth.model.errors import InputError

BAR = "|"

_WORDS = {
    "1": "true t yes on high h wahr vrai verdadero vero verdadeiro waar истина ✓ ⊤",
    "0": "false f no off low l falsch faux falso onwaar ложь ⊥",
    "-": "- – — − -- x × * ? d dc",
}
_MARKS = {word: mark for mark, words in _WORDS.items() for word in words.split()} | {"don't care": "-"}


class Line(NamedTuple):
    number: int
    cells: list[str]


class Sheet(NamedTuple):
    """`above` is the line over the header, if there is one. A table of bare bits has no header."""

    above: Line | None
    header: Line | None
    rows: list[Line]


def mark_of(cell: str) -> str | None:
    """0, 1 or -, from any usual spelling."""
    cell = unicodedata.normalize("NFKC", cell)
    if number := re.fullmatch(r"\+?([01])(?:[.,]0*)?(?:[eE][-+]?0+)?", cell):
        return number[1]
    return _MARKS.get(cell.lower().replace("’", "'"))


def sheets(text: str) -> Iterator[Sheet]:
    """The ways to read the text as a table, likeliest first."""
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    declared = re.match(r'\s*"?sep=(.)"?\s*\n', text, re.IGNORECASE)
    readings = [list(_separated(text, separator)) for separator in (declared[1] if declared else ",;\t:")]
    readings += [list(_barred(text)), list(_spaced(text))]
    scores = [sum(map(_is_values, lines)) for lines in readings]
    for lines in (lines for lines, score in zip(readings, scores) if score == max(scores)):
        lines = [line for line in lines if any(cell not in ("", BAR) for cell in line.cells)]
        first = next((i for i, line in enumerate(lines) if _is_values(line)), None)
        if first is None:
            continue
        # Names such as x and F look like values, so the header may be the first line that does.
        for at in (first - 1, first):
            if at >= 0 and _could_be_header(lines[at]) and lines[at + 1 :]:
                yield Sheet(lines[at - 1] if at else None, lines[at], _without_footer(lines[at + 1 :]))
        if first == 0 and not _could_be_header(lines[0]):
            yield Sheet(None, None, _without_footer(lines))


def _cleaned(cell: str) -> str:
    """Without blanks around it, a spreadsheet's guard against formulas, or Markdown's emphasis."""
    cell = cell.strip().strip("\u200b").removeprefix("'")
    while wrapped := re.fullmatch(r'(\*\*|__|[`$"*])(.+)\1|=()"(.*)"', cell):
        cell = (wrapped[2] or wrapped[4]).strip()
    return cell.replace("\\_", "_")


def _separated(text: str, separator: str) -> Iterator[Line]:
    reader = csv.reader(text.split("\n"), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if not is_rule(" ".join(cells)) and not _is_comment(cells):
                yield Line(reader.line_num, [_cleaned(cell) for cell in cells])
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _is_comment(cells: Sequence[str]) -> bool:
    """A lone # heads the row numbers, and #REF! is a spreadsheet's error."""
    return bool(cells) and cells[0].startswith("#") and not re.fullmatch(r"#[A-ZÀ-Ý/0]*[!?]?", cells[0].strip())


def _barred(text: str) -> Iterator[Line]:
    """Markdown, and other tables with a bar between all columns."""
    for number, line in enumerate(text.replace("│", BAR).split("\n"), 1):
        line = line.strip().lstrip("> ")
        if re.fullmatch(r"[|: ]*-[-|: ]*", line) and BAR in line and (is_rule(line) or "- " not in line):
            continue
        if BAR in line and not is_rule(line):
            cells = re.split(r"(?<!\\)\|", line.removeprefix(BAR).removesuffix(BAR))
            yield Line(number, [_cleaned(cell.replace("\\|", BAR)) for cell in cells])


def _spaced(text: str) -> Iterator[Line]:
    """Logisim's export, and tables as they are typed."""
    for number, line in enumerate(text.split("\n"), 1):
        line = line.partition("#")[0].strip()
        if not is_rule(line) and line.count(BAR) <= 1:
            yield Line(number, [_cleaned(cell) for cell in line.replace(BAR, f" {BAR} ").split()])


def _is_values(line: Line) -> bool:
    cells = [cell for cell in line.cells if cell not in ("", BAR)]
    values = sum(bool(mark_of(cell) or re.fullmatch("[01xX-]+", cell)) for cell in cells)
    # Logisim's buses may be in hexadecimal.
    in_hex = BAR in line.cells and all(re.fullmatch(r"[-xX\da-fA-F]+", c) for c in cells) and re.search(r"\d", cells[0])
    return len(cells) >= 2 and bool(2 * values > len(cells) or values >= 2 or in_hex)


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
