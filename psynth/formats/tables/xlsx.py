"""What calamine does not tell of an .xlsx file: cells that hold an error, and formulas that were never worked out."""

import io
import re
import zipfile
from collections.abc import Iterator
from string import ascii_uppercase

from defusedxml import ElementTree

Address = tuple[int, int]  # the row and the column, from 0


def name_of(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = ascii_uppercase[column % 26] + letters, column // 26 - 1
    return f"{letters}{row + 1}"


def _address(name: str) -> Address | None:
    if not (match := re.fullmatch(r"([A-Z]+)([0-9]+)", name)):
        return None
    column = sum((ascii_uppercase.index(letter) + 1) * 26**power for power, letter in enumerate(reversed(match[1])))
    return int(match[2]) - 1, column - 1


def hidden_faults(data: bytes, sheet: str) -> Iterator[tuple[Address, str]]:
    """A library that writes a formula saves no value or 0 with it, and asks for it to be worked out on opening."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
            (listed,) = (each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
            (link,) = (value for key, value in listed.attrib.items() if key.endswith("}id"))
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            (target,) = (each.get("Target", "") for each in links if each.get("Id") == link)
            cells = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    except (zipfile.BadZipFile, KeyError, ValueError):  # another kind of workbook
        return
    if not re.search(rb"""t=["']e["']|<(\w+:)?f[ >/]""", cells):
        return
    formulas = {}
    for cell in ElementTree.fromstring(cells).iterfind(".//{*}c"):
        if (address := _address(cell.get("r", ""))) and cell.get("t") == "e":
            yield address, f"holds the error {cell.findtext('{*}v')}; mend it"
        elif address and cell.find("{*}f") is not None:
            formulas[address] = cell.findtext("{*}v") or ""
    is_pending = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind(".//{*}calcPr"))
    if is_pending and set(formulas.values()) <= {"", "0"}:
        for address in formulas:
            yield address, "has a formula that was never worked out; open the workbook in a spreadsheet, and save it"
