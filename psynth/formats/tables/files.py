"""A table file as a gate spec."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product
from typing import Any

from psynth.formats import fields
from psynth.formats.files import decode_guessing
from psynth.formats.kinds.gate import MAX_TABLE_BITS, checked_names
from psynth.formats.machines.table import machine_document
from psynth.formats.tables import names, workbooks
from psynth.formats.tables.cells import Line, Sheet, is_values, markdown_tables, sheets_in, splittings
from psynth.formats.tables.column import Column
from psynth.formats.tables.columns import Columns, columns_of
from psynth.formats.tables.named_states import state_table
from psynth.formats.tables.sides import flag_for, inferred_inputs, marked_inputs, named_inputs
from psynth.formats.tables.state import StateBit, base_of, excitation_inputs, marked_state, primed_state
from psynth.formats.truth_table import table_of, table_text
from psynth.model.errors import InputError, located
from psynth.model.machine import Machine

MAX_TABLE_BYTES = 5_000_000
_NO_TABLE = "has no truth table: a header of names, and under it rows of 0 and 1"

# A spec's keys, and remarks on how the file was read.
Reading = tuple[dict[str, Any], list[str]]


@dataclass
class _Part:
    """One of a file's tables, with each way to split its lines into cells."""

    is_visible: bool
    readings: list[list[Line]]

    @cached_property
    def sheets(self) -> list[Sheet]:
        return list(sheets_in(self.readings))

    @cached_property
    def machine(self) -> Machine | InputError | None:
        """If it names its states: the machine, or why it is none. That is an error only if this part is chosen."""
        try:
            return next(filter(None, map(state_table, self.readings)), None)
        except InputError as error:
            return error


def table_document(data: bytes, inputs: Sequence[str] | None, sheet: str | None = None) -> Reading:
    """`sheet` picks one of a workbook's sheets, or of a Markdown file's tables, by its name or its number."""
    guessed = False
    if workbooks.is_workbook(data):
        parts = {part.name: _Part(part.is_visible, [part.lines]) for part in workbooks.parts_of(data)}
    else:
        text, guessed = decode_guessing(data)
        parts = {name: _Part(True, splittings(part)) for name, part in markdown_tables(text).items()}
    name, notes = _chosen(parts, sheet)
    if len(parts) == 1:
        document, more = _reading(parts[name], inputs)
    else:
        with located(name):
            document, more = _reading(parts[name], inputs)
    if guessed and (odd := [each for each in (*document["inputs"], *document["outputs"]) if not each.isascii()]):
        more.append(
            f"the file is not UTF-8, so Windows-1252 is assumed for {', '.join(odd)}; if wrong, save it as UTF-8"
        )
    return document, notes + more


def _chosen(parts: dict[str, _Part], wanted: str | None) -> tuple[str, list[str]]:
    """The part that was asked for, or else the only visible one that holds rows of bits."""
    listed = list(parts)
    if wanted is not None:
        by_number = {str(number): name for number, name in enumerate(listed, 1)}
        if (name := wanted if wanted in parts else by_number.get(wanted)) is None:
            raise InputError(f"--sheet {wanted}: there is none such; {fields.suggestion(wanted, listed)}")
        return name, []
    tables = [name for name, part in parts.items() if part.is_visible and (part.sheets or part.machine)]
    tables = [n for n in tables if parts[n].machine or any(map(is_values, parts[n].sheets[0].rows))] or tables
    if len(tables) > 1:
        choices = ", ".join(f"{listed.index(name) + 1} for {fields.shown(name)}" for name in tables)
        raise InputError(f"has {len(tables)} tables; choose one with --sheet: {choices}")
    if not tables:
        raise InputError(_NO_TABLE)
    return tables[0], [f"took {fields.shown(tables[0])}, which alone holds a table of bits"] * (len(parts) > 1)


def _reading(part: _Part, inputs: Sequence[str] | None) -> Reading:
    if not (machine := part.machine):
        return _document(part.sheets, inputs)
    if isinstance(machine, InputError):
        raise machine
    if inputs and set(inputs) != set(machine.inputs):
        raise InputError(
            f"--inputs: a state table's inputs are its columns before the next state: {', '.join(machine.inputs)}"
        )
    return machine_document(machine), [f"took it as a state table, which starts in {machine.states[0]}"]


def _document(sheets: Iterable[Sheet], inputs: Sequence[str] | None) -> Reading:
    sheet, columns = _first_reading(sheets, inputs)
    signals, notes = columns.signals, columns.notes
    left, state = _inputs_and_state(sheet, columns, inputs)
    right = [column for column in signals if column not in left]
    if not left or not right:
        raise InputError("a table needs at least one input and one output")
    left, right = _with_state(left, right, state, notes)
    left += _data_inputs(left, right, notes)
    if len(left) > MAX_TABLE_BITS:
        raise InputError(f"too many inputs: {len(left)}, and the limit for a table is {MAX_TABLE_BITS}")
    sides = [[column.name for column in side] for side in (left, right)]
    for side, place in zip(sides, ("inputs", "outputs")):
        checked_names(side, place, dual_rail=False)
    table = table_of(_rows(sheet, left, right), sides[0])
    bits = [name for name in sides[0] if name in sides[1]]
    document: dict[str, Any] = {
        key: [name for name in side if name not in bits] for key, side in zip(("inputs", "outputs"), sides)
    }
    if bits:
        document["state"] = bits
    if any(name.startswith("~") for side in sides for name in side):
        document["rails"] = "single"
        notes.append("a name begins with ~, so each column is taken as one port (single-rail)")
    return document | {"table": table_text(table, *sides)}, notes


def _first_reading(sheets: Iterable[Sheet], inputs: Sequence[str] | None) -> tuple[Sheet, Columns]:
    errors = []
    for sheet in sheets:
        try:
            return sheet, columns_of(sheet, inputs)
        except InputError as error:
            errors.append(error)
    raise errors[0] if errors else InputError(_NO_TABLE)


def _inputs_and_state(
    sheet: Sheet, columns: Columns, given: Sequence[str] | None
) -> tuple[list[Column], list[StateBit]]:
    """The columns that a row is looked up by, those of the present state among them; and the state bits."""
    signals = columns.signals
    state = marked_state(signals, sheet.above)
    left = named_inputs(signals, given) if given else marked_inputs(columns, sheet.above)
    if left is None and (left := excitation_inputs(signals, state)):
        others = flag_for([column for column in signals if column not in left])
        columns.notes.append(
            f"took it as an excitation table, from each change of state; for the machine, --inputs {others}"
        )
    elif left is None:
        left = inferred_inputs(signals, [bit.present for bit in state if bit.present], [b.following for b in state])
        named = [column.name for column in left if all(column is not bit.present for bit in state)]
        columns.notes.append(
            f"took {', '.join(named or (c.name for c in left))} as the inputs; name others with --inputs"
        )
    state = [bit for bit in state if bit.following not in left] or primed_state(signals, left, bool(given))
    state += [
        StateBit(column.name, column, twin)
        for column in left
        for twin in signals
        if twin.name == column.name and twin not in left and all(twin is not bit.following for bit in state)
    ]
    if twice := [
        a.name for a, b in combinations(state, 2) if a.name == b.name or (a.present and a.present is b.present)
    ]:
        raise InputError(f"two columns give the next value of {twice[0]}; rename one")
    presents = [bit.present for bit in state if bit.present]
    if state and all(column in presents for column in left):
        columns.notes.append("a gate needs an input besides its state, so this is the logic for the next state alone")
        return left, []
    return [column for column in signals if column in left or column in presents], state


def _with_state(
    left: list[Column], right: list[Column], state: list[StateBit], notes: list[str]
) -> tuple[list[Column], list[Column]]:
    """The two sides, with each state bit under one name on both.

    A column of next values is an output as well, where there is no other, or no column of present values.
    """
    has_outputs = len(right) > len(state)
    left, right, free = list(left), list(right), "-" * len(right[0].marks)
    for name, present, following in state:
        is_shown, port = not (has_outputs and present), following.name
        if is_shown and port == name:
            name, port = (name, f"{name}_next") if present else (f"{name}_prev", port)
        # It keeps the title under which cells refer to it.
        before = Column(name, following.place, base_of(present) if present else name.removesuffix("_prev"), free)
        if present:
            left[left.index(present)] = replace(before, marks=present.marks)
        else:
            left.append(before)
        at = right.index(following)
        right[at : at + 1] = [replace(following, name=name), *[replace(following, name=port)] * is_shown]
        if is_shown or not present or present.name != following.name:
            shown = f", which the output {port} shows" * is_shown
            notes.append(f"took {following.name} as the next value of the state bit {name}{shown}")
    return left, right


def _source(left: Sequence[Column], column: Column, row: int) -> tuple[Column | None, bool]:
    """The input that a cell refers to, and whether it is negated."""
    name, is_negated = column.references[row]
    if name is None:
        title = names.plain(column.title)
        positive = names.complemented(title)
        name, is_negated = names.signal_of(positive or title), is_negated != bool(positive)
    return next((each for each in left if name in (each.title, base_of(each))), None), is_negated


def _data_inputs(left: list[Column], right: list[Column], notes: list[str]) -> list[Column]:
    """The inputs that only cells name, as in a multiplexer's table."""
    unknown = {(c.references[row].name, c.name) for c in right for row in c.references if not _source(left, c, row)[0]}
    outputs = {base_of(column) for column in right}
    if odd := [(name, column) for name, column in unknown if name is None or name in outputs]:
        raise InputError(f"a cell under {odd[0][1]} refers to {odd[0][0] or 'its last value'}, which is not an input")
    added = sorted({str(name) for name, _ in unknown})
    notes += [f"the cells name {', '.join(added)}, which are taken as further inputs"] * bool(added)
    return [Column(name, -1, name, "-" * len(right[0].marks)) for name in added]


def _rows(sheet: Sheet, left: list[Column], right: list[Column]) -> Iterator[tuple[int, str, str]]:
    """A row whose cells refer to inputs stands for one with each value of those."""
    for row, line in enumerate(sheet.rows):
        given = {column: column.marks[row] for column in left}
        sources = {column: _source(left, column, row) for column in right if row in column.references}
        used = [source for source in given if any(source is each for each, _ in sources.values())]
        for bits in product(*("01" if given[source] == "-" else given[source] for source in used)):
            marks = given | dict(zip(used, bits))
            copied = {c: "01"[(marks[source] == "1") != flip] for c, (source, flip) in sources.items() if source}
            yield line.number, "".join(marks.values()), "".join(copied.get(c, c.marks[row]) for c in right)
