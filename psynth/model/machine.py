"""State machines whose states have names, and no code in bits."""

from dataclasses import dataclass
from typing import NamedTuple


class Transition(NamedTuple):
    """One line of a machine's table.

    `given` has 0, 1 or - for each input, and `result` for each output. With no `following` state, any will do.
    """

    state: str
    given: str
    following: str | None
    result: str


@dataclass(frozen=True)
class Machine:
    """The first state is the start. Transitions may overlap where they agree, and one that is left out never occurs."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    states: tuple[str, ...]
    transitions: tuple[Transition, ...]

    @property
    def state_bits(self) -> int:
        """The fewest that tell its states apart."""
        return (len(self.states) - 1).bit_length()
