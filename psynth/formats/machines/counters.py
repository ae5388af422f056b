"""Counters with an input, as state machines."""

from psynth.formats import fields
from psynth.model.machine import Machine, Transition

MAX_CONTROLLED_PERIOD = 2048  # its table has 12 bits
# The input's name, and the step that it makes when false.
CONTROLS = {"enable": ("E", 0), "up-down": ("U", -1)}


def counter_machine(period: int, control: str) -> Machine:
    """A counter with an input, as a machine.

    It counts up when its input is true. `C` is true when a count lands on 0.
    """
    fields.integer(period, "--period", 2, MAX_CONTROLLED_PERIOD)
    name, otherwise = CONTROLS[fields.choice(control, "--control", list(CONTROLS))]
    transitions = (
        Transition(str(count), bit, str((count + step) % period), "01"[bool(step) and not (count + step) % period])
        for count in range(period)
        for bit, step in (("0", otherwise), ("1", 1))
    )
    return Machine((name,), ("C",), tuple(map(str, range(period))), tuple(transitions))
