"""A column as the file has it, and as one signal's bits."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from psynth.formats import fields
from psynth.formats.fields import port_name
from psynth.formats.tables.cells import BAR
from psynth.formats.tables.names import bus_bits
from psynth.model.errors import InputError

BUS = re.compile(r"(.+?)\s*\[(\d{1,3})(?:\.\.|:)(\d{1,3})\]")


class Reference(NamedTuple):
    """A cell that gives another signal's value, or its complement. With no name, it is the column's own last value."""

    name: str | None
    is_negated: bool


@dataclass(frozen=True, eq=False)
class Column:
    """One bit. `place` counts the file's columns from 0, so a bus's bits share it, and `title` is what stands there.

    `marks` has one for each row, with a - where `references` has that row.
    """

    name: str
    place: int
    title: str
    marks: str
    group: str = ""
    references: Mapping[int, Reference] = field(default_factory=dict)


class Written(NamedTuple):
    """A column as the file has it. `group` is the heading that spans it, in the line over its title."""

    place: int
    title: str
    group: str
    lines: list[int]
    cells: list[str]

    def bits(self, words: Sequence[str], bit_names: Sequence[str] | None = None) -> list[Column]:
        """A column for each bit of the words, the highest first."""
        width, name = len(words[0]), port_name(self.title)
        bit_names = bit_names or bus_bits(name, width)
        return [
            Column(bit, self.place, self.title, "".join(marks), self.group)
            for bit, marks in zip(bit_names, zip(*words))
        ]

    def fault(self, row: int, advice: str) -> str:
        found = f"has {fields.shown(self.cells[row])}" if self.cells[row] else "has no value"
        return f"line {self.lines[row]} {found} under {self.title}; {advice}"

    def refusal(self, row: int, advice: str) -> InputError:
        return InputError(self.fault(row, advice))

    @property
    def is_gap(self) -> bool:
        """Empty, or a bar from top to bottom."""
        return self.title in ("", BAR) and set(self.cells) <= {"", BAR}


def bit_names(bus: re.Match[str]) -> list[str]:
    first, last = int(bus[2]), int(bus[3])
    step = 1 if last >= first else -1
    return [f"{port_name(bus[1])}[{i}]" for i in range(first, last + step, step)]
