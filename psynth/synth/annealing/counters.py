"""Annealing for counters: the walks that find one, grow it from an easier one, or shrink it."""

import random
from functools import cache, lru_cache
from math import exp, log

import numpy as np

from psynth.builders.counters.demands import Demand
from psynth.model.geometry import MOVES, Box
from psynth.model.specs import CounterSpec
from psynth.proofs.region import Region
from psynth.synth import tuning
from psynth.synth.annealing.counter_kernel import HOPELESS, SIDE, Goal, Ints, Layout, Mood, anneal
from psynth.synth.annealing.ladders import is_coded, is_pulse, rungs_below
from psynth.synth.annealing.limits import MOST_PIECES, WORD
from psynth.synth.annealing.sketches import Pools, Sketch, row_masks


class CounterAnnealer:
    """Its work is counted in nominal seconds and not by a clock, so a seed fixes all that it does."""

    def __init__(self, spec: CounterSpec, seed: int, pools: Pools) -> None:
        self._spec, self._rng, self.pools = spec, random.Random(seed), pools
        self._region = Region.of_any_formula(spec)
        self.seconds, self.candidates = 0.0, 0

    def find(self, demand: Demand) -> None:
        """One walk toward a new design, or else toward the highest rung below it that is worth one."""
        while (rung := self._rng.choice(rungs_below(demand))) is not None:
            if pool := self.pools.get(rung.demand):
                start = self._pick(pool, tuning.GROW_FONDNESS)
                if pool[start] < tuning.GROWTH_PATIENCE or self._rng.random() < 0.5:
                    pool[start] += 1
                    lines = self._rng.randint(1, tuning.LINES_TO_GROW[not is_coded(demand)])
                    return self._keep(demand, self._walk(self._roomier(start, lines), demand))
            demand = rung.demand
            if not rung.leads_on:
                break
        self._keep(demand, self._walk(self._empty(demand), demand))

    def shrink(self, demand: Demand) -> None:
        """One walk from a design of its pool: with a line cut out to be made up for, or with room to rearrange."""
        rng, pool = self._rng, self.pools[demand]
        start = layout = self._pick(pool, tuning.SHRINK_FONDNESS)
        pool[start] += 1
        axis = rng.randrange(2)
        if self._region.monotone and rng.random() < tuning.CUTTING and start.box[axis] > 4:
            layout = start.without_line(axis, rng.randint(1, start.box[axis] - 2))
        found = self._walk(self._roomier(layout, rng.choice(tuning.LINES_TO_REARRANGE)), demand, shrinking=True)
        if found and found.box.area == start.box.area:
            pool[found] = pool.pop(start)  # no smaller, but somewhere new to go on from
        elif found and found.box.area < start.box.area:
            self._keep(demand, found)

    def _keep(self, demand: Demand, found: Sketch | None) -> None:
        if found:
            self.pools.setdefault(demand, {}).setdefault(found, 0)

    def _pick(self, pool: dict[Sketch, int], fondness: int) -> Sketch:
        noise = self._rng.uniform
        return min(pool, key=lambda each: (pool[each] + 2) * each.box.area**fondness * noise(*tuning.PICKING_NOISE))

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

    def _mood(self, demand: Demand, shrinking: bool) -> Mood:
        """No setting suits every counter, so each walk draws its own."""
        between = self._between
        finding = tuning.CODED_SQUEEZE if is_coded(demand) else tuning.UNCODED_SQUEEZE
        fewer_lines = min(1, tuning.EASY_PERIOD / demand.period) ** tuning.FEWER_LINE_CHANGES
        return Mood(
            heat=between(*tuning.COUNTER_HEAT),
            squeeze=between(*tuning.SHRINK_SQUEEZE if shrinking else finding),
            softness=self._rng.uniform(*tuning.SOFTNESS),
            piece_cost=between(*tuning.PIECE_COST),
            piece_share=between(*tuning.PIECE_CHANGES),
            line_share=between(*tuning.LINE_CHANGES) * fewer_lines,
            pair_share=tuning.PAIR_CHANGES,
            density=between(*tuning.IDLE_DENSITY),
        )

    def _walk(self, start: Sketch, demand: Demand, shrinking: bool = False) -> Sketch | None:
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
        )
        pieces = np.zeros(1 + min(MOST_PIECES, len(sketch.pieces) + tuning.MOST_ADDED_PIECES), np.int64)
        pieces[: 1 + len(sketch.pieces)] = [
            len(sketch.pieces),
            *(x + SIDE * (y + SIDE * w) for x, y, w in sketch.pieces),
        ]
        layout = Layout(_lanes(box, sketch.rows), pieces)
        longer = max(1, demand.period / tuning.LONG_PERIODS[not is_coded(demand)]) ** tuning.LONGER_WALKS
        slides = self._between(*tuning.WALK_SLIDES) * longer
        done, tried, columns, rows = anneal(
            layout, goal, self._mood(demand, shrinking), rng.getrandbits(63), int(slides)
        )
        self.seconds, self.candidates = self.seconds + done * tuning.COUNTER_SLIDE_SECONDS, self.candidates + tried
        if not columns:
            return None
        placed = tuple(
            (word % SIDE, word // SIDE % SIDE, word // SIDE**2) for word in pieces[1 : 1 + pieces[0]].tolist()
        )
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
    """With a code, a cycle that is too short is a step on the way. With none, so is one that divides the period."""
    period, lengths = demand.period, np.arange(1, _longest(demand) + 1)
    if is_coded(demand):
        errors = np.maximum(weight * (period - lengths), lengths - period)
    else:
        misses = abs(np.log(lengths / period)), np.log1p(abs(lengths - period)), lengths != period
        errors = np.array(tuning.PERIOD_COSTS) @ np.array(misses)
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


@cache
def load_kernel() -> None:
    """Compile the kernel, or load it from numba's cache, by a walk of no steps."""
    nothing, demand = np.zeros(2 * SIDE, np.int64), Demand(2)
    goal = Goal(3, 3, np.stack([nothing] * 2), nothing, nothing, _length_errors(demand, 1.0), *_patterns(demand), False)
    anneal(Layout(nothing, nothing), goal, Mood(*[0.0] * len(Mood._fields)), 0, 0)
