"""The cells that name states. One state may be written in two ways, and must not become two."""

import re
from collections.abc import Iterable

from psynth.formats.fields import port_name
from psynth.formats.machines.checking import essence
from psynth.formats.tables.column import Written
from psynth.formats.tables.values import HOLDS, bits_of, mark_of

ANY = "*"
_FREE = ("", "-", "–", "—", "*")
_START = re.compile(r"(?:->|=>|[→⇒➔>]|\\(?:right|Right)arrow|\\to)\s*(.+)")
_REMARKED = re.compile(r"(.+?)\s*(?:\(([^()]+)\)|[:=]\s*(.+))")
_EVERY, _SAME = re.compile(r"(?i)any|all|x+"), re.compile(r"(?i)same|stay|self|itself")


def split_cell(cell: str) -> list[str]:
    """The parts of a cell. `B/0` and `B, 0` have two parts."""
    return [part.strip() for part in re.split(r"[/,](?![^()]*\))", cell)]


def aliases(cell: str) -> set[str]:
    """What else it may be called: without an arrow that marks the start, and by either part of `00 (idle)`."""
    bare = start[1] if (start := _START.fullmatch(cell)) else cell
    return {cell, bare, *(filter(None, both.groups()) if (both := _REMARKED.fullmatch(bare)) else ())}


class StateNames:
    """The states of a column of present ones, in which a name may stand once, over all its rows."""

    def __init__(self, presents: Written, nexts: Iterable[str], notes: list[str]) -> None:
        written, used = list(dict.fromkeys(filter(None, presents.cells))), set(nexts)
        # Each is called as the next states call it.
        self._names = {
            cell: port_name(cell if cell in used else min(aliases(cell) & used, default=cell)) for cell in written
        }
        for cell in (cell for cell in written if cell in _FREE or (_EVERY.fullmatch(cell) and cell not in used)):
            self._names[cell] = ANY
            notes += [f"the state {cell} is taken to stand for every state"] * (cell not in _FREE)
        self._by_alias: dict[str, set[str]] = {}
        for cell, name in self._names.items():
            for alias in aliases(cell):
                self._by_alias.setdefault(alias, set()).add(name)
        self._essences = {essence(alias): name for alias, found in self._by_alias.items() for name in found}
        self.start = [self._names[cell] for cell in written if _START.fullmatch(cell)][:1]
        self.presents, state = [], ""
        for row, cell in enumerate(presents.cells):
            if not (state := self._names.get(cell, state)):
                raise presents.refusal(row, "name the state")
            self.presents.append(state)

    def following(self, column: Written, row: int, cell: str) -> str:
        """The state that a cell leads to. One that has no rows of its own must not look like one that has."""
        if cell in self._names or cell in _FREE:
            return self._names.get(cell, ANY)
        if len(found := {name for alias in aliases(cell) for name in self._by_alias.get(alias, ())}) == 1:
            return found.pop()
        if HOLDS.fullmatch(cell) or _SAME.fullmatch(cell):
            return self.presents[row]
        if _EVERY.fullmatch(cell) or mark_of(cell) == "-" != cell.lower().replace("d", "-"):
            return ANY
        if like := self._essences.get(essence(cell)) or min(found, default=None):
            raise column.refusal(row, f"no row begins with that, but one does with {like}; write each state in one way")
        if len(split_cell(cell)) > 1 or "-" in (bits_of(cell) or ""):
            raise column.refusal(row, "write one state")
        return port_name(cell)
