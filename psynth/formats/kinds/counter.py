"""Counter specs."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from psynth.formats import fields
from psynth.formats.fields import Document
from psynth.formats.kinds.displays import drawings_of, words_of
from psynth.model.errors import InputError
from psynth.model.specs import ANY_NUMBER, MAX_PIECES, CounterSpec, DisplaySpec, default_particles

KEYS = ("period", "particles", "sliders", "readout", "display", "pixel")
MAX_PERIOD = 1 << 16
MAX_CODE_BITS = 1 << 20

# Whether cell i holds a particle at count k, and how many cells a period needs.
CODES: dict[str, tuple[Callable[[int, int], object], Callable[[int], int]]] = {
    "binary": (lambda k, i: k >> i & 1, lambda period: (period - 1).bit_length()),
    "gray": (lambda k, i: (k ^ k >> 1) >> i & 1, lambda period: (period - 1).bit_length()),
    "unary": (lambda k, i: k > i, lambda period: period - 1),
    "one-hot": (lambda k, i: k == i, lambda period: period),
    "pulse": (lambda k, i: k == 0, lambda period: 1),
    "none": (lambda k, i: False, lambda period: 0),
}


def parse_counter(document: Document, common: dict[str, Any], folder: Path | None) -> CounterSpec:
    if "display" in document:
        return _parse_display(document, common)
    if "pixel" in document or ":" in str(document.get("period")):
        raise InputError("pixel is for a display, and a period such as 24:60 for the display digits")
    period = fields.integer(fields.required(document, "period"), "period", 2, MAX_PERIOD)
    code = _code(document.get("readout", "none"), period)
    particles = parse_count(document["particles"], "particles") if "particles" in document else default_particles(code)
    sliders = parse_count(document.get("sliders", 0), "sliders")
    if particles[-1] + sliders[-1] == 0:
        raise InputError("a counter needs at least one particle or slider")
    return CounterSpec(**common, period=period, particles=particles, sliders=sliders, code=code)


def _parse_display(document: Document, common: dict[str, Any]) -> DisplaySpec:
    if "readout" in document:
        raise InputError("give readout or display, not both")
    drawings = drawings_of(document["display"], document.get("period"), MAX_PERIOD)
    code, windows = words_of(drawings, document.get("pixel", "2x1"), MAX_CODE_BITS)
    particles, sliders = (
        parse_count(document[k], k) if k in document else ANY_NUMBER for k in ("particles", "sliders")
    )
    return DisplaySpec(**common, period=len(code), particles=particles, sliders=sliders, code=code, windows=windows)


def parse_count(value: Any, place: str) -> range:
    """A number, or a range written [least, most] or "least..most"."""
    if isinstance(value, str) and (match := re.fullmatch(r"\s*(\d{1,9})\s*(?:\.\.|-|–)\s*(\d{1,9})\s*", value)):
        value = [int(match[1]), int(match[2])]
    ends = value if isinstance(value, list) else [value, value]
    if len(ends) != 2:
        raise InputError(f"{place} must be a number, or a range written [least, most]")
    least, most = (fields.integer(end, place, 0, MAX_PIECES) for end in ends)
    if least > most:
        raise InputError(f"{place}: the range [{least}, {most}] is empty; write the smaller number first")
    return range(least, most + 1)


def _code(value: Any, period: int) -> tuple[str, ...]:
    if isinstance(value, str) and not value.strip().startswith(("0", "1")):
        holds, cells = CODES[fields.choice(value, "readout", list(CODES))]
        if period * max(1, cells(period)) > MAX_CODE_BITS:
            raise InputError(f"period times readout cells is more than the limit of {MAX_CODE_BITS:,}")
        return tuple("".join("01"[bool(holds(k, i))] for i in range(cells(period))) for k in range(period))
    words = fields.text_rows(value, "readout")
    fields.only_marks(words, "readout", "01")
    if len(words) != period:
        raise InputError(f"readout has {len(words)} patterns; write one for each of the {period} counts")
    for i, column in enumerate(zip(*words)):
        if "1" not in column:
            raise InputError(f"readout: cell {i} never holds a particle; leave that column out")
    return tuple(words)


def code_name(words: Sequence[str]) -> str | None:
    """The name of the code that has these words, if one has."""
    fitting = (name for name, (_, cells) in CODES.items() if cells(len(words)) == len(words[0]))
    return next((name for name in fitting if _code(name, len(words)) == tuple(words)), None)
