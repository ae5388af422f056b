"""Counters that are too large for a census: what drums give at once, and what the search adds."""

import time
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from statistics import geometric_mean, median
from typing import Any

import psynth
from benchmarks.harness import Settings, heading, row
from psynth.builders.counters.drums import Drum
from psynth.builders.counters.mechanisms import Mechanism
from psynth.builders.counters.tracks import packed_tracks
from psynth.builders.counters.turning import ClockTurn
from psynth.model.specs import CounterSpec

SEGMENTS = "1111110,0110000,1101101,1111001,0110011,1011011,1011111,1110000,1111111,1111011"
CASES: dict[str, dict[str, Any]] = {
    **{f"binary {period:,}": {"period": period, "readout": "binary"} for period in (13, 23, 37, 100, 1000, 1001)},
    "Gray 23": {"period": 23, "readout": "gray"},
    "one-hot 20": {"period": 20, "readout": "one-hot"},
    "seven segments": {"period": 10, "readout": SEGMENTS.split(",")},
    "a die": {"display": "dice"},
    **{f"digits {period}": {"display": "digits", "period": period} for period in (10, 60, 1000, "24:60")},
}
PERIODS, CODES = range(17, 41), ("binary", "gray")


def _area(keys: dict[str, Any], **options: Any) -> int:
    design = psynth.search({"kind": "counter", **keys}, psynth.Options(auto=True, **options)).workspace
    assert design
    return design.area


def drums(settings: Settings) -> None:
    heading(f"The first design, over {settings.seeds} seeds", "counter", "area", "built and verified in")
    for name, keys in CASES.items():
        areas, seconds = set(), []
        for seed in range(settings.seeds):
            start = time.perf_counter()
            areas.add(_area(keys, time_limit=0, seed=seed))
            seconds.append(time.perf_counter() - start)
        row(name, " or ".join(f"{area:,}" for area in sorted(areas)), f"{median(seconds):.1f} s")


def _one_drum(period: int, code: str) -> int:
    spec = psynth.parse_spec({"kind": "counter", "period": period, "readout": code})
    assert isinstance(spec, CounterSpec)
    width = len(packed_tracks(list(map("".join, zip(*spec.code)))))
    return Mechanism(Drum(period, 1, width), ClockTurn.all_to(spec.clock)[0]).box.area


def _searched(case: tuple[int, str]) -> int:
    return _area({"period": case[0], "readout": case[1]}, jobs=1)


def periods(settings: Settings) -> None:
    """Two searches run at once, each on one core."""
    heading(
        "A minute's search beside one packed drum", "period", *(f"{c}: {k}" for c in CODES for k in ("drum", "found"))
    )
    ratios = []
    with ProcessPoolExecutor(2) as pool:
        found = pool.map(_searched, product(PERIODS, CODES))
        for period in PERIODS:
            pairs = [(_one_drum(period, code), next(found)) for code in CODES]
            ratios += [searched / drum for drum, searched in pairs]
            row(period, *(area for pair in pairs for area in pair))
    print(f"\nGeometric mean: {geometric_mean(ratios):.3f} of the drum's area.")
