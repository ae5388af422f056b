"""A unary counter in eight columns, with a row for each count.

Particles pass from a store to two queues, one at each count. Only when the store is empty does the slider get out of
their way, and then they all fall back.
"""

from psynth.builders.counters.demands import Demand
from psynth.builders.counters.drawing import drawn
from psynth.model.workspace import Workspace

_SHORTEST = 8


def queues(demand: Demand) -> Workspace | None:
    """A counter made of queues. Its start and its readout are still to be found."""
    cells = demand.period - 1
    if demand.period < _SHORTEST or len(demand.columns) != cells:
        return None
    if sorted(demand.columns) != sorted("0" * (i + 1) + "1" * (cells - i) for i in range(cells)):
        return None
    more, is_odd = (demand.period - _SHORTEST + 1) // 2, demand.period % 2
    top = ["########", *["###...@#"] * is_odd, *["#.#...@#"] * (more - is_odd)]
    middle = ["#.##..@#", "#.#...@#", "#[]#@#.#", "#....@@#"]
    bottom = [*["#.@#...#"] * (2 + more - is_odd), *["#..#...#"] * is_odd, "#..#.###", "########"]
    return drawn(top + middle + bottom)
