"""Dividers: one particle falls through a stack of toggles, so the period doubles with each of them.

A toggle passes every second particle down, and sends the others right into a chute. From the bottom, a particle
comes round to the top again. A delay that has k toggles under it is met 2^k times in a period, so delays make up any
remainder in binary.
"""

from collections.abc import Sequence

from psynth.builders.counters.demands import Demand
from psynth.builders.counters.drawing import drawn
from psynth.model.workspace import Workspace

# It is entered and left in its third column, and holds two particles for three cycles in all.
_TOGGLE = ("##.###", "@[]###", "....@#", "......", "#..#.#")
# A delay cannot end in the column where it began, so the stack steps two columns right and back again.
_DELAYS = (("##.#####", "#....###", "#..#.###"), ("####.###", "#..#.###", "#....###"))
_STEP, _INSIDE = 2, 8


def divider(demand: Demand) -> Workspace | None:
    """A divider for a period alone, a pulse or a square wave. Its start and its readout are still to be found."""
    column, period = demand.columns[0] if demand.columns else "1", demand.period
    if len(demand.columns) > 1:
        return None
    if column.count("1") == 1:
        # The last delay is met once, and so has the pulse.
        stacks = [[*stack, None] for stack in _stacks(period - 1)]
    elif period % 2 == 0 and "0" * (period // 2) + "1" * (period // 2) in column * 2:
        # A toggle has a cell that is full for three counts more than it is empty, until delays even that out.
        stacks = [[*stack, _TOGGLE, None, None, None] for stack in _stacks(period // 2 - 3)]
    else:
        return None
    rows = min(map(_rows, stacks), key=len, default=None)
    return drawn(rows) if rows else None


Stack = list[Sequence[str] | None]  # None is a delay


def _stacks(period: int) -> list[Stack]:
    """The stacks that make up a period. With n toggles and no delay, the period is 4 x 2^n - 3."""
    stacks = []
    for toggles in range(max(0, period.bit_length() - 5), period.bit_length()):
        if (rest := period - (4 << toggles) + 3) >= 0:
            stack: Stack = [None] * (rest >> toggles)
            for under in reversed(range(toggles)):
                stack += [_TOGGLE] + [None] * (rest >> under & 1)
            stacks.append(stack)
    return stacks


def _rows(stack: Stack) -> list[str]:
    inside: list[str] = []
    shift = 0
    for tile in stack:
        if tile is None:
            inside += _DELAYS[shift > 0]
            shift = _STEP - shift
        else:
            inside += [("#" * shift + row).ljust(_INSIDE, row[-1]) for row in tile]
    inside.append(("#" * (shift + 2) + ".").ljust(_INSIDE, "#"))
    width = _INSIDE + 5
    return [
        "#" * width,
        "#....@".ljust(width, "#"),
        *(f"#.#{row}.#" for row in inside),
        "#" + "." * (width - 2) + "#",
        "#" * width,
    ]
