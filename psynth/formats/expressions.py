"""Boolean expressions: ~ & ^ | ( ) 0 1, tightest first. They are parsed, and never evaluated as Python."""

import re
from collections.abc import Mapping

from psynth.model.errors import InputError
from psynth.model.netlist import FALSE, TRUE, NetlistDraft

NAME = r"[^\W\d]\w*(?:\[\d+\])?"
MAX_NESTING = 100

_TOKEN = re.compile(rf"{NAME}|\d+|\S")
_LOOSEST_FIRST = "|^&"


def parse_expression(text: str, draft: NetlistDraft, nets: Mapping[str, int]) -> int:
    """Add an expression's gates to a draft, and return its net."""
    return _Parser(text, draft, nets).whole()


class _Parser:
    def __init__(self, text: str, draft: NetlistDraft, nets: Mapping[str, int]) -> None:
        self._tokens = [(match[0], match.start() + 1) for match in _TOKEN.finditer(text)][::-1]
        self._nets = nets
        self._operators = {"|": draft.or_, "^": draft.xor, "&": draft.and_}

    def whole(self) -> int:
        net = self._chain(0, 0)
        if self._tokens:
            raise self._unexpected("one of & ^ |")
        return net

    def _take(self, token: str) -> bool:
        return bool(self._tokens and self._tokens[-1][0] == token and self._tokens.pop())

    def _chain(self, level: int, depth: int) -> int:
        if level == len(_LOOSEST_FIRST):
            return self._operand(depth)
        net = self._chain(level + 1, depth)
        while self._take(_LOOSEST_FIRST[level]):
            net = self._operators[_LOOSEST_FIRST[level]](net, self._chain(level + 1, depth))
        return net

    def _operand(self, depth: int) -> int:
        if depth > MAX_NESTING:
            raise InputError(f"is nested deeper than the limit of {MAX_NESTING}")
        if self._take("~"):
            return self._operand(depth + 1) ^ 1
        if self._take("("):
            net = self._chain(0, depth + 1)
            if not self._take(")"):
                raise self._unexpected("a closing bracket")
            return net
        for token, net in (("0", FALSE), ("1", TRUE)):
            if self._take(token):
                return net
        if not self._tokens or not re.fullmatch(NAME, self._tokens[-1][0]):
            raise self._unexpected("a name, 0, 1, ~ or (")
        name, _ = self._tokens.pop()
        if name not in self._nets:
            raise InputError(f"uses {name}, which is not an input (inputs: {', '.join(self._nets)})")
        return self._nets[name]

    def _unexpected(self, wanted: str) -> InputError:
        if not self._tokens:
            return InputError(f"ends where {wanted} should follow")
        token, column = self._tokens[-1]
        return InputError(f"has {token!r} at character {column}, where {wanted} should be")
