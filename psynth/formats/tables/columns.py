"""From the columns as they are written to named columns of 0, 1 and -."""

from collections.abc import Sequence
from typing import NamedTuple

from psynth.formats.fields import port_name
from psynth.formats.tables import names
from psynth.formats.tables.bits import plain_bits
from psynth.formats.tables.column import Column, Written
from psynth.formats.tables.doubtful import doubtful_bits
from psynth.formats.tables.hints import Hints
from psynth.model.errors import InputError


class Columns(NamedTuple):
    """A table's columns. `gaps` are the places of bars and of empty columns."""

    signals: list[Column]
    gaps: list[int]
    notes: list[str]


def columns_of(written: Sequence[Written], hints: Hints) -> Columns:
    _check_has_a_row_for_each_case(written)
    result = Columns([], [column.place for column in written if column.is_gap], [])
    titles = {names.present_of(names.plain(column.title)) for column in written}
    doubtful = []
    for column in (column for column in written if not column.is_gap):
        if (bits := plain_bits(column, titles, hints.radix, result.notes)) is None:
            doubtful.append(column)
        elif bits and not column.title:
            raise InputError(f"column {column.place + 1} has values but no name; name it in the header, or delete it")
        else:
            result.signals.extend(bits)
    certain = list(result.signals)
    for column in doubtful:
        result.signals.extend(doubtful_bits(column, written, certain, hints, result.notes))
    result.signals.sort(key=lambda column: column.place)
    if len({column.place for column in result.signals}) < 2:
        raise InputError("a table needs a column of 0 and 1 for an input, and another for an output")
    renamed = {c.title: c.name for c in result.signals if c.name == port_name(c.title) != c.title}
    result.notes.extend(f"the column {title!r} is called {name}" for title, name in renamed.items())
    return result


def _check_has_a_row_for_each_case(written: Sequence[Written]) -> None:
    for cells in ([column.title for column in written[1:]], [column.cells[0] for column in written[1:]]):
        if sorted(cells) == ["00", "01", "10", "11"]:
            raise InputError("seems to be a Karnaugh map; write a row for each of its cells")
    values = {found for c in written for text in (c.title, c.group) if (found := names.assignment_in(text))}
    if len({(each.signals, each.bits) for each in values}) > len({each.signals for each in values}):
        raise InputError("has a column for each value of an input; write a row for each, with the input as a column")
