"""About how long the census of a box takes. This loads no compiled code."""

from functools import cache, lru_cache
from math import comb, prod

from psynth.builders.counters.demands import Demand
from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec
from psynth.proofs.census import grids_of
from psynth.synth import tuning
from psynth.synth.census.rules import sound_rules


def pictures_of(spec: CounterSpec, box: Box) -> int:
    """The number of a box's pictures at rest after a move along the rows, in all its grids.

    Too many, if the spec's pieces are few.
    """
    fixed = spec.bounds.fixed_cells(box)
    rows = (tuple(fixed.get((x, y)) for x in range(1, box.width - 1)) for y in range(1, box.height - 1))
    return prod(_ways(row, min(spec.particles[-1], box.width), min(spec.sliders[-1], box.width)) for row in rows)


@cache
def _ways(row: tuple[bool | None, ...], particles: int, sliders: int) -> int:
    """The number of ways to choose a row's obstacles and pack its stretches.

    A cell is True for an obstacle, and None if it is open.
    """
    total = 0
    for length in range((*row, True).index(True) + 1):
        words = sum(
            comb(wide + small, wide)
            for wide in range(min(sliders, length // 2) + 1)
            for small in range(min(particles, length - 2 * wide) + 1)
        )
        if length == len(row):
            total += words
        elif row[length] is not False:
            total += words * _ways(row[length + 1 :], particles, sliders)
    return total


@lru_cache(maxsize=1024)
def seconds_for(spec: CounterSpec, box: Box) -> float:
    rules = sound_rules(spec, [Demand.of(spec)])
    unpruned = tuning.ROOMS_SAVE ** (not rules.rooms) * 2 ** (not rules.half_turn)
    for_pictures = pictures_of(spec, box) * len(spec.moves) * tuning.CENSUS_MOVE_SECONDS
    return unpruned * (for_pictures + grids_of(spec, box) * tuning.CENSUS_GRID_SECONDS)
