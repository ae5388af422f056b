"""Gathering."""

from dataclasses import dataclass
from typing import ClassVar

from psynth.model.geometry import Cell
from psynth.model.specs.base import BaseSpec


@dataclass(frozen=True, kw_only=True)
class GatheringSpec(BaseSpec):
    """The workspace's moves bring all its particles to one cell: to the target, if there is one.

    With a `radius`, they need only end so many steps from the target, counted along free cells.
    """

    kind: ClassVar[str] = "gathering"
    target: Cell | None
    radius: int = 0
