"""A state table with a row for each state, as one with a row for each transition.

It has a column for each value of the inputs, or lists one entry for each in a cell. An entry may have the output
too, as `B/0` does.
"""

import re
from collections.abc import Sequence

from psynth.formats.tables import names
from psynth.formats.tables.column import Written
from psynth.formats.tables.names import Assignment
from psynth.formats.tables.state_names import split_cell
from psynth.formats.tables.values import bits_of, mark_of
from psynth.model.errors import InputError

_INPUT, _OUTPUT = "x", "Z"  # the names of signals that have none
_MADE = 10_000  # columns that the file does not have take their places from here on


def unfolded(
    columns: Sequence[Written], present: Written, following: Written | None, notes: list[str]
) -> tuple[list[Written], Written, Written]:
    """All the columns; and of those, the present state's and the next state's."""
    others = [column for column in columns if column is not present]
    if following is None:
        return _by_value(present, _valued(others, present, notes))
    if _has_two_states(following, present):
        return _by_value(present, _parted(others, following, notes))
    nexts, *beside = _with_outputs(following)
    return [nexts if column is following else column for column in columns] + beside, present, nexts


def _has_two_states(following: Written, present: Written) -> bool:
    parts = list(map(split_cell, following.cells))
    is_own_row = len(set(present.cells)) == len(present.cells)
    return is_own_row and all(len(each) == 2 for each in parts) and all(b in (*present.cells, "-") for _, b in parts)


def _with_outputs(column: Written) -> list[Written]:
    """The next states; and if bits follow them in the cells, those as a column of outputs."""
    parts = list(map(split_cell, column.cells))
    outputs = ["".join(each[1:]) for each in parts]
    if not any(outputs) or not all(
        mark_of(word) or bits_of(word) or each in ([""], ["-"]) for word, each in zip(outputs, parts)
    ):
        return [column]
    shown = column._replace(place=_MADE, title=_OUTPUT, group="Output", cells=[word or "-" for word in outputs])
    return [column._replace(cells=[each[0] for each in parts]), shown]


def _parted(
    columns: Sequence[Written], following: Written, notes: list[str]
) -> list[tuple[Written, Assignment | None]]:
    """Cells such as `low / mid`, with an entry for each value of one input."""
    values = [names.assignment_in(part) for part in split_cell(following.title)]
    if len(values) != 2 or not all(values):
        values = [Assignment((_INPUT,), bit, "") for bit in "01"]
        notes.append(
            f"of two entries in a cell, the first is taken to be for {_INPUT}=0, and the second for {_INPUT}=1"
        )
    parted: list[tuple[Written, Assignment | None]] = []
    for column in sorted(columns, key=lambda column: column is not following):
        parts = list(map(split_cell, column.cells))
        if all(len(each) == 2 for each in parts):
            parted += [
                (column._replace(cells=list(cells)), value and value._replace(rest=column.title))
                for value, cells in zip(values, zip(*parts))
            ]
        else:
            parted.append((column, None))
    return parted


def _valued(columns: Sequence[Written], present: Written, notes: list[str]) -> list[tuple[Written, Assignment | None]]:
    """Each column with the value that it is for: `x=0` in its heading, or bare bits, or else a name for the value."""
    if any(column.group == present.group and names.PRESENT_STATE.match(column.group) for column in columns):
        raise InputError("its states take several columns; write a row for each transition, with the input as a column")
    states = set(present.cells)
    values = [names.assignment_in(column.title) or _bare(column) for column in columns]
    if not any(values):
        leading = [c for c in columns if any(split_cell(cell)[0] in states - {"0", "1"} for cell in c.cells)]
        titles = list(dict.fromkeys(column.title for column in leading))
        width = max(1, (len(titles) - 1).bit_length())
        codes = {title: f"{number:0{width}b}" for number, title in enumerate(titles)}
        notes.append(f"the input {_INPUT} is coded as {', '.join(f'{c} for {t}' for t, c in codes.items())}")
        signals = tuple(names.bus_bits(_INPUT, width))
        values = [Assignment(signals, codes[c.title], "") if c.title in codes else None for c in columns]
    return list(zip(columns, values))


def _bare(column: Written) -> Assignment | None:
    if not re.fullmatch("[01]+", column.title):
        return None
    return Assignment(tuple(names.bus_bits(_INPUT, len(column.title))), column.title, "")


def _by_value(
    present: Written, columns: Sequence[tuple[Written, Assignment | None]]
) -> tuple[list[Written], Written, Written]:
    """The next states and the outputs of a table with columns for each value of the input.

    Of the columns for one value, one has next states and the others outputs. One for no value is the state's own.
    """
    by_value: dict[str, list[tuple[Written, Assignment]]] = {}
    for column, value in columns:
        if value:
            by_value.setdefault(value.bits, []).append((column, value))
    first, *_ = by_value.values()
    signals = first[0][1].signals
    if any(len(each) != len(first) or {value.signals for _, value in each} != {signals} for each in by_value.values()):
        raise InputError("its columns for the values of the inputs are not alike; write a row for each transition")
    own = [column for column, value in columns if not value]
    blocks = []
    for bits, each in by_value.items():
        titled = [column._replace(title=value.rest or column.group or _OUTPUT) for column, value in each]
        leading = next((column for column in titled if re.match(r"(?i)next|n\.?s\b", column.title)), titled[0])
        inputs = [
            Written(-1, name, "Input", present.lines, [bit] * len(present.lines)) for name, bit in zip(signals, bits)
        ]
        nexts, *beside = _with_outputs(leading)
        outputs = [*beside, *(column for column in titled if column is not leading), *own]
        blocks.append([present, nexts, *inputs, *(column._replace(group="Output") for column in outputs)])
    if len(set(map(len, blocks))) > 1:
        raise InputError("only some of its next states have an output beside them; write B/0 in each cell, or in none")
    whole = [_interleaved(same) for same in zip(*blocks)]
    whole[2 : 2 + len(signals)] = [each._replace(place=-1 - n) for n, each in enumerate(whole[2 : 2 + len(signals)])]
    return whole, whole[0], whole[1]


def _interleaved(same: Sequence[Written]) -> Written:
    """The first row of each, then the second of each, and so on."""
    lines = [line for together in zip(*(each.lines for each in same)) for line in together]
    return same[0]._replace(
        lines=lines, cells=[cell for cells in zip(*(each.cells for each in same)) for cell in cells]
    )
