"""Finding a table's state bits: a column of next values, and perhaps one of present values."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from psynth.formats.fields import port_name
from psynth.formats.tables import names
from psynth.formats.tables.column import Column, Written
from psynth.formats.tables.hints import Hints
from psynth.formats.tables.written import called, paired, spelled, unknown_column
from psynth.model.errors import InputError


class StateBit(NamedTuple):
    """The columns of one bit of state. With no `present` column, each row holds for both values of the bit."""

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


def paired_state(signals: Sequence[Column], written: Sequence[Written], pairs: Sequence[str]) -> list[StateBit]:
    """The bits that --state pairs. A side is a column, with all its bits, or one bit by its name."""

    def find(word: str) -> list[list[Column]]:
        whole = ([each for each in signals if each.place == column.place] for column in called(word, written))
        return list(filter(None, whole)) or [[each] for each in signals if each.name == word]

    state = []
    for text in pairs:
        if not (found := paired(text, find)):
            raise unknown_column(
                "--state takes PRESENT=NEXT", next((w for w in text.split("=") if not find(w)), text), written
            )
        for presents, nexts in found:
            if len(presents) != len(nexts) or presents == nexts:
                raise InputError(f"--state {text}: these must be two columns with as many bits")
            state += [StateBit(present.name, present, following) for present, following in zip(presents, nexts)]
    return state


def as_state(pairs: Sequence[tuple[Column, Column]], signals: Sequence[Column], written: Sequence[Written]) -> Hints:
    """The answer that pairs these bits; by their columns, where those are paired whole."""

    def bits(place: int) -> list[Column]:
        return [each for each in signals if each.place == place]

    words, columns = [], {column.place: column for column in written}
    for pair in pairs:
        presents, nexts = (bits(each.place) for each in pair)
        is_whole = len(presents) == len(nexts) and all(each in pairs for each in zip(presents, nexts))
        words.append("=".join(spelled(columns[each.place], written) if is_whole else each.name for each in pair))
    return Hints(state=tuple(dict.fromkeys(words)))


def marked_state(signals: Sequence[Column]) -> list[StateBit]:
    """The bits that names, headings or cells such as `no change` show."""
    presents = [column for column in signals if names.PRESENT_STATE.match(column.group)]
    under_next = [column for column in signals if names.NEXT_STATE.match(column.group)]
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
    """Q' is the next Q, unless the rows make it the complement. Named inputs make it so by leaving Q out."""
    pairs = [
        StateBit(column.name, column, primed)
        for column in signals
        for primed in signals
        if "'" in (word := names.plain(primed.name)) and word.replace("'", "") == names.plain(column.name)
        if re.search(r"['’′]|\\prime", primed.name)  # and not a bar
        if primed not in inputs and (column.place < primed.place if are_named else column in inputs)
    ]
    if are_named:
        return [bit for bit in pairs if bit.present not in inputs and not is_decided(bit.present, inputs)]
    is_complement = all(bit.present and are_complements(bit.present, bit.following) for bit in pairs)
    return [] if is_complement or len(pairs) == len(inputs) else pairs


def are_complements(first: Column, second: Column) -> bool:
    return all(a != b or a == "-" for a, b in zip(first.marks, second.marks))


def is_decided(column: Column | None, inputs: Sequence[Column]) -> bool:
    """Whether it could be an output of those inputs."""
    assert column
    rows = list(zip(*(each.marks for each in inputs)))
    return bool(rows) and len(set(zip(rows, column.marks))) == len(set(rows))
