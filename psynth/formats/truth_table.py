"""Truth tables as the paper prints them."""

import re
from collections.abc import Iterable, Sequence
from itertools import product

from psynth.model.errors import InputError

# State and input bits -> next-state and output marks ('0', '1' or '-'), each in the spec's order.
Table = dict[str, str]

_DASHES = str.maketrans(dict.fromkeys("–—−xX", "-"))


def parse_table(text: str, left: Sequence[str], right: Sequence[str]) -> Table:
    """Read a table whose header has these names, in any order, on each side of the bar."""
    if len(lines := table_lines(text)) < 2:
        raise InputError("table needs a header and at least one row")
    header = sides_of(*lines[0])
    for found, wanted, side in zip(header, (left, right), ("left", "right")):
        if sorted(found) != sorted(wanted):
            raise InputError(
                f"table, line {lines[0][0]}: {side} of the bar the header has {' '.join(found) or 'nothing'}, "
                f"but must name each of {' '.join(wanted)} once"
            )
    rows = []
    for number, line in lines[1:]:
        given, result = (marks_under(number, *side) for side in zip(sides_of(number, line), header, (left, right)))
        rows.append((number, given, result))
    return table_of(rows, left, "table, ")


def table_lines(text: str) -> list[tuple[int, str]]:
    """A table's lines, with their numbers, and without comments and rules."""
    lines = [(number, line.partition("#")[0].strip()) for number, line in enumerate(text.split("\n"), 1)]
    return [(number, line) for number, line in lines if line and not is_rule(line)]


def is_rule(line: str) -> bool:
    """A line across a table has a run of three, and no digits."""
    return bool(re.fullmatch(r"[-=~_+|:─═┼ \t]*", line) and re.search(r"[-=~_─═]{3}|:-|-:", line))


def table_of(rows: Iterable[tuple[int, str, str]], inputs: Sequence[str], place: str = "") -> Table:
    """Expand and merge rows, each a line's number and the marks of its two sides."""
    table: Table = {}
    first_seen: dict[str, int] = {}
    for number, given, result in rows:
        for bits in completions(given):
            if (both := merged(table.get(bits, result), result)) is None:
                case = " ".join(f"{name}={bit}" for name, bit in zip(inputs, bits))
                raise InputError(f"{place}line {number} contradicts line {first_seen[bits]} for {case}")
            table[bits] = both
            first_seen.setdefault(bits, number)
    return table


def table_text(table: Table, left: Sequence[str], right: Sequence[str]) -> str:
    return "".join(
        f"{' '.join(given)} | {' '.join(result)}\n" for given, result in [(left, right), *sorted(table.items())]
    )


def completions(marks: str) -> list[str]:
    """Every string of bits that the marks allow."""
    return ["".join(bits) for bits in product(*("01" if mark == "-" else mark for mark in marks))]


def merged(first: str, second: str) -> str | None:
    """The marks that agree with both, if some do."""
    if first == second:
        return first
    if any(a + b in ("01", "10") for a, b in zip(first, second)):
        return None
    return "".join(b if a == "-" else a for a, b in zip(first, second))


def sides_of(number: int, line: str) -> list[list[str]]:
    if line.count("|") != 1:
        raise InputError(f"table, line {number}: needs exactly one | between inputs and outputs")
    return [side.replace(",", " ").split() for side in line.split("|")]


def marks_under(number: int, cells: list[str], header: list[str], wanted: Sequence[str]) -> str:
    marks = "".join(cells).translate(_DASHES)
    if stray := set(marks) - set("01-"):
        raise InputError(f"table, line {number}: {min(stray)!r} is not 0, 1 or -")
    if len(marks) != len(header):
        raise InputError(f"table, line {number} is ragged: {len(marks)} values under {' '.join(header)}")
    if header == list(wanted):
        return marks
    return "".join(marks[header.index(name)] for name in wanted)
