"""A table of bits as a gate spec."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import Any

from psynth.formats.kinds.gate import MAX_TABLE_BITS, checked_names
from psynth.formats.tables import names
from psynth.formats.tables.checks import Roles, alike_columns, check_missing_rows, check_roles, unread_bits
from psynth.formats.tables.column import Column, Written
from psynth.formats.tables.columns import Columns
from psynth.formats.tables.hints import REGISTERS, Doubt, Hints, Reading
from psynth.formats.tables.sides import as_inputs, inferred_inputs, marked_inputs, named_inputs
from psynth.formats.tables.state import (
    StateBit,
    as_state,
    base_of,
    excitation_inputs,
    marked_state,
    paired_state,
    primed_state,
)
from psynth.formats.truth_table import Table, completions, table_of, table_text
from psynth.model.errors import InputError

Row = tuple[int, str, str]  # a line's number, and the marks of its two sides


def gate_reading(written: Sequence[Written], columns: Columns, hints: Hints) -> Reading:
    roles, notes = _roles(written, columns, hints), columns.notes
    left, right = list(roles.inputs), [column for column in roles.signals if column not in roles.inputs]
    if not left or not right:
        raise InputError("a table needs at least one input and one output")
    left, right = _with_state(left, right, roles.state, notes)
    left += _data_inputs(left, right, notes)
    if len(left) > MAX_TABLE_BITS:
        raise InputError(f"too many inputs: {len(left)}, and the limit for a table is {MAX_TABLE_BITS}")
    sides = [[column.name for column in side] for side in (left, right)]
    for side, place in zip(sides, ("inputs", "outputs")):
        checked_names(side, place, dual_rail=False)
    table = _table(list(_rows(written[0].lines, left, right)), sides[0], roles, hints)
    bits = [name for name in sides[0] if name in sides[1]]
    states = {tuple(given[sides[0].index(name)] for name in bits) for given in table}
    shown = {
        given: "".join(m for m, name in zip(marks, sides[1]) if name not in bits) for given, marks in table.items()
    }
    document: dict[str, Any] = {
        key: [name for name in side if name not in bits] for key, side in zip(("inputs", "outputs"), sides)
    }
    check_missing_rows(shown, document["outputs"], len(states) << len(document["inputs"]), hints)
    if bits:
        document["state"] = bits
    if any(name.startswith("~") for side in sides for name in side):
        document["rails"] = "single"
        notes.append("a name begins with ~, so each column is taken as one port (single-rail)")
    return Reading(document | {"table": table_text(table, *sides)}, notes)


def _roles(written: Sequence[Written], columns: Columns, hints: Hints) -> Roles:
    signals = columns.signals
    given = paired_state(signals, written, hints.state)
    taken = [column for bit in given for column in (bit.present, bit.following)]
    state = [*given, *marked_state([column for column in signals if column not in taken])]
    left = named_inputs(signals, hints.inputs) if hints.inputs else marked_inputs(columns)
    if left is None and not given and (left := excitation_inputs(signals, state)):
        others = " ".join(as_inputs([column for column in signals if column not in left]).flags())
        columns.notes.append(f"took it as an excitation table, from each change of state; for the machine, {others}")
    elif left is None:
        presents = [bit.present for bit in state if bit.present]
        left = inferred_inputs(signals, presents, [bit.following for bit in state])
        named = [column.name for column in left if column not in presents] or [column.name for column in left]
        columns.notes.append(f"took {', '.join(named)} as the inputs; name others with --inputs")
    left = [column for column in left if all(column is not bit.following for bit in given)]
    state = [bit for bit in state if bit.following not in left]
    rest = [column for column in signals if all(column not in (bit.present, bit.following) for bit in state)]
    state += primed_state(rest, [column for column in left if column in rest], bool(hints.inputs))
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
        return Roles(written, signals, left, [])
    roles = Roles(written, signals, [column for column in signals if column in left or column in presents], state)
    check_roles(roles, hints)
    # A register that nothing reads does nothing. The user who has named the inputs means a plain output.
    unread = unread_bits(roles) if REGISTERS in hints.waived and len(roles.unpaired_outputs) > 1 else []
    return roles._replace(state=[bit for bit in state if bit not in unread])


def _table(rows: Sequence[Row], inputs: Sequence[str], roles: Roles, hints: Hints) -> Table:
    if hints.missing == "0":
        table = dict.fromkeys(completions("-" * len(inputs)), "0" * len(rows[0][2]))
        for _, given, result in rows:
            for bits in completions(given):
                table[bits] = "".join(max(marks, key="0-1".index) for marks in zip(table[bits], result))
        return table
    try:
        return table_of(rows, inputs)
    except InputError as contradiction:
        # The state may have been taken for an output; or the rows may be terms of a sum, which overlap.
        outputs = roles.unpaired_outputs
        ways = (alike_columns(outputs[:at], outputs[at:]) for at in range(1, min(len(outputs), MAX_TABLE_BITS)))
        answers = [as_state(pairs, roles.signals, roles.written) for pairs in sorted(filter(None, ways), key=len)[-1:]]
        answers += [Hints(missing="0")] * (not hints.missing and any("-" in given for _, given, _ in rows))
        raise Doubt(str(contradiction), answers) from None


def _with_state(
    left: list[Column], right: list[Column], state: Sequence[StateBit], notes: list[str]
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


def _rows(lines: Sequence[int], left: list[Column], right: list[Column]) -> Iterator[Row]:
    """A row whose cells refer to inputs stands for one with each value of those."""
    for row, line in enumerate(lines):
        given = {column: column.marks[row] for column in left}
        sources = {column: _source(left, column, row) for column in right if row in column.references}
        used = [source for source in given if any(source is each for each, _ in sources.values())]
        for bits in product(*("01" if given[source] == "-" else given[source] for source in used)):
            marks = given | dict(zip(used, bits))
            copied = {c: "01"[(marks[source] == "1") != flip] for c, (source, flip) in sources.items() if source}
            yield line, "".join(marks.values()), "".join(copied.get(c, c.marks[row]) for c in right)
