"""Headings that are alike but for case, decoration or a word. That takes no knowledge of what the decoration means."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from psynth.formats.tables import names

_SIDES = {"in", "out", "input", "output", "inputs", "outputs", "bit"}  # words that two signals may well share
_STATE_WORDS = {"state", "st", "ps", "cs", "ns", "reg", "q"}
_STATE_LETTERS, _SUBSCRIPTS = "qsyz", "ijkmnt"
_SHORTEST_STEM = 4  # letters that two words must begin or end with
# Outputs whose names begin or end like an input's by chance.
_OWN_WORDS = re.compile(
    r"x?n?or|n?and|not|sum|carry|borrow|diff(erence)?|zero|sign|yes|seg(ment)?s?|quot\w*|eq|[gl][te]|ne"
)
_CARRY = re.compile(r"(?i)(c|carry|b|bor|borrow)[-_]?\(?((?P<way>in|out|o)|(?P<stage>i([-+]1)?))?\)?")


class Parts(NamedTuple):
    words: tuple[str, ...]
    numbers: tuple[str, ...]


def parts_of(name: str) -> Parts:
    """The words of a name, in lower case. A word also ends where the case or the alphabet changes."""
    bare = "".join(mark for mark in names.plain(name.replace("{", "{_")) if not unicodedata.combining(mark))
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[^\W\d_A-Za-z]+", bare)
    return Parts(tuple(word.lower() for word in words), tuple(re.findall(r"\d+", bare)))


def alike_pairs(inputs: Sequence[str], outputs: Sequence[str]) -> list[tuple[int, int]]:
    """The places of each input and output that may be one signal before and after. The likest are paired first."""
    before, after = list(map(parts_of, inputs)), list(map(parts_of, outputs))
    own = [j for j, name in enumerate(outputs) if not _is_own(name, after[j], inputs, before)]
    pairs = [(i, j) for i in range(len(inputs)) for j in own]
    affixes = Counter(_affix(before[i], after[j]) for i, j in pairs)
    sizes = Counter(each.words for each in before), Counter(each.words for each in after)

    def is_as_wide(first: Parts, second: Parts) -> bool:
        """A state has as many next values as present ones. So a multiplexer's D0 and D1 do not become its D."""
        is_one_name = first.words[:1] == second.words[:1] and first.numbers[:1] == second.numbers[:1]
        return is_one_name or sizes[0][first.words] == sizes[1][second.words]

    found = [(i, j) for i, j in pairs if _are_alike(before[i], after[j], affixes) and is_as_wide(before[i], after[j])]
    has_stages = len(found) == 1 and sum("i" in each.words[1:] for each in before) > 1
    if all(_are_carries(inputs[i], outputs[j], has_stages) for i, j in found):
        return []

    def likeness(pair: tuple[int, int]) -> tuple[bool, bool, bool, float]:
        first, second = before[pair[0]], after[pair[1]]
        ratio = SequenceMatcher(None, inputs[pair[0]].lower(), outputs[pair[1]].lower()).ratio()
        is_same_bit = first.numbers[:1] == second.numbers[:1]
        return is_same_bit, first.words[:1] == second.words[:1], first.numbers[-1:] == second.numbers[-1:], ratio

    chosen: list[tuple[int, int]] = []
    for i, j in sorted(found, key=likeness, reverse=True):
        chosen += [(i, j)] * all(i != a and j != b for a, b in chosen)
    return sorted(chosen)


def difference(first: str, second: str) -> tuple[str, ...]:
    """What makes the one name into the other. A table decorates all its state bits in one way."""
    changes = SequenceMatcher(None, first, second).get_opcodes()
    if first.lower() == second.lower():
        return ()
    return tuple(first[a:b] + ">" + second[c:d] for kind, a, b, c, d in changes if kind != "equal")


def _are_alike(first: Parts, second: Parts, affixes: Counter[str | None]) -> bool:
    subscripts = set(first.words[1:]) & set(second.words[1:]) & set(_SUBSCRIPTS)
    shared = set(first.words) & set(second.words) - _SIDES - subscripts
    if not (Counter(first.numbers) <= Counter(second.numbers) or Counter(second.numbers) <= Counter(first.numbers)):
        # Two of one family, unless the number that differs may be a time.
        is_timed = len(first.numbers) > 1 or len(first.words) > 1 or first.words == ("q",)
        return first.words == second.words and is_timed and first.numbers[:-1] == second.numbers[:-1]
    if {"out", "output"} & set(second.words):
        return bool(shared & _STATE_WORDS)
    if shared or (_STATE_WORDS & set(first.words) and _STATE_WORDS & set(second.words)):
        return True
    if (first.words, second.words) == (("q",), ("d",)) and first.numbers and second.numbers:  # a flip-flop's two pins
        return True
    short, long = sorted(("".join(first.words), "".join(second.words)), key=len)
    if (affix := _affix(first, second)) is not None:
        is_telling = len(short) > 2 or (short in _STATE_LETTERS and long.startswith(short)) or short in _STATE_WORDS
        return (
            is_telling
            or (len(affix) <= 2 and short == "".join(first.words))
            or bool(first.numbers and second.numbers)
            or affixes[affix] > 1
        )
    has_stem = short[:_SHORTEST_STEM] == long[:_SHORTEST_STEM] or short[-_SHORTEST_STEM:] == long[-_SHORTEST_STEM:]
    return has_stem or short[:1] == long[:1] == "q"


def _affix(first: Parts, second: Parts) -> str | None:
    """The letters that are run together with one name to make the other, with a - where that stands."""
    short, long = sorted(("".join(first.words), "".join(second.words)), key=len)
    if not short or first.numbers != second.numbers:
        return None
    if long.startswith(short):
        return "-" + long.removeprefix(short)
    return long.removesuffix(short) + "-" if long.endswith(short) else None


def is_carry(name: str) -> bool:
    return bool(_CARRY.fullmatch(names.plain(name)))


def _are_carries(first: str, second: str, has_stages: bool) -> bool:
    """An adder's carry in and carry out. They may go by the numbers of its stages, if its other inputs do."""
    before, after = (_CARRY.fullmatch(names.plain(name)) for name in (first, second))
    return bool(before and after and (after["way"] or (after["stage"] and has_stages)))


def _is_own(name: str, parts: Parts, inputs: Sequence[str], before: Sequence[Parts]) -> bool:
    """Whether an output is called by a word of its own, or by a formula of several inputs."""
    if len(parts.words) == 1 and _OWN_WORDS.fullmatch(parts.words[0]):
        return True
    stems = {each.words[-1] for each in before if each.words}
    if names.is_formula(name) and not re.search(r"[-+]_?1", names.plain(name)):
        operands = {*parts.words, *(letter for word in parts.words if set(word) <= stems for letter in word)} & stems
        return len(operands) > 1 or sum(names.plain(each) in names.plain(name) for each in inputs) > 1
    letters = re.sub(r"['.·*]", "", names.plain(name))
    return len(set(letters)) == len(letters) > 1 and set(letters) <= set(map(names.plain, inputs))
