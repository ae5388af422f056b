"""The obstacles of a box, as variables."""

from collections.abc import Mapping, Set
from dataclasses import dataclass

from psynth.encodings.formula import FALSE, TRUE, Formula, holds
from psynth.model.geometry import Box, Cell
from psynth.model.specs import Bounds


@dataclass(frozen=True)
class Grid:
    """A box's obstacles, as literals. `obstacle[cell]` is the literal that says so, for every cell of the box."""

    box: Box
    obstacle: Mapping[Cell, int]

    @staticmethod
    def unknown(formula: Formula, box: Box, bounds: Bounds, ports: Mapping[Cell, int]) -> "Grid":
        """A free interior in a solid ring. `ports` gives the ring cells that may be open, and when they are."""
        obstacle = {cell: -ports.get(cell, FALSE) for cell in box.ring()}
        obstacle |= {cell: formula.fresh() for cell in box.interior()}
        for cell, solid in bounds.fixed_cells(box).items():
            formula.add(obstacle[cell] if solid else -obstacle[cell])
        return Grid(box, obstacle)

    @staticmethod
    def known(box: Box, obstacles: Set[Cell]) -> "Grid":
        return Grid(box, {cell: TRUE if cell in obstacles else FALSE for cell in box.cells()})

    def obstacles(self, model: Set[int]) -> frozenset[Cell]:
        return frozenset(cell for cell, literal in self.obstacle.items() if holds(literal, model))
