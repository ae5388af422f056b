"""Finding a table's state bits: a column of next values, and perhaps one of present values."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from psynth.formats.fields import port_name
from psynth.formats.tables import names
from psynth.formats.tables.cells import Line
from psynth.formats.tables.column import Column
from psynth.formats.tables.sides import flag_for, headings
from psynth.model.errors import InputError

# With Q' the complement of Q in so many of the rows, they do not show that it is anything else.
_MOSTLY = 0.7


class StateBit(NamedTuple):
    """With no `present` column, each row holds for both values of the bit."""

    name: str
    present: Column | None
    following: Column


def base_of(column: Column) -> str:
    """The signal that it gives the present value of: Q for Q(t), and state[1] for a bit of `Present state`."""
    word, bit = _split(column)
    return names.present_of(word) + bit


def _split(column: Column) -> tuple[str, str]:
    word, bit = re.fullmatch(r"(.*?)((?:\[\d+\])?)", column.name).groups()  # type: ignore[union-attr]
    return names.plain(word), bit


def marked_state(signals: Sequence[Column], above: Line | None) -> list[StateBit]:
    """The bits that names, headings or cells such as `no change` show."""
    over = dict(zip(signals, headings(signals, above)))
    presents = [column for column in signals if names.PRESENT_STATE.match(over[column])]
    under_next = [column for column in signals if names.NEXT_STATE.match(over[column])]
    if presents and len(presents) == len(under_next):
        by_name = {base_of(column): column for column in presents}
        return [
            StateBit((own := by_name.get(_next_base(column) or base_of(column), present)).name, own, column)
            for present, column in zip(presents, under_next)
        ]
    found, pasts = [], {base_of(column): column for column in signals if names.is_past(_split(column)[0])}
    for column in signals:
        is_next = column in under_next or _holds(column) or pasts.get(base_of(column), column) is not column
        base = _next_base(column) or (base_of(column) if is_next else None)
        present = next((c for c in signals if c is not column and not _next_base(c) and base_of(c) == base), None)
        following = names.next_of(_split(column)[0])
        is_sure = not following or following.is_sure or present or column.references or str(base).startswith("Q")
        if base and is_sure and not names.complemented(names.plain(column.name)):
            found.append(StateBit(port_name(base), present, column))
    return found


def _next_base(column: Column) -> str | None:
    word, bit = _split(column)
    following = names.next_of(word)
    return following.base + bit if following else None


def _holds(column: Column) -> bool:
    """Whether some cell says that it keeps, or flips, its own last value."""
    return any(reference.name in (None, base_of(column)) for reference in column.references.values())


def excitation_inputs(signals: Sequence[Column], state: Sequence[StateBit]) -> list[Column] | None:
    """A table that starts with every pair of a present and a next state says what inputs make each change."""
    leading = list(signals[: 2 * len(state)])
    is_state = state and {*leading} == {column for bit in state for column in (bit.present, bit.following)}
    rows = list(zip(*(column.marks for column in leading)))
    is_whole = len(set(rows)) == len(rows) == 2 ** len(leading) and len(leading) < len(signals)
    is_in_order = all(bit.present and bit.present.place < bit.following.place for bit in state)
    return leading if is_state and is_whole and is_in_order else None


def primed_state(signals: Sequence[Column], inputs: Sequence[Column], are_named: bool) -> list[StateBit]:
    """Q' may be the next Q, or its complement. If the user has named the inputs, leaving Q out makes it state."""
    pairs = [
        StateBit(column.name, column, primed)
        for column in signals
        for primed in signals
        if names.plain(primed.name) == names.plain(column.name) + "'" and primed.name.endswith(("'", "’", "′"))
        if primed not in inputs and (column.place < primed.place if are_named else column in inputs)
    ]
    if are_named:
        return [bit for bit in pairs if bit.present not in inputs and not _is_decided(bit.present, inputs)]
    if not pairs or len(pairs) == len(inputs):
        return []
    if min(map(_complemented_share, pairs)) < _MOSTLY:
        return pairs
    if not any(bit.name.upper().startswith("Q") for bit in pairs):
        return []
    others = [column for column in inputs if all(column is not bit.present for bit in pairs)]
    raise InputError(
        f"{pairs[0].following.name} may be the complement of {pairs[0].name}, or its next state; for the first give "
        f"--inputs {flag_for(inputs)}, and for the second --inputs {flag_for(others)}"
    )


def _complemented_share(bit: StateBit) -> float:
    assert bit.present
    rows = [a != b for a, b in zip(bit.present.marks, bit.following.marks) if "-" not in a + b]
    return sum(rows) / len(rows) if rows else 0.0


def _is_decided(column: Column | None, inputs: Sequence[Column]) -> bool:
    """Whether it could be an output of those inputs."""
    assert column
    rows = list(zip(*(each.marks for each in inputs)))
    return len(set(zip(rows, column.marks))) == len(set(rows))
