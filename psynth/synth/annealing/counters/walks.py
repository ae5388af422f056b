"""Annealing for counters: the walks that find one, grow it from an easier one, or shrink it."""

import random
from functools import lru_cache
from itertools import starmap
from math import exp, log

import numpy as np

from psynth.builders.counters.demands import Demand
from psynth.model.geometry import MOVES, Box
from psynth.model.specs import CounterSpec
from psynth.proofs.region import Region
from psynth.synth import tuning
from psynth.synth.annealing.counters.kernel import anneal
from psynth.synth.annealing.counters.memory import (
    HOPELESS,
    SIDE,
    Goal,
    Ints,
    Layout,
    Schedule,
    packed,
    unpacked,
)
from psynth.synth.annealing.counters.periods import period_errors
from psynth.synth.annealing.counters.precursors import is_coded, is_pulse, precursors_of
from psynth.synth.annealing.counters.sketches import Populations, Sketch, row_masks
from psynth.synth.annealing.limits import MOST_PIECES, WORD
from psynth.synth.population import Population


class CounterAnnealer:
    """The walks of one task.

    Its work is counted in nominal seconds and not by a clock, so a seed fixes all that it does.
    """

    def __init__(self, spec: CounterSpec, seed: int, populations: Populations) -> None:
        self._spec, self._rng, self.populations = spec, random.Random(seed), populations
        self._region = Region.of_any_formula(spec)
        self.seconds, self.candidates = 0.0, 0

    def find(self, demand: Demand) -> None:
        """One walk toward a new design, or else toward the nearest precursor that needs one."""
        while precursors := precursors_of(demand):
            known = self.populations.get(precursor := self._rng.choice(precursors), Population())
            number = known.most_promising()
            wants_a_rival = number is None or known.members[number].tries >= tuning.GROWTH_PATIENCE
            if number is not None and not (wants_a_rival and self._rng.random() < 0.5):
                lines = self._rng.randint(1, tuning.LINES_TO_GROW[not is_coded(demand)])
                return self._keep(demand, self._walk(self._roomier(known.check_out(number).design, lines), demand))
            demand = precursor
        self._keep(demand, self._walk(self._empty(demand), demand))

    def shrink(self, demand: Demand) -> None:
        """One walk from a known design, which may be given a line or two to rearrange in."""
        known = self.populations[demand]
        number = known.most_promising()
        assert number is not None
        start = known.check_out(number).design
        found = self._walk(self._roomier(start, self._rng.choice(tuning.LINES_TO_REARRANGE)), demand)
        if found and found.box.area == start.box.area:
            known.offer(number, found, found.box.area)  # no smaller, but somewhere new to go on from
        elif found and found.box.area < start.box.area:
            self._keep(demand, found)

    def _keep(self, demand: Demand, found: Sketch | None) -> None:
        if found:
            self.populations.add(demand, found)

    def _between(self, low: float, high: float) -> float:
        return exp(self._rng.uniform(log(low), log(high)))

    def _allowed(self, box: Box) -> Box:
        """A box that is too small can be filled up, but for a template."""
        box = Box(*(max(4, min(side, WORD)) for side in box))
        return Box(*map(min, box, self._region.most or box)) if self._region.monotone else self._region.clipped(box)

    def _roomier(self, sketch: Sketch, lines: int) -> Sketch:
        for axis in self._rng.choices((0, 1), k=lines * self._region.monotone):
            if sketch.box[axis] < self._allowed(Box(WORD, WORD))[axis]:
                sketch = sketch.widened(axis, self._rng)
        return sketch

    def _empty(self, demand: Demand) -> Sketch:
        spec = self._spec
        # A lone piece needs lines of its own for every count, and a crowd shares them.
        crowd = min(tuning.LARGEST_CROWD, spec.particles[-1] + spec.sliders[-1])
        own_lines = tuning.LONE_LINES * demand.period / crowd**2
        for_counts = max(min(demand.period**0.5, tuning.BASE_SIDE), own_lines) / (1 + (crowd > tuning.DENSE_CROWD))
        typical = tuning.BASE_SIDE + crowd**0.5 + for_counts
        box = self._allowed(Box(*(round(typical * self._rng.uniform(*tuning.FIRST_SIDES)) for _ in "wh")))
        fixed = spec.bounds.fixed_cells(box)
        return Sketch(box, row_masks(box, [*box.ring(), *filter(fixed.get, fixed)]), ())

    def _with_enough_pieces(self, sketch: Sketch) -> Sketch | None:
        spec, sliders = self._spec, sum(wide for _, _, wide in sketch.pieces)
        missing = [1] * (spec.sliders[0] - sliders) + [0] * (spec.particles[0] - len(sketch.pieces) + sliders)
        for wide in missing or [int(not spec.particles[-1])] * (not sketch.pieces):
            free = sketch.free_cells()
            if not (places := sorted((x, y) for x, y in free if (x + wide, y) in free)):
                return None
            sketch = sketch._replace(pieces=(*sketch.pieces, (*self._rng.choice(places), wide)))
        return sketch

    def _schedule(self, longer: float) -> Schedule:
        """A random schedule. No setting suits every counter, so each walk draws its own."""
        between = self._between
        return Schedule(
            temperature=between(*tuning.COUNTER_TEMPERATURE),
            area_cost=between(*tuning.AREA_COST),
            piece_cost=between(*tuning.PIECE_COST),
            piece_share=between(*tuning.PIECE_CHANGES),
            line_share=between(*tuning.LINE_CHANGES) / longer,
            density=between(*tuning.IDLE_DENSITY),
        )

    def _walk(self, start: Sketch, demand: Demand) -> Sketch | None:
        self.seconds += tuning.COUNTER_WALK_SECONDS
        if (sketch := self._with_enough_pieces(start)) is None:
            return None
        spec, box, rng = self._spec, sketch.box, self._rng
        fixed = spec.bounds.fixed_cells(box) | dict.fromkeys(box.ring(), True)
        goal = Goal(
            *box,
            np.stack([_lanes(box, row_masks(box, cells)) for cells in (fixed, filter(fixed.get, fixed))]),
            _words([MOVES.index(move) for move in spec.moves]),
            _words([spec.particles[0], spec.particles[-1], spec.sliders[0], spec.sliders[-1]]),
            _length_errors(demand, self._between(*tuning.SHORT_CYCLE_COST)),
            *_patterns(demand),
            is_pulse(demand),
            bool(spec.tilt_table),
        )
        pieces = np.zeros(1 + min(MOST_PIECES, len(sketch.pieces) + tuning.MOST_ADDED_PIECES), np.int64)
        pieces[: 1 + len(sketch.pieces)] = [len(sketch.pieces), *starmap(packed.py_func, sketch.pieces)]
        layout = Layout(_lanes(box, sketch.rows), pieces)
        longer = max(1, demand.period / tuning.LONG_PERIODS[not is_coded(demand)]) ** tuning.LONGER_WALKS
        slides = self._between(*tuning.WALK_SLIDES) * longer
        done, tried, columns, rows = anneal(layout, goal, self._schedule(longer), rng.getrandbits(63), int(slides))
        self.seconds, self.candidates = self.seconds + done * tuning.COUNTER_SLIDE_SECONDS, self.candidates + tried
        if not columns:
            return None
        placed = map(unpacked.py_func, pieces[1 : 1 + pieces[0]].tolist())
        found = Sketch(box, tuple(layout.lanes[: box.height].tolist()), tuple(sorted(placed)))
        return found.with_only(columns, rows) if self._region.monotone else found


def _words(values: object) -> Ints:
    return np.array(values, np.int64)


def _lanes(box: Box, rows: tuple[int, ...]) -> Ints:
    lanes = np.zeros(2 * SIDE, np.int64)
    lanes[: box.height] = rows
    cells = lanes[: box.height, None] >> np.arange(box.width) & 1
    lanes[SIDE : SIDE + box.width] = cells.T @ (1 << np.arange(box.height))
    return lanes


def _longest(demand: Demand) -> int:
    return demand.period + demand.period // 2 + 2


def _length_errors(demand: Demand, weight: float) -> np.typing.NDArray[np.float64]:
    """The cost of a cycle of each length.

    With a code, a cycle that is too short is a step on the way. With none, so is one that divides the period.
    """
    period, lengths = demand.period, np.arange(1, _longest(demand) + 1)
    if is_coded(demand):
        errors = np.maximum(weight * (period - lengths), lengths - period)
    else:
        errors = period_errors(period, lengths)
        errors += weight / 2 * (period % lengths > 0) * min(1, period / tuning.DIVISOR_PERIOD)
    return np.concatenate([[HOPELESS], errors, [HOPELESS]])


@lru_cache(maxsize=256)
def _patterns(demand: Demand) -> tuple[Ints, Ints]:
    """A cycle of the wrong length is held to the code's beginning, or to the code with its last word held."""
    if not is_coded(demand):
        return np.zeros((1, 1, 1), np.int64), np.zeros(len(demand.columns), np.int64)
    # The columns that most starts get wrong come first, so that those starts are soon given up.
    columns = sorted(demand.columns, key=lambda column: (abs(2 * column.count("1") - len(column)), column))
    lengths, size = range(_longest(demand) + 1), _longest(demand) // 32 + 2
    twice = (int((c[:n].ljust(n, c[-1]) * 2)[::-1] or "0", 2) for n in lengths for c in columns)
    table = np.frombuffer(b"".join(bits.to_bytes(8 * size, "little") for bits in twice), "<i8")
    return table.reshape(len(lengths), -1, size).copy(), _words([a == b for a, b in zip(["", *columns], columns)])


def prime() -> None:
    nothing, demand = np.zeros(2 * SIDE, np.int64), Demand(2)
    goal = Goal(3, 3, np.stack([nothing] * 2), nothing, nothing, _length_errors(demand, 1.0), *_patterns(demand), False)
    anneal(Layout(nothing, nothing), goal, Schedule(*[0.0] * len(Schedule._fields)), 0, 0)
