"""Scripts: strings of moves among which a gadget's robot comes in."""

from collections.abc import Iterable
from itertools import groupby

ROBOT = "robot"  # the label of its piece
ENTER = "@"  # in a script, before a port's name

# Each step is a move, or ENTER and a port.
Script = tuple[str, ...]


def script_text(script: Iterable[str]) -> str:
    """The script as users write it, as in `lu @N rd`."""
    runs = groupby(script, lambda step: step.startswith(ENTER))
    return " ".join((" " * enters).join(steps) for enters, steps in runs)


def script_of(text: str) -> Script:
    return tuple(step for word in text.split() for step in ([word] if word.startswith(ENTER) else word))
