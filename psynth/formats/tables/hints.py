"""What a user may say of a table, and asking for that where the file leaves a doubt."""

import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from psynth.model.errors import Answer, InputError, Question

MISSING, RADICES = ("free", "0"), (2, 10, 16)
# The checks that a list of the inputs answers, since it says that the columns are the plain signals that they seem.
LIKENESS, HEADINGS, REGISTERS, CONSTANTS = EVERY_CHECK = ("likeness", "headings", "registers", "constants")
_MOST_OFFERS, _MOST_TRIES = 6, 60


@dataclass(frozen=True)
class Hints:
    """The flags for a table. Each of `state` is PRESENT=NEXT. `waived` are the checks that the user has answered."""

    inputs: tuple[str, ...] = ()
    state: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    missing: str | None = None
    radix: int | None = None
    sheet: str | None = None
    waived: tuple[str, ...] = ()

    def __or__(self, more: "Hints") -> "Hints":
        """Both sets of hints, as when the other's flags follow these on a command line."""
        return Hints(
            more.inputs or self.inputs,
            self.state + more.state,
            self.ignore + more.ignore,
            more.missing or self.missing,
            more.radix or self.radix,
            more.sheet or self.sheet,
            self.waived + more.waived,
        )

    def as_given(self) -> "Hints":
        return replace(self, waived=EVERY_CHECK if self.inputs else ())

    def flags(self) -> list[str]:
        pairs = [
            ("--sheet", self.sheet),
            *(("--state", pair) for pair in self.state),
            ("--inputs", ",".join(self.inputs)),
            *(("--ignore", column) for column in self.ignore),
            ("--missing", self.missing),
            ("--radix", self.radix),
        ]
        return [word for flag, value in pairs if value for word in (flag, str(value))]


NO_HINTS = Hints()


class Doubt(InputError):
    """A check has failed. Each of the `answers` might settle that, and the likeliest is first."""

    def __init__(self, cause: str, answers: Sequence[Hints]) -> None:
        super().__init__(cause)
        self.answers = answers


class Reading(NamedTuple):
    """A spec's keys, and remarks on how the file was read."""

    document: dict[str, Any]
    notes: list[str]


def read_or_ask(read: Callable[[Hints], Reading], given: Hints, describe: Callable[[Reading], str]) -> Reading:
    """A doubt becomes a question. Every answer that it offers has been tried, and leads to no further question."""
    try:
        return read(given := given.as_given())
    except Doubt as doubt:
        offers: list[tuple[Hints, Reading]] = []
        for more, reading in islice(_tried(read, given, Hints(), doubt.answers), _MOST_TRIES):
            if reading and all(reading.document != other.document for _, other in offers):
                offers.append((more, reading))
            if len(offers) == _MOST_OFFERS:
                break
        if not offers:
            raise InputError(str(doubt)) from None
        raise Question(
            str(doubt), [Answer(shlex.join(more.flags()), describe(each)) for more, each in offers]
        ) from None


def _tried(
    read: Callable[[Hints], Reading], given: Hints, so_far: Hints, answers: Sequence[Hints]
) -> Iterator[tuple[Hints, Reading | None]]:
    """Depth first, through the doubts that each answer leaves. A try that gives no reading has None."""
    for more in (so_far | answer for answer in answers):
        try:
            yield more, read(given | more)
        except InputError as error:
            yield more, None
            yield from _tried(read, given, more, error.answers) if isinstance(error, Doubt) else ()
