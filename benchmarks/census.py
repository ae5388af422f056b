"""The census of every box of each area: with all its rules, with each left out, with none, and by the checker."""

import math
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import groupby, product

import psynth
from benchmarks.harness import Settings, heading, row
from psynth.builders.counters.demands import Demand
from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec
from psynth.proofs import recount
from psynth.proofs.census import grids_of
from psynth.synth.census.boxes import BoxCensus
from psynth.synth.census.rules import Rules

LARGEST, LARGEST_UNPRUNED = 48, 42  # areas; past the second, the unpruned census tries one grid in SAMPLE
SAMPLE, PARTS = 64, 64
ALL = Rules(True, True, True, True)


def _spec() -> CounterSpec:
    """No box of these holds it, so none ends early."""
    spec = psynth.parse_spec({"kind": "counter", "period": 12, "readout": "binary"})
    assert isinstance(spec, CounterSpec)
    return spec.with_any_pieces()


def _part(box: Box, rules: Rules, part: int, sample: int) -> tuple[int, float]:
    census = BoxCensus(spec := _spec(), box, [Demand.of(spec)], rules)
    grids, start = grids_of(spec, box) // sample, time.process_time()
    census.run(range(grids * part // PARTS, grids * (part + 1) // PARTS))
    return census.starts * sample, (time.process_time() - start) * sample


def _count(pool: ProcessPoolExecutor, boxes: list[Box], rules: Rules, sample: int = 1) -> tuple[int, float]:
    """The starts, and the core-seconds."""
    parts = [pool.submit(_part, box, rules, part, sample) for box, part in product(boxes, range(PARTS))]
    return sum(part.result()[0] for part in parts), sum(part.result()[1] for part in parts)


def _cells(starts: int, seconds: float, mark: str = "") -> tuple[str, ...]:
    return f"{mark}{starts / 1e6:,.0f}", f"{mark}{seconds:,.1f} s", f"{starts / seconds / 1e6:.0f}"


def census(settings: Settings) -> None:
    _part(Box(3, 3), ALL, 0, 1)
    boxes = [Box(*size) for size in product(range(3, LARGEST // 3 + 1), repeat=2) if math.prod(size) <= LARGEST]
    figures = ("million starts", "core-seconds", "million a second")
    with ProcessPoolExecutor(2) as pool:
        heading("All boxes of each area", "area", *figures, *(f"unpruned: {each}" for each in figures), "ratio")
        on_the_clock = 0.0
        for area, group in groupby(sorted(boxes, key=lambda box: box.area), lambda box: max(box.area, 39)):
            level, sample, start = list(group), 1 if area <= LARGEST_UNPRUNED else SAMPLE, time.perf_counter()
            pruned = _count(pool, level, ALL)
            on_the_clock += time.perf_counter() - start
            whole = _count(pool, level, Rules(), sample)
            name = "up to 39" if area == 39 else area
            row(name, *_cells(*pruned), *_cells(*whole, "≈ " * (sample > 1)), f"{whole[1] / pruned[1]:.1f}×")
        print(f"\nWith all rules, every box up to {LARGEST} took {on_the_clock:.0f} s on two cores.")
        heading("The boxes 7×6 and 6×7 without each rule", "without", *figures)
        for rule in ("nothing", *Rules._fields):
            rules = ALL._replace(**{rule: False}) if rule in Rules._fields else ALL
            row(rule, *_cells(*_count(pool, [Box(7, 6), Box(6, 7)], rules)))
    recount.cycles_in(_spec(), Box(3, 3), math.inf)
    box = Box(8, 5)
    starts, start = sum(_part(box, Rules(), part, 1)[0] for part in range(PARTS)), time.process_time()
    recount.cycles_in(_spec(), box, math.inf)
    print(f"\nThe checker's kernel tries {starts / (time.process_time() - start) / 1e6:.0f} million a second on 8×5.")
