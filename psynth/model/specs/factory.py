"""A factory: so many copies of a polyomino."""

from dataclasses import dataclass
from typing import ClassVar

from psynth.model.geometry import Cell
from psynth.model.specs.base import BaseSpec


@dataclass(frozen=True, kw_only=True)
class FactorySpec(BaseSpec):
    """The spec of a factory. `shape` has its cells as a piece does: sorted offsets from the bottom left."""

    kind: ClassVar[str] = "factory"
    default_clock: ClassVar[str] = "rdlu"
    shape: tuple[Cell, ...]
    copies: int
