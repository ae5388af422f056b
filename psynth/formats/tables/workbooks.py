"""Spreadsheets' own files: .xlsx, .ods and the like, through calamine.

It reads in a process of its own, since a lone cell in a far corner can make it ask for gigabytes and abort.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from psynth.formats.tables.cells import Line, check_lines, cleaned
from psynth.formats.tables.values import mark_of
from psynth.formats.tables.xlsx import Address, hidden_faults, name_of
from psynth.model.errors import InputError

MAX_UNPACKED_BYTES, MAX_CELLS = 50_000_000, 2_000_000
_MOST_MEMORY, _MOST_SECONDS = 2 << 30, 60
_MOST_DIGITS = 15
_TOO_LARGE = 3  # the reader's exit code


class Part(NamedTuple):
    """One sheet of a workbook. `faults` says, by line and place, why a cell does not hold what its author meant."""

    name: str
    is_visible: bool
    lines: list[Line]
    faults: dict[tuple[int, int], str]


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"PK\x03\x04"):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as archive:
            is_spreadsheet = b"opendocument.spreadsheet" in data[:200]
            return is_spreadsheet or any(name.lower().startswith("xl/workbook.") for name in archive.namelist())
    return data.startswith(b"\xd0\xcf\x11\xe0")


def parts_of(data: bytes) -> list[Part]:
    """A workbook's sheets. A formula counts as the value that was saved with it."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 1_000_000} MB")
    boot = f"import sys; sys.path.insert(0, sys.argv[1]); import {__name__} as reader; reader.serve()"
    command = [sys.executable, "-P", "-c", boot, str(Path(__file__).parents[3])]
    try:
        run = subprocess.run(command, input=data, capture_output=True, timeout=_MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"was not read within the limit of {_MOST_SECONDS} seconds; save the sheet as CSV") from None
    if run.returncode == _TOO_LARGE or re.search(rb"memory allocation|Cell limit", run.stderr):
        raise InputError(f"its cells span more than the limit of {MAX_CELLS:,}; clear those far from the table")
    if run.returncode:
        causes = "it is damaged, has a password, or is another kind of Office file"
        raise InputError(f"is a workbook that cannot be read: {causes}; save the sheet as CSV")
    sheets = json.loads(run.stdout)
    check_lines(max((len(rows) for _, _, rows, _ in sheets), default=0))
    return [
        Part(
            name,
            is_visible,
            [Line(number, list(map(cleaned, cells))) for number, cells in rows],
            {(number, place): cause for number, place, cause in faults},
        )
        for name, is_visible, rows, faults in sheets
    ]


def serve() -> None:
    """Read a workbook from standard input, and print its sheets as JSON. This runs in the reader's own process."""
    import python_calamine as calamine

    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    data = sys.stdin.buffer.read()
    book, sheets, cells = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)), [], 0
    for about in book.sheets_metadata:
        if about.typ == calamine.SheetTypeEnum.WorkSheet:
            try:
                sheet = book.get_sheet_by_name(about.name, load_merged_cells=True)
                merged = sheet.merged_cell_ranges
            except calamine.MergedCellsNotSupported:  # in .ods
                sheet, merged = book.get_sheet_by_name(about.name, load_merged_cells=False), []
            if (cells := cells + sheet.height * sheet.width) > MAX_CELLS:
                sys.exit(_TOO_LARGE)
            is_visible = about.visible == calamine.SheetVisibleEnum.Visible
            sheets.append([about.name, is_visible, *_contents(sheet, merged, dict(hidden_faults(data, about.name)))])
    print(json.dumps(sheets))


def _contents(
    sheet: Any, merged: list[tuple[Address, Address]], faults: dict[Address, str]
) -> tuple[list[Any], list[Any]]:
    """The rows that are not empty, each with its number; and each fault with its row's number and its place."""
    top, left = sheet.start or (0, 0)
    rows = {number: row for number, row in enumerate(sheet.to_python(), top) if row.count("") < len(row)}
    for number, row in rows.items():
        for place, value in enumerate(row):
            if isinstance(value, float | int) and abs(value) >= 10**_MOST_DIGITS:
                advice = "format it as text, and type it again"
                faults[number, left + place] = f"has more than the {_MOST_DIGITS} digits that a number keeps; {advice}"
            row[place] = str(int(value) if isinstance(value, float) and value.is_integer() else value)
    for (first_row, first_column), (last_row, last_column) in merged:
        value = (
            rows[first_row][first_column - left] if first_row in rows and 0 <= first_column - left < sheet.width else ""
        )
        # A value that is merged over several cells stands in each. A heading, such as T or F, stays in its first.
        if (mark_of(value) and (len(value) > 1 or not value.isalpha() or value in "xX")) or value.isdigit():
            for row in filter(None, map(rows.get, range(first_row, min(last_row, top + sheet.height) + 1))):
                span = slice(first_column - left, last_column - left + 1)
                row[span] = [value] * len(row[span])
    listed = []
    for (number, column), cause in faults.items():
        if 0 <= column - left < sheet.width:
            row = rows.setdefault(number, [""] * sheet.width)
            row[column - left] = row[column - left] or "#ERROR"
            listed.append([number + 1, column - left, f"the cell {name_of(number, column)} {cause}"])
    return [[number + 1, row] for number, row in sorted(rows.items())], listed
