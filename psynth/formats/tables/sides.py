"""Which of a table's columns are inputs: as the user says, as the file marks them, or as the rows show."""

import re
from collections.abc import Sequence

from psynth.formats import fields
from psynth.formats.kinds.gate import MAX_TABLE_BITS
from psynth.formats.tables.cells import Line
from psynth.formats.tables.columns import Column, Columns
from psynth.formats.truth_table import completions, merged
from psynth.model.errors import InputError

_IN, _OUT = re.compile(r"(?i)in(puts?)?\b"), re.compile(r"(?i)out(puts?)?\b")
_OUTPUT_NAME = re.compile(r"(?i)(out\w*|result|[fqyz])[\d\[\]]*")


def named_inputs(signals: Sequence[Column], names: Sequence[str]) -> list[Column]:
    """The first column of each name; a bus's name stands for all its bits, and a number for that many columns."""
    known = [column.name for column in signals]
    if len(names) == 1 and names[0] not in known and re.fullmatch(r"[0-9]{1,4}", names[0]):
        return list(signals[: int(names[0])])
    chosen = set[int]()
    for name in ("_".join(name.split()) for name in names):
        if not (bits := [other for other in known if name in (other, other.partition("[")[0])]):
            raise InputError(f"--inputs: there is no column {name}; {fields.suggestion(name, known)}")
        chosen.update(map(known.index, bits))
    return [signals[i] for i in sorted(chosen)]


def marked_inputs(columns: Columns, above: Line | None) -> list[Column] | None:
    """Those under a heading such as "Inputs", or else left of the one bar or empty column."""
    signals = columns.signals
    headings = [(place, cell) for place, cell in enumerate(above.cells if above else ()) if cell]
    if any(_IN.match(cell) for _, cell in headings) and any(_OUT.match(cell) for _, cell in headings):
        over = [next((cell for at, cell in reversed(headings) if at <= column.place), "") for column in signals]
        # Where blanks part the cells, a heading's place says nothing of the columns that it spans.
        if above and "" in above.cells and all(_IN.match(cell) or _OUT.match(cell) for cell in over):
            return [column for column, cell in zip(signals, over) if _IN.match(cell)]
    splits = {sum(column.place < gap for column in signals) for gap in columns.gaps} - {0, len(signals)}
    return signals[: splits.pop()] if len(splits) == 1 else None


def inferred_inputs(signals: Sequence[Column]) -> list[Column]:
    """The leading columns that decide the others, or else the trailing ones, if only one reading is plausible."""
    counts = range(1, min(len(signals), MAX_TABLE_BITS + 1))
    covered = {count: rows for count in counts if (rows := _rows_decided(signals[:count], signals[count:]))}
    complete = [count for count, rows in covered.items() if rows == 2**count]
    # A list of only the rows that give 1 has a constant output, and can look like a whole table of fewer inputs.
    ways = [signals[:count] for count in (covered if not complete or len(set(signals[-1].marks)) == 1 else complete)]
    misnamed = _OUTPUT_NAME.fullmatch(signals[0].name) and not _OUTPUT_NAME.fullmatch(signals[-1].name)
    if misnamed or not complete:
        ways += [signals[-n:] for n in counts if _rows_decided(signals[-n:], signals[:-n]) == 2**n]
    if len(ways) > 1:
        flags = " or ".join(f"--inputs {','.join(column.name for column in way)}" for way in ways[-3:])
        raise InputError(f"the rows do not show which columns are inputs; say so, as in {flags}")
    return list(ways[0] if ways else signals[:-1])  # with no way, this names the rows that contradict each other


def _rows_decided(inputs: Sequence[Column], outputs: Sequence[Column]) -> int:
    """How many rows the table gives when read so, or 0 if it would contradict itself."""
    table: dict[str, str | None] = {}
    for given, result in set(zip(*(map("".join, zip(*(c.marks for c in side))) for side in (inputs, outputs)))):
        for bits in completions(given):
            table[bits] = merged(table.get(bits) or result, result)
            if table[bits] is None:
                return 0
    return len(table)
