"""From the text of a table file to its lines of cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from psynth.formats.truth_table import is_rule
from psynth.model.errors import InputError

BAR = "|"
MAX_LINES = 60_000  # that are not empty
ERROR_VALUE = re.compile(r"#[A-ZÀ-Ý/0]+[!?]?")  # a spreadsheet's, such as #REF!
_LIST_ITEM = re.compile(r"^(?:(?:[-*+]|\d+[.)]) +)+(?=\|.*[^\W\d].*\|$)")  # in Markdown, before a table's header


class Line(NamedTuple):
    number: int
    cells: list[str]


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


def check_lines(count: int) -> None:
    if count > MAX_LINES:
        raise InputError(f"has {count:,} lines, and the limit for a table is {MAX_LINES:,}")


def splittings(text: str) -> list[list[Line]]:
    """The text's lines, in cells, by each separator that it may have."""
    check_lines(sum(map(bool, text.split("\n"))))
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    declared = re.match(r'\s*"?sep=(.)"?\s*\n', text, re.IGNORECASE)
    readings = [list(_separated(text, separator)) for separator in (declared[1] if declared else ",;\t:")]
    return [*readings, list(_barred(text)), list(_spaced(text))]


@lru_cache(maxsize=4096)
def cleaned(cell: str) -> str:
    """A cell without blanks around it, a spreadsheet's guard against formulas, or Markdown's emphasis."""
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
    first = cells[0].strip() if cells else ""
    return first.startswith("#") and not (first == "#" or ERROR_VALUE.fullmatch(first))


def _barred(text: str) -> Iterator[Line]:
    """Markdown, and other tables with a bar between all columns."""
    for number, line in enumerate(text.replace("│", BAR).split("\n"), 1):
        line = _LIST_ITEM.sub("", line.strip().lstrip("> "))
        if BAR in line and not (is_rule(line) or _is_markdown_rule(line)):
            cells = re.split(r"(?<!\\)\|", line.removeprefix(BAR).removesuffix(BAR))
            yield Line(number, [cleaned(cell.replace("\\|", BAR)) for cell in cells])


def _is_markdown_rule(line: str) -> bool:
    return BAR in line and bool(re.fullmatch(r"[|: ]*-[-|: ]*", line)) and (is_rule(line) or "- " not in line)


def _spaced(text: str) -> Iterator[Line]:
    """Logisim's export, and tables as they are typed."""
    for number, line in enumerate(text.split("\n"), 1):
        line = re.sub(r"\([^()]*\)", lambda part: part[0].replace(" ", ""), line.partition("#")[0].strip())
        if not is_rule(line) and line.count(BAR) <= 1:
            yield Line(number, [cleaned(cell) for cell in line.replace(BAR, f" {BAR} ").split()])
