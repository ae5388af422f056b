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

from psynth.formats.files import seeming_type
from psynth.formats.tables.cells import Line, cleaned
from psynth.formats.tables.values import mark_of
from psynth.model.errors import InputError

MAX_UNPACKED_BYTES, MAX_CELLS = 50_000_000, 2_000_000
_MOST_MEMORY, _MOST_SECONDS = 2 << 30, 60
_TOO_LARGE = 3  # the reader's exit code


class Part(NamedTuple):
    name: str
    is_visible: bool
    lines: list[Line]


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"PK\x03\x04"):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as archive:
            is_spreadsheet = b"opendocument.spreadsheet" in data[:200]
            return is_spreadsheet or any(name.startswith("xl/workbook.") for name in archive.namelist())
    return data.startswith(b"\xd0\xcf\x11\xe0") and seeming_type(data) not in ("doc", "ppt")


def parts_of(data: bytes) -> list[Part]:
    """Its sheets. A formula counts as the value that was saved with it."""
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
        raise InputError("is a workbook that cannot be read: it is damaged, or has a password; save the sheet as CSV")
    return [
        Part(name, is_visible, [Line(number, list(map(cleaned, cells))) for number, cells in enumerate(rows, first)])
        for name, is_visible, first, rows in json.loads(run.stdout)
    ]


def serve() -> None:
    """In the reader's process: a workbook on standard input, and its sheets as JSON on standard output."""
    import python_calamine as calamine

    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    book, sheets, cells = calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), [], 0
    for about in book.sheets_metadata:
        if about.typ == calamine.SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            if (cells := cells + sheet.height * sheet.width) > MAX_CELLS:
                sys.exit(_TOO_LARGE)
            start, rows = sheet.start or (0, 0), [list(map(_text, row)) for row in sheet.to_python()]
            for first, last in sheet.merged_cell_ranges or ():
                _fill(rows, *((row - start[0], column - start[1]) for row, column in (first, last)))
            sheets.append([about.name, about.visible == calamine.SheetVisibleEnum.Visible, start[0] + 1, rows])
    print(json.dumps(sheets))


def _text(value: Any) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _fill(rows: list[list[str]], first: tuple[int, int], last: tuple[int, int]) -> None:
    """A value that is merged over several cells stands in each. A heading stays in its first."""
    if min(first) >= 0 and first[0] < len(rows) and first[1] < len(rows[0]):
        value = rows[first[0]][first[1]]
        if mark_of(value) and (not value.isalpha() or value in "xX"):
            for row in rows[first[0] : last[0] + 1]:
                row[first[1] : last[1] + 1] = [value] * len(row[first[1] : last[1] + 1])
