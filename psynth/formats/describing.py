"""What a table was read as, in a line: its formulas where those are short, or else its signals and states."""

from collections.abc import Sequence
from itertools import combinations, product

from psynth.formats.fields import Document
from psynth.formats.kinds.gate import gate_table, signal_names

_MOST_VARIABLES, _LONGEST_LINE, _MOST_NAMED = 6, 200, 12


def described(document: Document) -> str:
    """A description in words of a gate spec with a table."""
    inputs, outputs, state = signal_names(document)
    signals = f"inputs {_listed(inputs)}; outputs {_listed(outputs)}"
    if states := document.get("states"):
        return f"a machine that starts in {states[0]}, with {len(states)} states: {_listed(states)}; {signals}"
    if len(state + inputs) <= _MOST_VARIABLES and len(state + outputs) <= _MOST_NAMED:
        table = gate_table(document)
        sides = zip([*(f"next {name}" for name in state), *outputs], zip(*table.values()))
        formulas = "; ".join(f"{name} = {_formula(state + inputs, dict(zip(table, marks)))}" for name, marks in sides)
        if len(formulas) <= _LONGEST_LINE:
            return formulas + " (on the rows given)" * (len(table) < 2 ** len(state + inputs))
    return f"state {_listed(state)}; " * bool(state) + signals


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)


def _formula(names: Sequence[str], column: dict[str, str]) -> str:
    """A sum of products, or a parity if that is shorter."""
    ones, zeros = ({bits for bits, mark in column.items() if mark == value} for value in "10")
    if not ones or not zeros:
        return "1" if ones else "0" if zeros else "anything"
    return min([_products(names, ones, zeros), *_parities(names, ones, zeros)], key=len)


def _products(names: Sequence[str], ones: set[str], zeros: set[str]) -> str:
    """Greedily, the product that covers most of the ones that are left, and no zero."""

    def covered(cube: str, rows: set[str]) -> set[str]:
        return {row for row in rows if all(mark in ("-", bit) for mark, bit in zip(cube, row))}

    cubes = ("".join(marks) for marks in product("10-", repeat=len(names)))
    allowed, chosen = {cube: covered(cube, ones) for cube in cubes if not covered(cube, zeros)}, []
    while ones:
        chosen.append(best := max(allowed, key=lambda cube: (len(allowed[cube] & ones), cube.count("-"))))
        ones = ones - allowed[best]
    literals = (["~" * (mark == "0") + name for name, mark in zip(names, cube) if mark != "-"] for cube in chosen)
    return " | ".join(map(" & ".join, literals))


def _parities(names: Sequence[str], ones: set[str], zeros: set[str]) -> list[str]:
    found = []
    for places in (each for count in range(2, len(names) + 1) for each in combinations(range(len(names)), count)):
        flips = {(sum(row[place] == "1" for place in places) + (row in ones)) % 2 for row in ones | zeros}
        if len(flips) == 1:
            parity = " ^ ".join(names[place] for place in places)
            found.append(f"~({parity})" if flips == {1} else parity)
    return found
