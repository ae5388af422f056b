"""Lines such as `Y = A'B + AB'` as a gate spec. Nothing declares their inputs, so those are found among the words."""

import difflib
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from psynth.formats import fields
from psynth.formats.expressions import AND, NAME, OPERATORS, PRIMES, WORDS, Token, factors, tokens_of
from psynth.model.errors import InputError

# With ~ & ^ | and brackets alone, every word is one name, even `or` or `AB`.
_OPERAND = rf"[\s~(]*(?:{NAME}|[01])[\s)]*"
_PLAIN = re.compile(rf"{_OPERAND}(?:[&^|]{_OPERAND})*")
_EQUATION = re.compile(r"\s*(?:assign\s+)?([^=]*?)\s*(?<![<!=]):?=(?![=>])(.*)", re.DOTALL)
_TEXTBOOK = ("+", "⊕", "⊙", *PRIMES)
# A capital with its small letters, as in the Cin of ACin; or one letter. Either may have a number.
_FACTOR = re.compile(r"[A-Z][a-z]{2,}\d*|[^\W\d_]_?\d*")
_WELL_KNOWN = frozenset(("en", "in", "rst", "clk", "sel", "cin", "bin", "ci", "clr", "cs", "ce", "de"))
_NAMES_FOR_A_LONE_OUTPUT = ("Y", "F", "OUT", "Y_")


def equations_document(lines: Sequence[str]) -> tuple[dict[str, Any], list[str]]:
    """The spec's keys, and remarks on how words were read. The inputs are in the order in which they first appear."""
    outputs: dict[str, str] = {}
    listed: list[str] = []
    for line in lines:
        name, arguments, expression = _sides(fields.string(line, "--expr"))
        if name in outputs or name == "" or (name is None and len(lines) > 1):
            raise InputError(f'--expr {fields.shown(line)}: name each output once, as in "Y = A ^ B"')
        outputs[name or ""], listed = expression, listed + arguments
    inputs, notes = _inputs(list(outputs.values()), listed)
    if "" in outputs:
        outputs = {next((name for name in _NAMES_FOR_A_LONE_OUTPUT if name not in inputs), "Y"): outputs[""]}
    if used := [name for name in outputs if name in inputs]:
        raise InputError(f"--expr: {used[0]} is both an output and an input; write it out, or use a spec with `state`")
    return {"name": "-".join(outputs), "inputs": inputs, "outputs": outputs}, notes


def _sides(line: str) -> tuple[str | None, list[str], str]:
    """The output's name if it has one, the inputs that `F(A, B)` lists, and the expression."""
    line = line.strip().removesuffix(";")
    if not (equation := _EQUATION.fullmatch(line)):
        return None, [], line
    name, expression = equation[1], equation[2].strip()
    if function := re.fullmatch(rf"({NAME})\s*\(\s*({NAME}(?:\s*,\s*{NAME})+)\s*\)", name):
        return function[1], re.findall(NAME, function[2]), expression
    return name, [], expression


def _inputs(expressions: list[str], listed: list[str]) -> tuple[list[str], list[str]]:
    plain = [name for text in expressions if _PLAIN.fullmatch(text) for name in re.findall(NAME, text)]
    lines = [list(tokens_of(text, {*listed, *plain})) for text in expressions]
    for line in lines:
        _check_for_slips(line)
    words = list(dict.fromkeys(token.text for line in lines for token in line if token.is_name))
    runs_together = _runs_together(lines)
    inputs, notes = dict.fromkeys(listed), []
    for word in words:
        parts = [word] if word in listed else factors(word, listed) or _likely_factors(word, words)
        if len(parts) > 1 and not (runs_together or factors(word, listed)):
            if not factors(word, words):  # or else the spec's reader says so
                notes.append(f"{word} is taken as one name, and not as {' & '.join(parts)}")
            parts = [word]
        elif runs_together and parts == [word] and word not in listed and re.fullmatch(r"[^\W\d_]{2,}", word):
            notes.append(f"{word} is taken as one name; if it is a product, write {'*'.join(word)}")
        inputs |= dict.fromkeys(parts)
    return list(inputs), notes


def _runs_together(lines: list[list[Token]]) -> bool:
    """Whether the writer leaves out AND: there is none, and there are a textbook's signs or operands side by side."""
    symbols = {token.text for line in lines for token in line if not token.is_name}
    has_and = any(OPERATORS[symbol].family == AND for symbol in symbols & OPERATORS.keys())
    pairs = (pair for line in lines for pair in pairwise(line))
    is_beside = any((a.is_name or a.text in (")", *PRIMES)) and (b.is_name or b.text == "(") for a, b in pairs)
    return is_beside or (not has_and and not symbols.isdisjoint(_TEXTBOOK))


def _likely_factors(word: str, words: list[str]) -> list[str]:
    """A word looks like a product if its parts are numbered, are in alphabetical order, or also stand elsewhere."""
    parts = _FACTOR.findall(word)
    if "".join(parts) != word or len(set(parts)) < len(parts) or word.lower().rstrip("0123456789") in _WELL_KNOWN:
        return [word]
    is_title = word.istitle() and word.isalpha()
    is_in_order = parts == sorted(parts) and ord(parts[-1][0]) - ord(parts[0][0]) < 2 * len(parts)
    elsewhere = {part for other in words if other != word and len(other) <= 4 for part in _FACTOR.findall(other)}
    is_shared = not {*parts}.isdisjoint(words) or {*parts} <= elsewhere or (word.isupper() and {*parts} & elsewhere)
    is_product = is_in_order or all(len(part) > 1 for part in parts) or (is_shared and not is_title)
    return parts if is_product else [word]


def _check_for_slips(line: list[Token]) -> None:
    """Side by side means AND, so a misspelt operator would pass for an input."""
    for before, token, after in zip(line, line[1:], line[2:]):
        is_between = (before.is_name or before.text in (")", *PRIMES)) and (after.is_name or after.text in ("(", "~"))
        is_spaced = before.column + len(before.text) < token.column < after.column - len(token.text)
        near = ["or"] if token.text == "v" else difflib.get_close_matches(token.text.lower(), WORDS, 1, 0.5)
        if token.is_name and is_between and is_spaced and near and (len(token.text) > 1 or token.text == "v"):
            raise InputError(f"--expr: is {token.text} meant as `{near[0]}`? If it is an input, write & on both sides")
