"""The forms of heading that are known: what each says of a column's side, its family, and its part in a state."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_INPUT = re.compile(r"(?i)(c_?in|in(put)?s?|en(able)?|sel(ect)?|cl(oc)?k|rst|reset|addr(ess)?)(?![a-z])|.*\binput")
_OUTPUT = re.compile(
    r"(?i)(out\w*|result|[fqyz]|sum|carry|c_?out|borrow|b_?out|diff(erence)?|valid)[\d_\[\]]*$|f\(|.*(\b|_)out(put)?\b"
)
_REMARK = re.compile(
    r"(?i).*(comment|remark|note|descri|action|meaning|mode|operation|function|expla|interpret|behavio|term|condition"
    r"|kommentar|bemerk)|state$|name$"
)
_NUMBERING = re.compile(
    r"(?i)(|#|n[or°º]\.?|s(l|r)?\.? ?no\.?|№|row|line|case|test|step|index|idx|id|m(in)?term)( ?(#|no\.?))?"
)
_NUMBER = re.compile(r"(?i).*(dec|digit|hex|value|number|addr|input|sel|code|count|bcd|\bin\b|char)")
_NEXT = (
    r"(?P<base>.+?)_?(?:\^?\([tn]\+1\)|\^?[tn]\+1|\[[tn]\+1\]|\(next(?:_state)?\)|(?<=.)_?(?:next|nxt|new)(?:_state)?)",
    r"(?:next|new)(?:_?state)?_?\(?(?P<base>(?!_?state$)[^()]+)\)?",
    r"(?P<base>\w+)\^?(?P<sign>[+*])",
)
_PRESENT = (
    r"(?P<base>.+?)_?(?:\^[tn](?:-1)?|\^?\([tn](?:-1)?\)|\[[tn](?:-1)?\]|[tn]-1|\((?:present|current|old|prev\w*)(?:_state)?\)|present|current|old|prev)",
    r"(?:present|current|old|previous)(?:_?state)?_?\(?(?P<base>(?!_?state$)[^()]+)\)?",
    r"(?P<base>Q\d*)_?[tn]",
)
NEXT_STATE = re.compile(r"(?i)next[ _-]?states?\b|ns$|next$")
PRESENT_STATE = re.compile(r"(?i)(present|current|previous)[ _-]?states?\b|ps$|state$")
# Over a column of named states.
_APART = r"( ?\([\w +]+\))?"
PRESENT_HEADING = re.compile(rf"(?i)((present|current|previous|old)([ _-]?states?)?|states?|[pc]\.?s\.?|from){_APART}")
NEXT_HEADING = re.compile(rf"(?i)((next|new)([ _-]?states?)?|n\.?s\.?|to|state ?(['+*]|_next)){_APART}")
_ASSIGNMENT = re.compile(r"([^\W\d]\w*) ?= ?([01]+)(?![\w'])")
STATE = "state"  # the base of columns that are called just that


class Next(NamedTuple):
    """A name that stands for a signal's next value. `is_sure` is false for Q+ and Q*, which might be plain names."""

    base: str
    is_sure: bool


class Assignment(NamedTuple):
    """A heading such as `Next state (x=0)`: the inputs that it names, their bits, and the rest of it."""

    signals: tuple[str, ...]
    bits: str
    rest: str


def assignment_in(heading: str) -> Assignment | None:
    text = re.sub(r"[${}]", "", heading)
    if not (found := _ASSIGNMENT.findall(text)):
        return None
    signals = (each for name, bits in found for each in bus_bits(name, len(bits)))
    return Assignment(tuple(signals), "".join(bits for _, bits in found), _ASSIGNMENT.sub("", text).strip(" (),:;"))


def bus_bits(name: str, width: int) -> list[str]:
    return [name] if width == 1 else [f"{name}[{bit}]" for bit in reversed(range(width))]


def is_one_bit(name: str) -> bool:
    """Such as A, S1 or S1', of which a heading may list several."""
    return bool(re.fullmatch(r"\w_?\d*['+*]?", plain(name)))


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A name without LaTeX and HTML, and with a bar written as a prime: `$\bar{Q}_{n}$` is `Q'_n`."""
    name = unicodedata.normalize("NFKD", name).replace("’", "'").replace("′", "'")
    name = re.sub(r"\^?\{?\\prime\}?", "'", name)
    name = re.sub(r"\\(?:bar|overline)\s*\{([^{}]*)\}", r"\1'", name)
    name = re.sub(r"(?i)\\(?:text|math)\w*|</?su[bp]>|[${}`]", "", name)
    name = re.sub(r"[\u0304\u0305]", "'", name)
    return re.sub(r"[\s_]+", "_", re.sub(r"(?<=[-+^*(])[\s_]+|[\s_]+(?=[-+^*)])", "", name.strip()))


def complemented(name: str) -> str | None:
    """The name of which this plain one is the complement."""
    found = re.fullmatch(r"(?i)(?:[~!¬]|not_)(.+)|(.+?)(?:'|_?bar)(.*)", name)
    return found and (found[1] or found[2] + found[3])


def next_of(name: str) -> Next | None:
    if re.fullmatch(NEXT_STATE, name):
        return Next(STATE, True)
    for pattern in _NEXT:
        if found := re.fullmatch(pattern, name, re.IGNORECASE):
            return Next(present_of(found["base"]), "sign" not in found.groupdict())
    return None


def present_of(name: str) -> str:
    """Q for Q(t), Qn or `present Q`; any other name for itself."""
    if re.fullmatch(PRESENT_STATE, name):
        return STATE
    found = (re.fullmatch(pattern, name, re.IGNORECASE) for pattern in _PRESENT)
    return next((match["base"] for match in found if match), name)


def is_past(name: str) -> bool:
    """Beside Q(t-1) or Q_prev, a plain Q is the next value."""
    return bool(re.search(r"(?i)[tn]-1|prev|old", name)) and present_of(name) != name


def signal_of(name: str) -> str:
    """Whichever value of it the name means: Q for Q(t+1) and for Q(t)."""
    return following.base if (following := next_of(name)) else present_of(name)


def family(name: str) -> str | None:
    """The `r` of r3, r_3 or r[3]."""
    found = re.fullmatch(r"(.*?[^\W\d_].*?)_?\[?\d+\]?", plain(name))
    return found[1] if found else None


def follows(first: str, second: str) -> bool:
    """Whether they are neighbouring letters, as A and B or D and C are."""
    first, second = plain(first), plain(second)
    return len(first) == len(second) == 1 and abs(ord(first) - ord(second)) == 1


def is_like_an_input(name: str) -> bool:
    return bool(_INPUT.match(plain(name)))


def is_like_an_output(name: str) -> bool:
    return bool(_OUTPUT.match(plain(name)))


def is_formula(name: str) -> bool:
    """Such as `A + B`, `A and B` or `F(A,B)`."""
    return bool(re.search(r"(?i).[+·⊕∧∨&^=<>→].|\\\w|(^|_)(x?n?or|n?and)(_|$)|_(gt|lt|eq)_|^f\(", plain(name)))


def is_remark(name: str) -> bool:
    return bool(_REMARK.match(name))


def is_numbering(name: str) -> bool:
    return bool(_NUMBERING.fullmatch(name))


def is_number(name: str) -> bool:
    return bool(_NUMBER.match(name))
