"""KISS2, the format of the MCNC state machines: some settings, and then a line for each transition."""

import re

from psynth.formats import fields
from psynth.formats.kinds.gate import MAX_PORTS
from psynth.formats.machines.checking import ANY_STATE, Line, machine_of
from psynth.model.errors import InputError, located
from psynth.model.machine import Machine

KISS_SUFFIXES = (".kiss2", ".kiss")
MAX_KISS_BYTES = 5_000_000
_SETTINGS = (".i", ".o", ".p", ".s", ".r", ".ilb", ".ob", ".model", ".inputs", ".outputs", ".start_kiss", ".type")
_ANY = "ANY"  # as SIS has it
_ENDS = (".e", ".end", ".end_kiss")


def parse_kiss(text: str) -> tuple[Machine, list[str]]:
    """The machine, and notes on how it was read. It may stand inside a BLIF model, which then names its signals."""
    settings: dict[str, list[str]] = {}
    lines: list[Line] = []
    text = text.replace("\\\n", " ")  # BLIF continues a line so
    for number, line in enumerate(text.split("\n"), 1):
        words = line.partition("#")[0].split()
        keyword = words[0].lower() if words else ""
        if keyword in _ENDS:
            break
        with located(f"line {number}"):
            if keyword in (".names", ".latch"):
                raise InputError(f"{keyword} is BLIF's, and this is a circuit and no state table; call the file .blif")
            if keyword in _SETTINGS:
                if keyword in settings and keyword not in (".inputs", ".outputs"):
                    raise InputError(f"{keyword} is given twice")
                settings.setdefault(keyword, []).extend(words[1:])
            elif keyword.startswith("."):
                raise InputError(f"{words[0]} is not read; a state table needs only .i, .o, .r, .ilb and .ob")
            elif len(words) == 4:
                present, following = ("*" if name == _ANY else name for name in words[1:3])
                lines.append((number, present, words[0], following, words[3]))
            elif words:
                raise InputError("a transition has four parts: the inputs, the state, the next state and the outputs")
    if not lines:
        raise InputError("has no transitions")
    inputs = _names(settings, ".i", settings.get(".ilb") or settings.get(".inputs"), "x", len(lines[0][2]))
    outputs = _names(settings, ".o", settings.get(".ob") or settings.get(".outputs"), "z", len(lines[0][4]))
    start, named = settings.get(".r", []), {name for line in lines for name in line[1::2]} - set(ANY_STATE)
    if ".r" in settings and (len(start) != 1 or start[0] not in named):
        raise InputError(f".r must name one of the states; {fields.suggestion(' '.join(start), sorted(named))}")
    counts = {".p": (len(lines), "transitions"), ".s": (len(named), "states")}
    notes = [
        f"{key} says {' '.join(settings[key])}, and the file has {count} {noun}"
        for key, (count, noun) in counts.items()
        if settings.get(key, [str(count)]) != [str(count)]
    ]
    return machine_of(inputs, outputs, lines, start), notes


def _names(settings: dict[str, list[str]], key: str, names: list[str] | None, letter: str, width: int) -> list[str]:
    """The names of the inputs or the outputs. Without the count, the first transition's width is taken."""
    if not re.fullmatch(r"[0-9]{1,9}", given := " ".join(settings.get(key, [str(width)]))):
        raise InputError(f"{key} must give a number of signals")
    count = fields.integer(int(given), key, 1, MAX_PORTS)
    if names and len(names) != count:
        raise InputError(f"{key} is {count}, but {len(names)} names are given for those signals")
    return names or [f"{letter}{i}" for i in range(count)]
