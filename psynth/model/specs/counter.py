"""Counters."""

from dataclasses import dataclass
from typing import Any, ClassVar

from psynth.model.specs.base import BaseSpec

USUAL_PARTICLES = 6  # the most that a spec allows if it names no number, and its code shows no more


def default_particles(code: tuple[str, ...]) -> range:
    fullest = max(1, *(word.count("1") for word in code))
    return range(fullest, max(fullest, USUAL_PARTICLES) + 1)


def _written(count: range) -> int | list[int]:
    return count[0] if len(count) == 1 else [count[0], count[-1]]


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

    def settings(self) -> dict[str, Any]:
        return super().settings() | {"particles": _written(self.particles), "sliders": _written(self.sliders)}

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | {"particles": _written(default_particles(self.code)), "sliders": 0}
