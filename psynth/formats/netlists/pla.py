"""Espresso's PLA format. Its `.type` says which of the ones (f), don't-cares (d) and zeros (r) the cubes list."""

import re
from collections.abc import Sequence

from psynth.formats import fields
from psynth.formats.kinds.gate import MAX_PORTS
from psynth.formats.netlists.gating import cover
from psynth.formats.netlists.logic import Logic
from psynth.model.errors import InputError, located
from psynth.model.netlist import FALSE, NetlistDraft

_TYPES = ("f", "r", "fd", "fr", "dr", "fdr")
_SYNONYMS = str.maketrans("2xX43", "---1~")
_ALLOWS = {"0": str.maketrans("01-", "101"), "1": str.maketrans("01-", "011")}

# A line's number, its inputs' marks and its outputs' marks.
_Cube = tuple[int, str, str]


def parse_pla(text: str, name: str) -> Logic:
    settings, cubes, notes = _read(text)
    inputs, outputs = _names(settings, ".i", ".ilb", "x"), _names(settings, ".o", ".ob", "z")
    kind = fields.choice(" ".join(settings.get(".type", ["fd"])), ".type", _TYPES)
    if settings.get(".p", [str(len(cubes))]) != [str(len(cubes))]:
        notes.append(f".p announces {' '.join(settings['.p'])} cubes, and the file has {len(cubes)}")
    draft = NetlistDraft(inputs)
    values, free = [], []
    for i, output in enumerate(outputs):
        ones, either, zeros = (
            [cube for cube in cubes if cube[2][i] == mark and letter in kind] for mark, letter in zip("1-0", "fdr")
        )
        _check_disjoint(ones, zeros, output)
        one, listed_free, zero = (
            cover(draft, draft.input_nets, [c[1] for c in group]) for group in (ones, either, zeros)
        )
        values.append((output, one if "f" in kind else zero ^ 1))
        unlisted = draft.or_(one, zero) ^ 1 if kind in ("fr", "fdr") else FALSE
        free.append((output, draft.or_(listed_free, unlisted)))
    has_free = any(net != FALSE for _, net in free)
    return Logic(name, draft.finish(values), tuple(notes), draft.finish(free) if has_free else None, kind != "fr")


def _read(text: str) -> tuple[dict[str, list[str]], list[_Cube], list[str]]:
    settings: dict[str, list[str]] = {}
    cubes: list[_Cube] = []
    notes: list[str] = []
    marks = last = ""
    for number, line in enumerate(text.split("\n"), 1):
        if not (words := line.partition("#")[0].split()):
            continue
        with located(f"line {number}"):
            if (keyword := words[0].lower()) in (".e", ".end"):
                break
            if keyword.startswith("."):
                if keyword not in (".i", ".o", ".p", ".ilb", ".ob", ".type", ".model", ".name", ".phase", ".pair"):
                    raise InputError(f"{words[0]} is not read; a table of bits needs only .i, .o, .ilb, .ob and .type")
                if keyword in settings:
                    raise InputError(f"{keyword} is given twice")
                if keyword in (".phase", ".pair"):
                    notes.append(f"{keyword} only steers Espresso's minimizing, and is ignored")
                settings[last := keyword] = words[1:]
            elif last in (".ilb", ".ob") and len(settings[last]) < _count(settings, last[:2]):
                settings[last] += words
            elif settings or cubes or not re.search("[A-Za-z]", line):  # words before all else are a title
                marks = _add_marks(settings, cubes, number, marks, line.partition("#")[0])
    if marks:
        raise InputError(f"ends in the middle of a cube, after {fields.shown(marks)}")
    return settings, cubes, notes


def _add_marks(settings: dict[str, list[str]], cubes: list[_Cube], number: int, begun: str, line: str) -> str:
    """Returns what there is of a cube that goes on in the next line."""
    parts = line.replace("|", " ").translate(_SYNONYMS).split()
    if len(parts) == 2 and not {".i", ".o"} & settings.keys():
        settings |= {".i": [str(len(parts[0]))], ".o": [str(len(parts[1]))]}
    split, marks = _count(settings, ".i"), begun + "".join(parts)
    width = split + _count(settings, ".o")
    if stray := set(marks[:split]) - set("01-") or set(marks[split:]) - set("01-~"):
        raise InputError(f"{min(stray)!r} is not 0, 1 or -")
    if len(marks) > width:
        raise InputError(f"a cube has {width} marks, by .i and .o, and this one has {len(marks)}")
    if len(marks) < width:
        return marks
    cubes.append((number, marks[:split], marks[split:]))
    return ""


def _count(settings: dict[str, list[str]], key: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", " ".join(settings.get(key, []))):
        raise InputError(f"needs {key} with the number of {'inputs' if key == '.i' else 'outputs'}, before the cubes")
    return fields.integer(int(settings[key][0]), key, 1, MAX_PORTS)


def _names(settings: dict[str, list[str]], count_key: str, key: str, letter: str) -> list[str]:
    count = _count(settings, count_key)
    names = settings.get(key, [f"{letter}{i}" for i in range(count)])
    if len(names) != count:
        raise InputError(f"{key} has {len(names)} names, but {count_key} is {count}")
    return names


def _check_disjoint(ones: Sequence[_Cube], zeros: Sequence[_Cube], output: str) -> None:
    """Sets of the zeros' cubes are bit masks, so that a cube meets all of them at once."""
    columns = ["".join(column) for column in zip(*(cube[1] for cube in reversed(zeros)))]
    allowing = [{bit: int(column.translate(table), 2) for bit, table in _ALLOWS.items()} for column in columns]
    for number, marks, _ in ones if zeros else ():
        met = (1 << len(zeros)) - 1
        for mark, allows in zip(marks, allowing):
            met &= allows.get(mark, met)
        if met:
            raise InputError(f"line {number} makes {output} 1 where line {zeros[met.bit_length() - 1][0]} makes it 0")
