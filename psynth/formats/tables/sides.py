"""Which of a table's columns are inputs: as the user says, as the file marks them, or as the rows and names show."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from psynth.formats import fields
from psynth.formats.fields import port_name
from psynth.formats.kinds.gate import MAX_TABLE_BITS
from psynth.formats.tables import names
from psynth.formats.tables.column import BUS, Column, bit_names
from psynth.formats.tables.columns import Columns
from psynth.formats.tables.hints import Doubt, Hints
from psynth.formats.truth_table import completions, merged
from psynth.model.errors import InputError

_IN, _OUT = re.compile(r"(?i)in(puts?)?\b|i$"), re.compile(r"(?i)out(puts?)?\b|o$")
_FEWEST_TELLING_ROWS = 4  # fewer are in some order by chance
_FEWEST_SURE_ROWS = 8  # fewer may be a whole table by chance, and so do not outweigh the names


def named_inputs(signals: Sequence[Column], given: Sequence[str]) -> list[Column]:
    """The first column of each name; a bus's name stands for all its bits, and a number for that many columns."""
    known = [column.name for column in signals]
    if len(given) == 1 and given[0] not in known and re.fullmatch(r"[0-9]{1,4}", given[0]):
        return list(signals[: int(given[0])])
    chosen = set[int]()
    for word in given:
        for name in bit_names(bus) if (bus := BUS.fullmatch(word)) else [port_name(word)]:
            bits = [other for other in known if name in (other, other.partition("[")[0])]
            bits = bits or [c.name for c in signals if name in (port_name(c.title), names.plain(c.name))]
            if not bits:
                raise InputError(f"--inputs: there is no column {name}; {fields.suggestion(name, known)}")
            chosen.update(map(known.index, bits))
    return [signals[i] for i in sorted(chosen)]


def as_inputs(inputs: Sequence[Column], *waived: str) -> Hints:
    """The answer that names these, with a whole bus by its name."""
    is_bus = {column.place for column, other in pairwise(inputs) if column.place == other.place}
    words = (c.name.rpartition("[")[0] or c.name if c.place in is_bus else c.name for c in inputs)
    return Hints(inputs=tuple(dict.fromkeys(words)), waived=waived)


def marked_inputs(columns: Columns) -> list[Column] | None:
    """Those under a heading such as "Inputs", or else left of the one bar or empty column."""
    signals = columns.signals
    are_in = [bool(_IN.match(each.group) or names.PRESENT_STATE.match(each.group)) for each in signals]
    are_out = [bool(_OUT.match(each.group) or names.NEXT_STATE.match(each.group)) for each in signals]
    if any(are_in) and any(are_out) and all(map(max, are_in, are_out)):
        return [column for column, is_in in zip(signals, are_in) if is_in]
    splits = {sum(column.place < gap for column in signals) for gap in columns.gaps} - {0, len(signals)}
    return signals[: splits.pop()] if len(splits) == 1 else None


class _Split(NamedTuple):
    """Inputs that decide the other columns. They give so many `rows`, of those that are `possible` in its states."""

    inputs: list[Column]
    outputs: list[Column]
    rows: int
    possible: int

    @property
    def is_whole(self) -> bool:
        return self.rows == self.possible

    @property
    def is_nearly_whole(self) -> bool:
        return self.rows >= _FEWEST_TELLING_ROWS and 4 * self.rows >= 3 * self.possible

    @property
    def is_in_order(self) -> bool:
        """Whether the rows count, up or down and from either end; or in Gray code; or have one input active each."""
        rows = _words(self.inputs)
        counts = _count(rows) or _count([row[::-1] for row in rows]) or _count_in_gray_code(rows)
        return len(rows) >= _FEWEST_TELLING_ROWS and (counts or _is_one_hot(rows))

    @property
    def is_named_so(self) -> bool:
        """Whether the outputs begin with a name such as Y or a formula, and no input has one."""
        titles = list(dict.fromkeys(column.title for column in self.inputs))
        lone = (title for before, title in pairwise(["", *titles]) if not names.follows(before, title))  # not X, Y
        return _is_an_output(self.outputs[0].title) and not any(map(_is_an_output, lone))

    @property
    def is_at_a_family(self) -> bool:
        """Whether a family of names, such as r3 to r0 or A to D, ends or begins just there."""
        before, after = self._sides
        return not _are_kin(before[-1], after[0]) and any(_are_kin(*two) for two in (before[-2:], after[:2]) if two[1:])

    @property
    def is_odd(self) -> bool:
        """Whether it parts a numbered family, or has a formula as an input or a name such as `cin` as an output."""
        before, after = self._sides
        if (family := names.family(before[-1].name)) and family == names.family(after[0].name):
            return True
        return names.is_like_an_input(self.outputs[0].title) or any(names.is_formula(c.title) for c in self.inputs)

    @property
    def cuts_off_a_free_input(self) -> bool:
        """Whether a row's run of don't-cares among the inputs goes on in the output beside them, and not in all."""
        is_first = self.inputs[0].place < self.outputs[0].place
        edge, beyond = (self.inputs[-1], self.outputs) if is_first else (self.inputs[0], self.outputs[::-1])
        rows = zip(edge.marks, _words(beyond))
        return not beyond[0].references and any(a == b[0] == "-" and b.strip("-") for a, b in rows)

    @property
    def _sides(self) -> tuple[list[Column], list[Column]]:
        is_usual = self.inputs[0].place < self.outputs[0].place
        return (self.inputs, self.outputs) if is_usual else (self.outputs, self.inputs)


def inferred_inputs(signals: Sequence[Column], presents: Collection[Column], nexts: Collection[Column]) -> list[Column]:
    """The inputs are the first few columns or the last few, and decide all others. `presents` are among them.

    Those splits are sifted by one test after another, and unless a single one is left, the user is asked.
    """
    free = [c for c in signals if not (c in presents or c in nexts or c.references)]
    groups = [list(bits) for _, bits in groupby(free, lambda column: column.place)]
    ends = range(not presents, len(groups) + (len(free) + len(presents) < len(signals)))

    def with_state(chosen: Sequence[list[Column]]) -> list[Column]:
        return sorted([*presents, *(column for group in chosen for column in group)], key=signals.index)

    def splits(ways: Sequence[Sequence[list[Column]]]) -> list[_Split]:
        found = (_split(with_state(way), signals, presents) for way in ways if sum(map(len, way)) <= MAX_TABLE_BITS)
        return list(filter(None, found))

    leading = splits([groups[:end] for end in ends])
    trailing = splits([groups[start:] for start in range(len(groups) - 1, 0, -1) if len(free) == len(signals)])
    is_reversed = _is_an_output(signals[0].title) and not _is_an_output(signals[-1].title)
    rows = len(signals[0].marks)
    is_order_telling = rows >= _FEWEST_SURE_ROWS or not any(each.is_named_so for each in leading)
    backward = [
        each
        for each in trailing
        if each.is_whole
        and (not leading or (is_reversed and rows >= _FEWEST_TELLING_ROWS) or (each.is_in_order and is_order_telling))
    ]
    if backward and not any(each.is_in_order or (each.is_whole and not is_reversed) for each in leading):
        leading, trailing = backward, leading
    if not leading:
        return with_state(groups[: ends[-1] if ends else 0])  # this leads to a message that names rows which contradict
    likeliest, *rivals = _sifted(leading, nexts)
    is_alone = len(leading) == 1
    # A list of only the rows that give 1 can look like a whole table of fewer inputs.
    is_list = len(set(signals[-1].marks)) == 1 and not signals[-1].references
    is_vouched_for = len(likeliest.outputs) > 1 and (likeliest.is_named_so or _has_numbered_end(likeliest))
    before = _sifted([each for each in trailing if _is_more_like_inputs(each, likeliest)], nexts)
    before += leading[-1:] * (is_list and not is_vouched_for and not is_alone)
    if rows < _FEWEST_SURE_ROWS and likeliest.is_odd:
        before += [each for each in leading if not each.is_odd]
    is_short = rows < _FEWEST_TELLING_ROWS and not (likeliest.is_whole or nexts or is_alone)
    if before or rivals or is_short:
        answers = [as_inputs(each.inputs) for each in (*before, likeliest, *rivals, *leading, *trailing)]
        raise Doubt("the rows do not show which columns are inputs", answers)
    return likeliest.inputs


def _sifted(splits: list[_Split], nexts: Collection[Column]) -> list[_Split]:
    """Each test keeps the splits that pass it, unless none does. The rows go before the names."""
    tests: list[Callable[[_Split], bool]] = [
        lambda each: not each.cuts_off_a_free_input,
        lambda each: each.is_whole,
        lambda each: each.is_in_order,
        lambda each: not any(following.place < column.place for following in nexts for column in each.inputs),
        lambda each: not each.is_odd,
        lambda each: each.is_nearly_whole,
        lambda each: each.is_named_so,
        lambda each: each.is_at_a_family,
    ]
    for test in tests:
        splits = list(filter(test, splits)) or splits
    return splits


def _split(inputs: list[Column], signals: Sequence[Column], presents: Collection[Column]) -> _Split | None:
    """The table with these inputs, or None if the table would contradict itself."""
    outputs = [column for column in signals if column not in inputs]
    table: dict[str, str | None] = {}
    referred: dict[str, object] = {}
    for row, (given, result) in enumerate(zip(_words(inputs), _words(outputs))):
        references = [column.references.get(row) for column in outputs if column.references]
        for bits in completions(given):
            table[bits] = merged(table.get(bits) or result, result)
            if table[bits] is None or referred.setdefault(bits, references) != references:
                return None
    states = {bits for word in set(_words(list(presents))) for bits in completions(word)} or {""}
    return _Split(inputs, outputs, len(table), len(states) << len(inputs) - len(presents)) if table else None


def _is_more_like_inputs(last: _Split, first: _Split) -> bool:
    """Whether the other end has what this one lacks: the don't-cares of a table that is nearly whole, or an order."""
    if first.inputs[0].place > last.inputs[0].place or any("-" in column.marks for column in first.inputs):
        return False
    if any("-" in column.marks for column in last.inputs):
        return last.is_nearly_whole and len(last.inputs[0].marks) >= _FEWEST_TELLING_ROWS
    return last.is_in_order and not first.is_in_order and not _is_one_hot(_words(last.inputs))


def _has_numbered_end(split: _Split) -> bool:
    return split.is_at_a_family and any(names.family(each.name) for each in (split.inputs[-1], split.outputs[0]))


def _is_an_output(title: str) -> bool:
    return names.is_like_an_output(title) or names.is_formula(title)


def _are_kin(first: Column, second: Column) -> bool:
    family = names.family(first.name)
    return names.follows(first.name, second.name) or bool(family and family == names.family(second.name))


def _count(rows: Sequence[str]) -> bool:
    """Whether each row follows the last, upward or downward. A row with don't-cares is a range."""
    spans = [(int(row.replace("-", "0"), 2), int(row.replace("-", "1"), 2)) for row in rows]
    return any(all(a[1] + 1 == b[0] for a, b in pairwise(each)) for each in (spans, spans[::-1]))


def _count_in_gray_code(rows: Sequence[str]) -> bool:
    return all("-" not in row and int(row, 2) == number ^ number >> 1 for number, row in enumerate(rows))


def _is_one_hot(rows: Sequence[str]) -> bool:
    """Whether each of three or more inputs has a row in which it alone is active, and at most one row has none."""
    for active in "10":
        places = [row.find(active) for row in rows]
        is_sparse = all(row.count(active) <= 1 and "-" not in row for row in rows) and len(set(places)) == len(rows)
        if is_sparse and len(rows[0]) > 2 and set(places) - {-1} == set(range(len(rows[0]))):
            return True
    return False


def _words(columns: Sequence[Column]) -> list[str]:
    return list(map("".join, zip(*(column.marks for column in columns))))
