"""A table file as a gate spec."""

from collections.abc import Sequence
from typing import Any

from psynth.formats.files import decode_guessing
from psynth.formats.kinds.gate import MAX_TABLE_BITS, checked_names
from psynth.formats.tables.cells import Sheet, sheets
from psynth.formats.tables.columns import Column, Columns, columns_of
from psynth.formats.tables.sides import inferred_inputs, marked_inputs, named_inputs
from psynth.formats.truth_table import table_of, table_text
from psynth.model.errors import InputError

MAX_TABLE_BYTES = 5_000_000


def table_document(data: bytes, inputs: Sequence[str] | None) -> tuple[dict[str, Any], list[str]]:
    """The spec's keys, and remarks on how the file was read. A name on both sides is a state bit."""
    text, guessed = decode_guessing(data)
    sheet, columns = _first_reading(text)
    signals, notes = columns.signals, columns.notes
    if guessed and (odd := [column.name for column in signals if not column.name.isascii()]):
        notes.append(
            f"the file is not UTF-8, so Windows-1252 is assumed for {', '.join(odd)}; if wrong, save it as UTF-8"
        )
    left = named_inputs(signals, inputs) if inputs else marked_inputs(columns, sheet.above)
    if left is None:
        left = inferred_inputs(signals)
        notes.append(f"took {', '.join(column.name for column in left)} as the inputs; name others with --inputs")
    right = [column for column in signals if column not in left]
    if len(left) > MAX_TABLE_BITS:
        raise InputError(f"too many inputs: {len(left)}, and the limit for a table is {MAX_TABLE_BITS}")
    if not left or not right:
        raise InputError("a table needs at least one input and one output")
    for side, place in ((left, "inputs"), (right, "outputs")):
        checked_names([column.name for column in side], place, dual_rail=False)
    names = [column.name for column in left], [column.name for column in right]
    table = table_of(zip((line.number for line in sheet.rows), _rows(left), _rows(right)), names[0])
    state = [name for name in names[0] if name in names[1]]
    document: dict[str, Any] = {
        key: [name for name in side if name not in state] for key, side in zip(("inputs", "outputs"), names)
    }
    if state:
        document["state"] = state
    if any(name.startswith("~") for side in names for name in side):
        document["rails"] = "single"
        notes.append("a name begins with ~, so each column is taken as one port (single-rail)")
    return document | {"table": table_text(table, *names)}, notes


def _first_reading(text: str) -> tuple[Sheet, Columns]:
    errors = []
    for sheet in sheets(text):
        try:
            return sheet, columns_of(sheet)
        except InputError as error:
            errors.append(error)
    raise errors[0] if errors else InputError("has no truth table: a header of names, and under it rows of 0 and 1")


def _rows(columns: Sequence[Column]) -> list[str]:
    return list(map("".join, zip(*(column.marks for column in columns))))
