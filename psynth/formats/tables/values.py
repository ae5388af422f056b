"""What a cell of a table says: a bit, a word of bits, a number, a clock's edge, or another signal's value."""

import re
import unicodedata
from functools import lru_cache

_WORDS = {
    "1": "true t yes on high h wahr vrai verdadero vero verdadeiro waar истина ✓ ⊤",
    "0": "false f no off low l falsch faux falso onwaar ложь ⊥",
    "-": "- – — − -- x × * ? d dc φ",
}
_MARKS = {word: mark for mark, words in _WORDS.items() for word in words.split()} | {"don't care": "-"}
_FREE = str.maketrans(dict.fromkeys("xX×?*–—−", "-"))

RISING = re.compile(
    r"(?i)(?:[↑⬆]\ufe0f?|\\uparrow|0 ?(?:→|->) ?1|(?:rising|positive|\+ve)(?: edge)?|posedge|!\[rising.*)"
)
FALLING = re.compile(r"(?i)(?:[↓⬇]\ufe0f?|\\downarrow|1 ?(?:→|->) ?0|(?:falling|negative|-ve)(?: edge)?|negedge)")
HOLDS = re.compile(
    r"(?i)(no[ -]?change|n/?c|hold|latch(ed)?|memory|unchanged|keep|(same as )?prev(ious)?|last)( state)?"
)
TOGGLES = re.compile(
    r"(?i)toggle[sd]?|flips?|complement|(opposite|inverse|complement) of (the )?(previous|last)( state)?"
)
NEVER_OCCURS = re.compile(r"(?i)(invalid|forbidden|illegal|undefined|indeterminate|not (allowed|used)|unused)( state)?")


@lru_cache(maxsize=4096)
def mark_of(cell: str) -> str | None:
    """0, 1 or -, from any usual spelling."""
    cell = unicodedata.normalize("NFKC", cell)
    if number := re.fullmatch(r"\+?([01])(?:[.,]0*)?(?:[eE][-+]?0+)?", cell):
        return number[1]
    return _MARKS.get(cell.lower().replace("’", "'"))


@lru_cache(maxsize=4096)
def without_remark(cell: str) -> str:
    """A cell without its remark: `1 (set)` is 1, and so is `**1** (set)`."""
    remarked = re.fullmatch(r"(.+?)\s+\([^()]*\)", cell)
    return remarked[1].strip("*`$") if remarked else cell


@lru_cache(maxsize=4096)
def bits_of(cell: str) -> str | None:
    """A word of 0, 1 and -, as in 01x, 0b011, 3'b011 or 0 1 1."""
    word = re.sub(r"(?i)^(0b|\d*'b)(?=.)", "", unicodedata.normalize("NFKC", cell))
    word = re.sub(r"(?<=.)[ _](?=.)", "", word).translate(_FREE)
    return word if word and not word.strip("01-") else None


def number_of(cell: str) -> int | None:
    """A whole number, as in 12, 12.0, 0xC or 4'hC; a lone letter is a hexadecimal digit."""
    if decimal := re.fullmatch(r"(?:\d*'d|\+)?([0-9]{1,9})(?:[.,]0+)?", unicodedata.normalize("NFKC", cell)):
        return int(decimal[1])
    hexadecimal = re.fullmatch(r"(?i)(?:0x|\d*'h)([0-9a-f]{1,8})|([a-f])", cell)
    return int(hexadecimal[1] or hexadecimal[2], 16) if hexadecimal else None
