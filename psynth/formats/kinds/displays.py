"""What a counter's `display` shows: drawings of the user's, decimal digits, or a die's faces."""

import re
from collections.abc import Sequence
from itertools import product
from math import prod
from typing import Any

from psynth.formats import fields
from psynth.model.errors import InputError
from psynth.model.geometry import Box

DIGITS = (
    "###/#.#/#.#/#.#/###", ".#./##./.#./.#./###", "###/..#/###/#../###", "###/..#/###/..#/###", "#.#/#.#/###/..#/..#",
    "###/#../###/..#/###", "###/#../###/#.#/###", "###/..#/..#/..#/..#", "###/#.#/###/#.#/###", "###/#.#/###/..#/###",
)  # fmt: skip
DICE = (".../.#./...", "#../.../..#", "#../.#./..#", "#.#/.../#.#", "#.#/.#./#.#", "#.#/#.#/#.#")
MAX_WINDOWS = 6
_MARKS = {"#": "1", ".": "0", "?": "?"}

Drawings = Sequence[Sequence[str]]  # for each count, a drawing for each window


def drawings_of(display: Any, period: Any, most_counts: int) -> Drawings:
    """A display's drawings. `period` is None where it is left out."""
    if isinstance(display, str) and fields.choice(display, "display", ("digits", "dice")) == "digits":
        return _digits(len(DIGITS) if period is None else period, most_counts)
    if display == "dice":
        return [
            [face] for face in DICE[: fields.integer(len(DICE) if period is None else period, "period", 2, len(DICE))]
        ]
    drawings = ["/".join(re.findall(r"[^\s/]+", each)) for each in fields.strings(display, "display")]
    if not 2 <= len(drawings) <= most_counts:
        raise InputError(f"display needs a drawing for each count, and from 2 to {most_counts:,} counts")
    if period is not None and fields.integer(period, "period", 2, most_counts) != len(drawings):
        raise InputError(f"display has {len(drawings)} drawings; write one for each of the {period} counts")
    for count, drawing in enumerate(drawings):
        fields.same_lengths(rows := drawing.split("/"), f"display, count {count}")
        fields.only_marks(rows, f"display, count {count}", "".join(_MARKS))
        if _size(drawing) != _size(drawings[0]):
            raise InputError(f"display, count {count}: is {_size(drawing)}, and count 0 is {_size(drawings[0])}")
    return [[drawing] for drawing in drawings]


def _digits(period: Any, most_counts: int) -> Drawings:
    """Each radix of a period such as 24:60 has digits of its own."""
    if isinstance(period, str) and not re.fullmatch(r"[0-9]{1,9}(:[0-9]{1,9})*", period):
        raise InputError(f"period: {fields.shown(period)} is not a number, nor radices such as 24:60")
    given = list(map(int, period.split(":"))) if isinstance(period, str) else [period]
    radices = [fields.integer(radix, "period", 2, most_counts) for radix in given]
    places = [len(str(radix - 1)) for radix in radices]
    if sum(places) > MAX_WINDOWS or prod(radices) > most_counts:
        raise InputError(f"period: is past the limits of {MAX_WINDOWS} digits and {most_counts:,} counts")
    numbers = ("".join(map(str.zfill, map(str, values), places)) for values in product(*map(range, radices)))
    return [[DIGITS[int(digit)] for digit in number] for number in numbers]


def _size(drawing: str) -> Box:
    rows = drawing.split("/")
    return Box(len(rows[0]), len(rows))


def words_of(drawings: Drawings, pixel: Any, most_marks: int) -> tuple[tuple[str, ...], tuple[Box, ...]]:
    """A mark for each cell at each count, and the windows' sizes."""
    if not (match := re.fullmatch(r"\s*([1-9][0-9]?)\s*[xX×]\s*([1-9][0-9]?)\s*", str(pixel))):
        raise InputError(f"pixel: {fields.shown(pixel)} is not a size such as 2x1")
    across, up = map(int, match.groups())
    windows = tuple(Box(across * size.width, up * size.height) for size in map(_size, drawings[0]))
    if len(drawings) * sum(window.area for window in windows) > most_marks:
        raise InputError(f"period times the display's cells is more than the limit of {most_marks:,}")
    words = {
        drawing: "".join("".join(_MARKS[mark] * across for mark in row) * up for row in drawing.split("/"))
        for drawing in {drawing for each in drawings for drawing in each}
    }
    return tuple("".join(map(words.__getitem__, each)) for each in drawings), windows
