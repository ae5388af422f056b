"""How a part travels from one stage to the next."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

from psynth.factories.floors import phase_at
from psynth.factories.hoppers import CLOCK
from psynth.model.geometry import STEPS, Cell


class Gait(NamedTuple):
    """The distances that a part goes on each move.

    On a `long` phase a part goes its own length, to keep clear of the next one; and on each phase, its gap.

    At each age in `folds` the line bends by a quarter turn, `bend` being 1 or -1; or with 0, it zigzags.
    """

    long: tuple[int, ...]
    gaps: tuple[int, ...]
    folds: tuple[int, ...] = ()
    bend: int = 1

    def turned(self, quarters: int) -> "Gait":
        gaps = tuple(self.gaps[(phase - quarters) % 4] for phase in range(4))
        return self._replace(long=tuple((phase + quarters) % 4 for phase in self.long), gaps=gaps)

    def stops_high(self, phase: int) -> bool:
        """Which end of a part's front its stop had best be at: one that the line leaves behind, or has just reached."""
        lengths = [(each in self.long, gap) for each, gap in enumerate(self.gaps)]
        is_left_behind = lengths[phase] > lengths[phase - 2] and lengths[phase - 1] > lengths[phase - 3]
        return CLOCK[phase - (3 if is_left_behind else 1)] in "ru"

    def mirrored(self) -> "Gait":
        """Along its first long move as before, and to the other side."""
        along = self.long[0]
        gaps = tuple(self.gaps[phase - 2 * ((phase - along) % 2)] for phase in range(4))
        return self._replace(long=(along, *((phase + 2) % 4 for phase in self.long[1:])), gaps=gaps)

    def branches(self) -> list["Gait"]:
        """Gaits that lead away from this one."""
        return [gait._replace(folds=()) for gait in (*[self.mirrored()] * 2, self.turned(1), self.turned(-1))]

    def path(self, ages: range, size_at: Callable[[int], Sequence[float]]) -> list[Cell]:
        """About where a part is at each of these ages and the next, from where it is at the first."""
        path = [(0, 0)]
        for age in ages:
            gait, phase, (x, y) = self.at(age), phase_at(age), path[-1]
            distance = gait.gaps[phase] + round(size_at(age)[phase % 2]) * (phase in gait.long)
            dx, dy = STEPS[CLOCK[phase]]
            path.append((x - dx * distance, y - dy * distance))
        return path

    def at(self, age: int) -> "Gait":
        folds = bisect_right(self.folds, age)
        return self.turned(self.bend * folds) if self.bend or folds % 2 == 0 else self.mirrored()
