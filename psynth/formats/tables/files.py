"""A table file as a gate spec: choosing one of its tables, and reading that as a machine or as bits."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cached_property

from psynth.formats import fields
from psynth.formats.describing import described
from psynth.formats.files import decode_guessing
from psynth.formats.tables import workbooks
from psynth.formats.tables.cells import Line, markdown_tables, splittings
from psynth.formats.tables.column import Written
from psynth.formats.tables.columns import columns_of
from psynth.formats.tables.hints import Hints, Reading, read_or_ask
from psynth.formats.tables.named_states import machine_reading, state_columns
from psynth.formats.tables.sheets import Sheet, is_values, sheets_in, state_sheets
from psynth.formats.tables.signals import gate_reading
from psynth.formats.tables.written import as_written, without_ignored
from psynth.model.errors import InputError, located

MAX_TABLE_BYTES = 5_000_000
_NO_TABLE = "has no truth table: a header of names, and under it rows of 0 and 1"


@dataclass
class _Part:
    """One of a file's tables, with each way to split its lines into cells, and a workbook's faulty cells."""

    splittings: list[list[Line]]
    is_visible: bool = True
    faults: Mapping[tuple[int, int], str] = field(default_factory=dict)

    @cached_property
    def sheets(self) -> list[Sheet]:
        return list(sheets_in(self.splittings))

    @property
    def has_values(self) -> bool:
        return any(state_sheets(self.splittings)) or any(
            is_values(row) for sheet in self.sheets[:1] for row in sheet.rows
        )

    def columns(self, sheet: Sheet, hints: Hints) -> list[Written]:
        written = without_ignored(as_written(sheet), hints.ignore)
        places = {column.place for column in written if column.title}
        for (line, place), fault in sorted(self.faults.items()):
            if place in places and sheet.rows[0].number <= line <= sheet.rows[-1].number:
                raise InputError(fault)
        if not written:
            raise InputError("--ignore leaves no column")
        return written

    def read(self, hints: Hints) -> Reading:
        for sheet in state_sheets(self.splittings, [pair.partition("=")[0].strip() for pair in hints.state]):
            if states := state_columns(written := self.columns(sheet, hints), hints):
                return machine_reading(written, states, hints)
        errors = []
        for sheet in self.sheets:
            try:
                written = self.columns(sheet, hints)
                states = state_columns(written, hints)
                columns = None if states else columns_of(written, hints)
            except InputError as error:
                errors.append(error)
                continue
            if columns is None:
                assert states
                return machine_reading(written, states, hints)
            columns.notes[:0] = ["the table has no header, so its columns are called A, B and so on"] * (
                not sheet.header
            )
            return gate_reading(written, columns, hints)
        raise errors[0] if errors else InputError(_NO_TABLE)


def table_document(data: bytes, hints: Hints) -> Reading:
    guessed = False
    if workbooks.is_workbook(data):
        parts = {part.name: _Part([part.lines], part.is_visible, part.faults) for part in workbooks.parts_of(data)}
    else:
        text, guessed = decode_guessing(data)
        parts = {name: _Part(splittings(part)) for name, part in markdown_tables(text).items()}
    name, notes = _chosen(parts, hints.sheet)
    with located(name) if len(parts) > 1 else nullcontext():
        document, more = read_or_ask(parts[name].read, hints, lambda reading: described(reading.document))
    if guessed and (odd := [each for each in (*document["inputs"], *document["outputs"]) if not each.isascii()]):
        more.append(
            f"the file is not UTF-8, so Windows-1252 is assumed for {', '.join(odd)}; if wrong, save it as UTF-8"
        )
    return Reading(document, notes + more)


def _chosen(parts: dict[str, _Part], wanted: str | None) -> tuple[str, list[str]]:
    """The part that was asked for, by its name or its number; or else the only visible one that holds a table."""
    listed = list(parts)
    if wanted is not None:
        by_number = {str(number): name for number, name in enumerate(listed, 1)}
        if (name := wanted if wanted in parts else by_number.get(wanted)) is None:
            raise InputError(f"--sheet {wanted}: there is none such; {fields.suggestion(wanted, listed)}")
        return name, []
    tables = [name for name, part in parts.items() if part.is_visible]
    if len(parts) > 1:
        tables = [name for name in tables if parts[name].has_values] or [name for name in tables if parts[name].sheets]
    if len(tables) > 1:
        choices = ", ".join(f"{listed.index(name) + 1} for {fields.shown(name)}" for name in tables)
        raise InputError(f"has {len(tables)} tables; choose one with --sheet: {choices}")
    if not tables:
        raise InputError(_NO_TABLE)
    return tables[0], [f"took {fields.shown(tables[0])}, which alone holds a table of bits"] * (len(parts) > 1)
