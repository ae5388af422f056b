"""Which of a table's columns are inputs: as the user says, as the file marks them, or as the rows and names show."""

import re
import shlex
from collections.abc import Collection, Sequence
from itertools import groupby, pairwise

from psynth.formats import fields
from psynth.formats.fields import port_name
from psynth.formats.kinds.gate import MAX_TABLE_BITS
from psynth.formats.tables import names
from psynth.formats.tables.cells import Line
from psynth.formats.tables.column import BUS, Column, bit_names
from psynth.formats.tables.columns import Columns
from psynth.formats.truth_table import completions, merged
from psynth.model.errors import InputError

_IN, _OUT = re.compile(r"(?i)in(puts?)?\b|i$"), re.compile(r"(?i)out(puts?)?\b|o$")

# The evidence for a reading, in points. The best must lead by a margin, or the user is asked.
_WHOLE, _NEARLY_WHOLE, _MOST_FOR_ORDER, _MOST_FOR_GAPS = 6.0, 3.0, 5.0, -3.0
_OUTPUTS_FIRST, _NAMED_OUTPUTS_FIRST, _AFTER_THE_NEXT_STATE, _FREE_OUTPUT = -5.0, -2.0, -4.0, -3.0
_FAMILY_SPLIT, _FAMILY_KEPT, _LETTERS_SPLIT, _LETTERS_KEPT = -4.0, 2.0, -1.0, 1.0
_MISNAMED, _INPUT_CUT_OFF, _FORMULA_AS_INPUT, _OUTPUT_NAMED = -2.0, -3.0, -4.0, 1.5
_MARGIN, _FEWEST_TELLING_ROWS, _MOST_ROWS = 3.0, 4, 0.75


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


def headings(signals: Sequence[Column], above: Line | None) -> list[str]:
    """What stands over each signal's name. A heading spans the empty cells after it."""
    # Where blanks part the cells, a heading's place says nothing of the columns that it spans.
    is_aligned = above and ("" in above.cells or len(above.cells) > signals[-1].place)
    cells = [
        (place, cell.strip(": ")) for place, cell in enumerate(above.cells if above and is_aligned else ()) if cell
    ]
    return [next((cell for at, cell in reversed(cells) if at <= column.place), "") for column in signals]


def marked_inputs(columns: Columns, above: Line | None) -> list[Column] | None:
    """Those under a heading such as "Inputs", or else left of the one bar or empty column."""
    signals, over = columns.signals, headings(columns.signals, above)
    are_in = [bool(_IN.match(cell) or names.PRESENT_STATE.match(cell)) for cell in over]
    are_out = [bool(_OUT.match(cell) or names.NEXT_STATE.match(cell)) for cell in over]
    if any(are_in) and any(are_out) and all(map(max, are_in, are_out)):
        return [column for column, is_in in zip(signals, are_in) if is_in]
    splits = {sum(column.place < gap for column in signals) for gap in columns.gaps} - {0, len(signals)}
    return signals[: splits.pop()] if len(splits) == 1 else None


def inferred_inputs(signals: Sequence[Column], present: Collection[Column], nexts: Collection[Column]) -> list[Column]:
    """The reading that the evidence clearly favours. State's `present` columns are inputs, and its `nexts` are not."""
    free = [c for c in signals if not (c in present or c in nexts or c.references)]
    groups = [list(bits) for _, bits in groupby(free, lambda column: column.place)]
    ends = range(not present, len(groups) + (len(free) + len(present) < len(signals)))

    def reading(chosen: Sequence[list[Column]]) -> list[Column]:
        return sorted([*present, *(column for group in chosen for column in group)], key=signals.index)

    leading = [reading(groups[:end]) for end in ends if sum(map(len, groups[:end])) <= MAX_TABLE_BITS]
    covered = {tuple(way): rows for way in leading if way and (rows := _rows_decided(way, signals))}
    whole = [way for way, rows in covered.items() if rows == 2 ** len(way)]
    scores = {way: _score(way, signals, rows, nexts) for way, rows in covered.items()}
    ends_in_inputs = [reading(groups[start:]) for start in range(1, len(groups)) if len(free) == len(signals)]
    trailing = {tuple(way): _rows_decided(way, signals) for way in ends_in_inputs if len(way) <= MAX_TABLE_BITS}
    is_named_so = _is_an_output(signals[0].title) and not _is_an_output(signals[-1].title)
    if is_named_so or not whole:
        unusual = _NAMED_OUTPUTS_FIRST if is_named_so else _OUTPUTS_FIRST
        scores |= {w: _score(w, signals, n, nexts) + unusual for w, n in trailing.items() if n == 2 ** len(w)}
    ways = sorted(scores, key=scores.__getitem__, reverse=True)
    if not ways:
        return reading(groups[: ends[-1] if ends else 0])  # this leads to a message that names rows which contradict
    if ways[0] in covered and (odd := [w for w, n in trailing.items() if n and _are_like_inputs(w, n, ways[0])]):
        raise _doubt(list(dict.fromkeys([*odd, *ways[:2]])))
    rivals = [way for way in ways if scores[way] > scores[ways[0]] - _MARGIN]
    # A few rows show too little. And a list of only the rows that give 1 can look like a whole table of fewer inputs.
    is_short = len(signals[0].marks) < _FEWEST_TELLING_ROWS and not whole and not nexts
    is_list_of_ones = len(set(signals[-1].marks)) == 1 and not signals[-1].references
    if len(rivals) > 1 or (len(ways) > 1 and (is_short or (is_list_of_ones and not _names_agree(ways[0], signals)))):
        raise _doubt(ways[: max(3, len(rivals))])
    return list(ways[0])


def _are_like_inputs(last: Sequence[Column], covered: int, first: Sequence[Column]) -> bool:
    """Whether the last columns have what the first ones lack: the don't-cares of a table nearly whole, or an order."""
    ours, theirs = _words(last), _words(first)
    if len(ours) < _FEWEST_TELLING_ROWS or any("-" in row for row in theirs):
        return False
    if any("-" in row for row in ours):
        return covered / 2 ** len(last) >= _MOST_ROWS
    return _order(ours) > 0 and not _is_one_hot(ours) and not _order(theirs)


def _doubt(ways: Sequence[Sequence[Column]]) -> InputError:
    first, *others = (f"--inputs {flag_for(way)}" for way in ways[:4])
    return InputError(
        f"the rows do not show which columns are inputs; most likely {first}, or else {' or '.join(others)}"
    )


def flag_for(inputs: Sequence[Column]) -> str:
    """As a shell takes it, with a whole bus by its name."""
    is_bus = {column.place for column, other in pairwise(inputs) if column.place == other.place}
    words = (c.name.rpartition("[")[0] or c.name if c.place in is_bus else c.name for c in inputs)
    return shlex.quote(",".join(dict.fromkeys(words)))


def _is_an_output(title: str) -> bool:
    return names.is_like_an_output(title) or names.is_formula(title)


def _names_agree(inputs: Sequence[Column], signals: Sequence[Column]) -> bool:
    """Whether the names alone put the boundary there, after more than the last column."""
    outputs = [column for column in signals if column not in inputs]
    return len(outputs) > 1 and (_boundary(inputs, outputs) >= _FAMILY_KEPT or _is_an_output(outputs[0].title))


def _score(inputs: Sequence[Column], signals: Sequence[Column], covered: int, nexts: Collection[Column]) -> float:
    outputs, rows = [column for column in signals if column not in inputs], _words(inputs)
    share = covered / 2 ** len(inputs)
    if share == 1 or _is_one_hot(rows):
        score = _WHOLE
    else:
        score = _NEARLY_WHOLE if share >= _MOST_ROWS and covered > 3 else max(_MOST_FOR_GAPS, (1 - 1 / share) / 2)
    score += _order(rows)
    # Don't-cares stand under inputs: where some do, one in the very next column is likely an input's too.
    has_free_output = any(word[0] == "-" and word.strip("-") for word in _words(outputs)) and not outputs[0].references
    score += _FREE_OUTPUT * (has_free_output and any("-" in row for row in rows))
    score += _AFTER_THE_NEXT_STATE * any(following.place < column.place for following in nexts for column in inputs)
    return score + _boundary(inputs, outputs) + _naming(inputs, outputs)


def _order(rows: Sequence[str]) -> float:
    """The points for rows in an order that people use. Counting with the lowest bit first is rarer."""
    is_usual = _is_one_hot(rows) or _count(rows) or _count_in_gray_code(rows)
    return min(_MOST_FOR_ORDER, len(rows) / 2 if is_usual else len(rows) / 4 * _count([row[::-1] for row in rows]))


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


def _boundary(inputs: Sequence[Column], outputs: Sequence[Column]) -> float:
    """Names come in families, such as r3 to r0, or A to D."""
    before, after = (inputs, outputs) if inputs[0].place < outputs[0].place else (outputs, inputs)
    last, first = before[-1].name, after[0].name
    if names.family(last) and names.family(last) == names.family(first):
        return _FAMILY_SPLIT
    neighbours = [pair for pair in (before[-2:], after[:2]) if len(pair) == 2]
    if any(names.family(a.name) and names.family(a.name) == names.family(b.name) for a, b in neighbours):
        return _FAMILY_KEPT
    if names.follows(last, first):
        return _LETTERS_SPLIT
    return _LETTERS_KEPT * any(names.follows(a.name, b.name) for a, b in neighbours)


def _naming(inputs: Sequence[Column], outputs: Sequence[Column]) -> float:
    titles, others = (list(dict.fromkeys(column.title for column in side)) for side in (inputs, outputs))
    # The Y of X, Y is no output's name.
    lone = [title for before, title in pairwise(["", *titles]) if not names.follows(before, title)]
    score = _MISNAMED * (any(map(names.is_like_an_output, lone)) + any(map(names.is_like_an_input, others)))
    score += _INPUT_CUT_OFF * names.is_like_an_input(others[0])
    return score + _FORMULA_AS_INPUT * any(map(names.is_formula, titles)) + _OUTPUT_NAMED * _is_an_output(others[0])


def _words(columns: Sequence[Column]) -> list[str]:
    return list(map("".join, zip(*(column.marks for column in columns))))


def _rows_decided(inputs: Sequence[Column], signals: Sequence[Column]) -> int:
    """How many rows the table gives when read so, or 0 if it would contradict itself."""
    outputs = [column for column in signals if column not in inputs]
    table: dict[str, str | None] = {}
    referred: dict[str, object] = {}
    for row, (given, result) in enumerate(zip(_words(inputs), _words(outputs))):
        references = [column.references.get(row) for column in outputs if column.references]
        for bits in completions(given):
            table[bits] = merged(table.get(bits) or result, result)
            if table[bits] is None or referred.setdefault(bits, references) != references:
                return 0
    return len(table)
