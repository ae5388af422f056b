"""A design whose size is known before it is built."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from psynth.builders.counters.demands import Demand
from psynth.model.geometry import Box
from psynth.model.workspace import Workspace

# The verifier follows every piece through every cycle, and a solid box has an obstacle in nearly every cell.
MAX_PIECE_COUNTS, MAX_AREA = 50_000_000, 2_000_000


@dataclass(frozen=True, eq=False)
class Plan:
    """A design that can be built for a demand, and its size. `pieces` is about how many it has."""

    demand: Demand
    box: Box
    pieces: int
    build: Callable[[], Workspace | None]

    @staticmethod
    def of(demand: Demand, design: Workspace) -> "Plan":
        return Plan(demand, design.box, len(design.pieces), lambda: design)

    @cached_property
    def design(self) -> Workspace | None:
        return self.build()

    @property
    def inner_area(self) -> int:
        """Neighbours share a wall."""
        return (self.box.width - 1) * (self.box.height - 1)
