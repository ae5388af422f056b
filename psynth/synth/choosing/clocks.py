"""The clocks that a search may be asked to try."""

from collections.abc import Iterator
from itertools import pairwise, product

from psynth.model.errors import InputError
from psynth.model.specs import Spec

MAX_CLOCK_LENGTH = 8


def every_clock(length: int, spec: Spec) -> Iterator[str]:
    """Every clock that the spec's kind allows, shortest first. A move made twice running adds nothing."""
    if not 1 <= length <= MAX_CLOCK_LENGTH:
        raise InputError(f"--clocks-up-to is {length}; the limits are 1 to {MAX_CLOCK_LENGTH}")
    for moves in range(1, length + 1):
        for clock in map("".join, product("dlur", repeat=moves)):
            if all(a != b for a, b in pairwise(clock)) and clock.startswith(spec.first_move):
                yield clock
