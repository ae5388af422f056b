"""Counters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, ClassVar, Self, TypeVar

from psynth.model.geometry import Box
from psynth.model.specs.base import BaseSpec

USUAL_PARTICLES = 6  # the most that a spec allows if it names no number, and its code shows no more
MAX_PIECES = 100_000
ANY_NUMBER = range(MAX_PIECES + 1)
WIDEST_GAP = 8

T = TypeVar("T")


def default_particles(code: tuple[str, ...]) -> range:
    fullest = max(1, *(word.count("1") for word in code))
    return range(fullest, max(fullest, USUAL_PARTICLES) + 1)


def _written(count: range) -> int | list[int]:
    return count[0] if len(count) == 1 else [count[0], count[-1]]


@dataclass(frozen=True, kw_only=True)
class CounterSpec(BaseSpec):
    """The spec of a counter. `code[k][i]` is '1' when readout cell i holds a particle at count k."""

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

    def with_any_pieces(self) -> Self:
        return replace(self, particles=ANY_NUMBER, sliders=ANY_NUMBER)


@dataclass(frozen=True, kw_only=True)
class DisplaySpec(CounterSpec):
    """A counter whose readout cells fill `windows`, each row by row from its top left. In `code`, ? is either.

    The windows stand level, from left to right, with at most WIDEST_GAP cells between neighbours.
    """

    windows: tuple[Box, ...]

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | dict.fromkeys(("particles", "sliders"), _written(ANY_NUMBER))

    def cut(self, cells: Sequence[T]) -> list[list[Sequence[T]]]:
        """A word, or the readout, as the rows of each window."""
        starts = accumulate((window.area for window in self.windows), initial=0)
        return [
            [cells[at : at + window.width] for at in range(start, start + window.area, window.width)]
            for window, start in zip(self.windows, starts)
        ]
