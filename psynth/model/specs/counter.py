"""Counters."""

from dataclasses import dataclass
from typing import ClassVar

from psynth.model.specs.base import BaseSpec


@dataclass(frozen=True, kw_only=True)
class CounterSpec(BaseSpec):
    """`code[k][i]` is '1' when readout cell i holds a particle at count k."""

    kind: ClassVar[str] = "counter"
    period: int
    particles: range
    sliders: range
    code: tuple[str, ...]

    @property
    def readout_cells(self) -> int:
        return len(self.code[0])
