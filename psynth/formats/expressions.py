"""Boolean expressions, as textbooks, C, Verilog and logicians write them. They are parsed, and never evaluated."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

from psynth.model.errors import InputError
from psynth.model.netlist import FALSE, TRUE, NetlistDraft

NAME = r"[^\W\d]\w*(?:\[\d+\])?"
MAX_NESTING = 100
_LONGEST_PRODUCT = 100  # characters

NOT, PRIME, AND, XOR, OR = "not", "prime", "and", "xor", "or"
_Combine = Callable[[NetlistDraft, int, int], int]


class _Operator(NamedTuple):
    """A higher `level` binds tighter. One that does not `chain` has no agreed meaning without brackets."""

    level: int
    combine: _Combine
    family: str = ""
    chains: bool = True


def _negated(combine: _Combine) -> _Combine:
    return lambda draft, a, b: combine(draft, a, b) ^ 1


_and, _or, _xor = NetlistDraft.and_, NetlistDraft.or_, NetlistDraft.xor
_IMPLIES = _Operator(1, lambda draft, a, b: draft.or_(a ^ 1, b))
_PRODUCT = _Operator(7, _and, AND)
_SPELLINGS = {
    "↔ ⇔ ⟷ ≡ <-> <=> iff": _Operator(0, _negated(_xor)),
    "→ ⇒ ⟶ -> => implies": _IMPLIES,
    "|| or": _Operator(2, _or, OR),
    "nor": _Operator(2, _negated(_or), OR, chains=False),
    "xor": _Operator(3, _xor, XOR),
    "xnor": _Operator(3, _negated(_xor), XOR),
    "&& and": _Operator(4, _and, AND),
    "nand": _Operator(4, _negated(_and), AND, chains=False),
    "| + ∨": _Operator(5, _or, OR),
    "↓ ⊽": _Operator(5, _negated(_or), OR, chains=False),
    "^ ⊕ ⊻": _Operator(6, _xor, XOR),
    "~^ ⊙": _Operator(6, _negated(_xor), XOR),
    "& * · ⋅ ∙ • × . ∧": _PRODUCT,
    "↑ ⊼": _Operator(7, _negated(_and), AND, chains=False),
    "==": _Operator(8, _negated(_xor)),
    "!=": _Operator(8, _xor),
}
OPERATORS = {spelling: operator for spellings, operator in _SPELLINGS.items() for spelling in spellings.split()}
NEGATIONS, PRIMES = ("~", "!", "¬", NOT), ("'", "’", "′", "\u0304", "\u0305")
_CONSTANTS = {"0": FALSE, "1'b0": FALSE, "false": FALSE, "⊥": FALSE, "1": TRUE, "1'b1": TRUE, "true": TRUE, "⊤": TRUE}
WORDS = frozenset(word for word in (*OPERATORS, *NEGATIONS, *_CONSTANTS) if word.isalpha())
_TIGHTNESS = (OR, XOR, AND, NOT)

_LONG_SYMBOLS = sorted((s for s in OPERATORS if len(s) > 1 and not s.isalpha()), key=len, reverse=True)
_TOKEN = re.compile(rf"1'b[01]|{NAME}|\d+|{'|'.join(map(re.escape, _LONG_SYMBOLS))}|\S")


class Token(NamedTuple):
    text: str
    column: int  # from 1
    is_name: bool


def tokens_of(text: str, names: Collection[str]) -> Iterator[Token]:
    """Words such as AND are operators, in any case, unless they are among the names."""
    for match in _TOKEN.finditer(text):
        word, column = match[0], match.start() + 1
        if word not in names and "\u0304" in (apart := unicodedata.normalize("NFD", word)) and apart != word:
            for part in re.split("(\u0304)", apart):  # a letter with a bar, such as Ā
                yield from (t._replace(column=column) for t in tokens_of(unicodedata.normalize("NFC", part), names))
        elif word not in names and word.lower() in WORDS:
            yield Token(word.lower(), column, False)
        else:
            yield Token(word, column, bool(re.fullmatch(NAME, word)))


def factors(word: str, names: Collection[str]) -> list[str] | None:
    """The two or more names that are run together in a word, as few as will do; None unless there is one way."""
    if len(word) > _LONGEST_PRODUCT:
        return None
    ways: dict[int, list[list[str]]] = {0: [[]]}
    for end in range(1, len(word) + 1):
        starts = (start for start in ways if word[start:end] in names and end - start < len(word))
        if found := [[*way, word[start:end]] for start in starts for way in ways[start]]:
            ways[end] = [way for way in found if len(way) == min(map(len, found))][:2]
    return ways[len(word)][0] if len(ways.get(len(word), ())) == 1 else None


def remarks_on(text: str, names: Collection[str]) -> Iterator[str]:
    """Notes that say, for each word that could be one name or several, which it is taken as."""
    for word in dict.fromkeys(token.text for token in tokens_of(text, names) if token.is_name):
        if parts := factors(word, names):
            product = " & ".join(parts)
            yield (
                f"{word} is taken as one name, and not as {product}"
                if word in names
                else f"{word} is taken as {product}"
            )


def parse_expression(text: str, draft: NetlistDraft, nets: Mapping[str, int]) -> int:
    """Add an expression's gates to a draft, and return its net."""
    try:
        return _Parser(text, draft, nets).whole()
    except RecursionError:  # each level of precedence in use takes a frame at each level of nesting
        raise InputError("is nested too deeply; give its parts as gates in a circuit file") from None


class _Parser:
    def __init__(self, text: str, draft: NetlistDraft, nets: Mapping[str, int]) -> None:
        self._draft, self._nets = draft, nets
        self._tokens = [
            token._replace(text=part)
            for token in tokens_of(text, nets)
            for part in (token.is_name and token.text not in nets and factors(token.text, nets)) or [token.text]
        ][::-1]

    def whole(self) -> int:
        net = self._group(0)
        if self._tokens:
            raise self._unexpected("an operator such as & ^ |")
        return net

    def _take(self, *symbols: str) -> Token | None:
        is_next = self._tokens and not self._tokens[-1].is_name and self._tokens[-1].text in symbols
        return self._tokens.pop() if is_next else None

    def _group(self, depth: int) -> int:
        """All that stands in one pair of brackets, C's `s ? a : b` included."""
        used: dict[str, None] = {}
        net = self._binary(0, depth, used)
        _check_mixing(list(used))
        if not self._take("?"):
            return net
        chosen = self._group(depth + 1)
        if not self._take(":"):
            raise self._unexpected("the : of a ? :")
        return self._draft.mux(net, chosen, self._group(depth + 1))

    def _binary(self, least: int, depth: int, used: dict[str, None]) -> int:
        """Operators of this level and above."""
        net, last = self._operand(depth, used), None
        while self._tokens and (operator := self._operator()) and operator.level >= least:
            if token := self._take(*OPERATORS):
                used[token.text] = None
            if last and last.level == operator.level and not (last.chains and operator.chains):
                raise InputError("chains a NAND or a NOR, whose order matters; add brackets")
            groups_right = operator is _IMPLIES
            right = self._binary(operator.level + (not groups_right), depth + groups_right, used)
            net, last = operator.combine(self._draft, net, right), operator
        return net

    def _operator(self) -> _Operator | None:
        """Operands side by side are a product."""
        token = self._tokens[-1]
        return _PRODUCT if token.is_name or token.text in ("(", *NEGATIONS[:-1]) else OPERATORS.get(token.text)

    def _operand(self, depth: int, used: dict[str, None]) -> int:
        if depth > MAX_NESTING:
            raise InputError(f"is nested deeper than the limit of {MAX_NESTING}")
        if negation := self._take(*NEGATIONS):
            if not (self._tokens and self._tokens[-1].text == "("):
                used[negation.text] = None
            return self._operand(depth + 1, used) ^ 1
        net = self._atom(depth)
        while self._take(*PRIMES):
            net ^= 1
        return net

    def _atom(self, depth: int) -> int:
        if self._take("("):
            net = self._group(depth + 1)
            if not self._take(")"):
                raise self._unexpected("a closing bracket")
            return net
        if constant := self._take(*_CONSTANTS):
            return _CONSTANTS[constant.text]
        if not (self._tokens and self._tokens[-1].is_name):
            raise self._unexpected("a name, 0, 1, ~ or (")
        name = self._tokens.pop().text
        if name not in self._nets:
            raise InputError(f"uses {name}, which is not an input (inputs: {', '.join(self._nets)})")
        return self._nets[name]

    def _unexpected(self, wanted: str) -> InputError:
        if not self._tokens:
            return InputError(f"ends where {wanted} should follow")
        token = self._tokens[-1]
        return InputError(f"has {token.text!r} at character {token.column}, where {wanted} should be")


def _check_mixing(used: list[str]) -> None:
    """Refuse operators of two families with no brackets.

    In `A and B | C`, Python takes the | first, and a textbook the `and`. Only C's && and || have a settled place.
    """
    families = {text: NOT if text == NOT else OPERATORS[text].family for text in used if text in (NOT, *OPERATORS)}
    for word in (text for text in families if text.isalpha() and families[text]):
        for symbol in (text for text in families if not text.isalpha() and text not in ("&&", "||") and families[text]):
            if _TIGHTNESS.index(families[word]) > _TIGHTNESS.index(families[symbol]):
                raise InputError(f"mixes `{word}` with `{symbol}`, which languages rank differently; add brackets")
