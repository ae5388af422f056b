"""Checking what a proof folder says of a census, by taking it again with the plain kernel."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from psynth.model.geometry import STEPS, Box
from psynth.model.specs import CounterSpec
from psynth.proofs.census import Census, Cycles, grids_of
from psynth.proofs.recount_kernel import Question, recount
from psynth.solvers.drat import NoVerdict
from psynth.timing import clock
from psynth.verifier.contract import Wrong
from psynth.workers.pool import all_cores

_GRIDS_AT_ONCE = 256  # between two looks at the clock


def check_census(spec: CounterSpec, box: Box, census: Census, deadline: float) -> None:
    cycles = cycles_in(replace(spec, particles=census.particles, sliders=census.sliders), box, deadline)
    if cycles is None:
        raise Wrong(f"a second census finds a counter in {box}")
    if cycles != census.cycles:
        raise Wrong(f"a second census of {box} finds other cycles than the manifest records: {cycles}")


def cycles_in(spec: CounterSpec, box: Box, deadline: float) -> Cycles | None:
    """The cycles that a census of the box counts, or None if the box holds a counter."""
    question, grids, cores = _question(spec, box), grids_of(spec, box), all_cores()
    is_over = False

    def share(core: int) -> Counter[int] | None:
        pictures = Counter[int]()
        for first in range(core * _GRIDS_AT_ONCE, grids, cores * _GRIDS_AT_ONCE):
            if is_over or clock() > deadline:
                raise NoVerdict(f"time ran out in the second census of {box}")
            has_a_counter, homes = recount(question, first, min(grids, first + _GRIDS_AT_ONCE))
            if has_a_counter:
                return None
            pictures.update({int(period): int(homes[period]) for period in np.flatnonzero(homes)})
        return pictures

    total = Counter[int]()
    with ThreadPoolExecutor(cores) as threads:
        try:
            for pictures in threads.map(share, range(cores)):
                if pictures is None:
                    return None
                total += pictures
        finally:
            is_over = True
    return {period: total[period] // period for period in sorted(total)}


def _question(spec: CounterSpec, box: Box) -> Question:
    width, moves = box.width - 2, spec.moves
    lead = len(moves) - len(moves.rstrip("ud"))
    fixed, columns = spec.bounds.fixed_cells(box), list(zip(*spec.code))
    bits, copies = {(x, y): x - 1 + width * (y - 1) for x, y in box.interior()}, Counter(columns)
    return Question(
        width=width,
        height=box.height - 2,
        open_cells=np.array([bit for cell, bit in bits.items() if cell not in fixed], np.int64),
        free_cells=sum(1 << bit for cell, bit in bits.items() if fixed.get(cell) is False),
        moves=np.array([STEPS[move] for move in moves[len(moves) - lead :] + moves[: len(moves) - lead]], np.int64),
        lead=lead,
        particles=(spec.particles[0], spec.particles[-1]),
        sliders=(spec.sliders[0], spec.sliders[-1]),
        code=np.array([[mark == "1" for mark in word] for word in spec.code], np.bool_),
        twins=np.array([copies[column] for column in columns], np.int64),
    )
