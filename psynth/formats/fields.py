"""Checked access to the values of a parsed TOML or JSON document."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from psynth.model.errors import InputError, located
from psynth.model.geometry import ANY, Box
from psynth.model.scripts import ENTER, script_text

Document = Mapping[str, Any]

_MOVE_NAMES = {"ℓ": "l", "↑": "u", "↓": "d", "←": "l", "→": "r"}
_MOVE_WORDS = {"up": "u", "down": "d", "left": "l", "right": "r"}
_COMPASS = {"n": "u", "s": "d", "w": "l", "e": "r"}


def shown(value: object) -> str:
    """A value, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 40 else text[:37] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word."""
    options = list(known)
    by_lower = {option.lower(): option for option in options}
    near = difflib.get_close_matches(word.lower(), by_lower, n=1, cutoff=0.5)
    return f"did you mean {by_lower[near[0]]!r}?" if near else f"choose from {', '.join(options)}"


def only_keys(document: Document, known: Sequence[str]) -> None:
    for key in document:
        if key not in known:
            raise InputError(f"unknown key {shown(key)}; {suggestion(key, known)}")


def required(document: Document, key: str) -> Any:
    if key not in document:
        raise InputError(f"the key {key!r} is missing")
    return document[key]


def integer(value: Any, place: str, least: int, most: int) -> int:
    if type(value) is not int:
        raise InputError(f"{place} must be a whole number, not {shown(value)}")
    if not least <= value <= most:
        raise InputError(f"{place} is {value}; the limits are {least:,} to {most:,}")
    return value


def boolean(value: Any, place: str) -> bool:
    if type(value) is not bool:
        raise InputError(f"{place} must be true or false, not {shown(value)}")
    return value


def seconds(value: float, place: str) -> float:
    if not value >= 0:
        raise InputError(f"{place} must be a number of seconds, not {value}")
    return value


def string(value: Any, place: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{place} must be text in quotes, not {shown(value)}")
    if not value.isascii() and re.search("[\ud800-\udfff]", value):
        raise InputError(f"{place} holds half of a surrogate pair, which is not text")
    return value


def array(value: Any, place: str) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{place} must be a list in [ ], not {shown(value)}")
    return list(value)


def mapping(value: Any, place: str) -> Document:
    if not isinstance(value, Mapping):
        raise InputError(f"{place} must be a table of names and values, not {shown(value)}")
    return value


def strings(value: Any, place: str) -> list[str]:
    return [string(item, f"{place}[{i}]") for i, item in enumerate(array(value, place))]


def choice(value: Any, place: str, options: Sequence[str]) -> str:
    word = string(value, place).strip().lower()
    if word not in options:
        raise InputError(f"{place} cannot be {shown(value)}; {suggestion(word, options)}")
    return word


def text_rows(value: Any, place: str) -> list[str]:
    """Rows of equal length, from a list of strings or from one string of several lines."""
    lines = value.split("\n") if isinstance(value, str) else strings(value, place)
    rows = [line.strip() for line in lines if line.strip()]
    same_lengths(rows, place)
    return rows


def same_lengths(rows: Sequence[Sequence[object]], place: str) -> None:
    if not rows or not rows[0]:
        raise InputError(f"{place} is empty")
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"{place} is ragged: row {number} has {len(row)} entries, row 1 has {len(rows[0])}")


def only_marks(rows: Sequence[str], place: str, marks: str) -> None:
    for number, row in enumerate(rows, 1):
        if stray := set(row) - set(marks):
            raise InputError(f"{place}, row {number}: {min(stray)!r} is not one of {' '.join(marks)}")


def parse_moves(text: str) -> str:
    """Moves as 'udlr', from any usual spelling: DLUR, d,l,u,r, ⟨d,ℓ,u,r⟩, arrows, or a script of N E S W."""
    words = re.split(r"[\s,;<>⟨⟩〈〉()\[\]]+", text.lower().replace("\\ell", "l"))
    letters = "".join(_MOVE_WORDS.get(word, word) for word in words).translate(str.maketrans(_MOVE_NAMES))
    if set(letters) <= set(_COMPASS):
        return letters.translate(str.maketrans(_COMPASS))
    if stray := next((letter for letter in letters if letter not in "udlr"), None):
        raise InputError(f"{stray!r} in {shown(text)} is not a move: use u, d, l and r, or only N, E, S and W")
    return letters


def parse_script(text: str) -> str:
    """Moves, among which a gadget's robot may come in, as in `lu @N rd`."""
    parts = re.split(rf"({ENTER}[^\s,;]+)", text)
    return script_text(step for n, part in enumerate(parts) for step in ([part] if n % 2 else parse_moves(part)))


def script(value: Any, place: str) -> str:
    text = " ".join(strings(value, place)) if isinstance(value, list) else string(value, place)
    with located(place):
        return parse_script(text)


def moves(value: Any, place: str) -> str:
    text = "".join(strings(value, place)) if isinstance(value, list) else string(value, place)
    with located(place):
        return parse_moves(text)


def parse_box(value: Any, place: str) -> Box:
    """A size written 'WxH' or [W, H]."""
    if isinstance(value, str) and (match := re.fullmatch(r"\s*(\d{1,12})\s*[xX×]\s*(\d{1,12})\s*", value)):
        value = [int(match[1]), int(match[2])]
    if not isinstance(value, list | tuple) or [type(side) for side in value] != [int, int] or min(value) < 1:
        raise InputError(f"{place} must be a width and a height, as in 13x5, not {shown(value)}")
    return Box(*value)


def parse_extent(value: Any, place: str) -> Box:
    """A size of which either side may be 'any'."""
    return parse_box(string(value, place).replace("any", str(ANY)), place)


def port_name(title: str) -> str:
    """A title as a port's name, without the characters that part the names in a table or a flag."""
    return re.sub(r"[\s|,#]+", "_", title)
