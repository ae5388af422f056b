"""Counters from their period and readout alone, and the proofs of small ones."""

import json
import time
from pathlib import Path
from statistics import geometric_mean, median

import psynth
from benchmarks.harness import ROOT, Settings, Timing, heading, middle, python_in, row, shipped
from psynth.builders.counters.demands import Demand
from psynth.model.specs import CounterSpec, Spec
from psynth.synth.annealing.counters import CounterAnnealer, load_kernel

SEEDS = 5
TARGETS = (
    *((period, "binary", area) for period, area in ((8, 81), (10, 90), (16, 154), (32, 500), (64, 1200))),
    (12, "unary", 120),
    *((period, "pulse", area) for period, area in ((60, 121), (100, 200), (1000, 600))),
)
SMALL_TARGETS = ((8, "binary", 48), (10, "binary", 63), (16, "binary", 120), (60, "pulse", 54), (100, "pulse", 70))
PROVEN = (
    *((period, "pulse") for period in (6, 10, 15, 21, 31)),
    *((period, code) for period in (7, 8) for code in ("gray", "binary")),
)
CODES = ("binary", "gray", "unary", "one-hot", "pulse")
_LIMIT = 60
# It runs in either checkout. Both compile their kernels, and import all that they need, before the clock starts.
_TIME_TO = """
import json, sys, time
import psynth
period, readout, area, seed, limit = json.loads(sys.argv[1])
spec = {"kind": "counter", "period": period, "readout": readout}
psynth.search({"kind": "counter", "period": 3, "particles": 2}, psynth.Options(size="6x6", solver="anneal"))
def stop_when_reached(progress):
    if progress.best and progress.best.area <= area:
        raise KeyboardInterrupt
options = psynth.Options(jobs=2, seed=seed, auto=True, time_limit=limit, progress=stop_when_reached)
start = time.perf_counter()
found = psynth.search(spec, options).workspace.area
print(json.dumps([time.perf_counter() - start, found] if found <= area else [limit]))
"""


def _counter(period: int, readout: str, **keys: object) -> Spec:
    return psynth.parse_spec({"kind": "counter", "period": period, "readout": readout, **keys})


def _time_to(checkout: Path, period: int, readout: str, area: int, seed: int) -> Timing:
    printed = python_in(checkout, "-c", _TIME_TO, json.dumps([period, readout, area, seed, _LIMIT]))
    return Timing(*json.loads(printed))


def counters(settings: Settings) -> None:
    checkouts, seeds = [ROOT, *filter(None, [settings.baseline])], range(settings.seeds)
    beside, ratios = ["baseline's median", "ratio"] * bool(settings.baseline), []
    title = f"Time to an area with --auto, over {settings.seeds} seeds"
    heading(title, "period", "readout", "area", "median", "slowest", *beside)
    for period, readout, area in TARGETS:
        runs = [[_time_to(checkout, period, readout, area, seed) for checkout in checkouts] for seed in seeds]
        ours, *theirs = zip(*runs)
        cells: list[object] = [middle(ours), max(ours, key=lambda timing: timing.seconds)]
        for baseline in map(middle, theirs):
            ratios.append(baseline.seconds / middle(ours).seconds)
            cells += [baseline, f"{ratios[-1]:.2f}×"]
        row(period, readout, f"{area:,}", *cells)
    if ratios:
        print(f"\nGeometric mean: {geometric_mean(ratios):.2f}×.")


def small_counters(settings: Settings) -> None:
    heading(
        f"Time to a small area, in at most {_LIMIT} s, over {SEEDS} seeds",
        "period",
        "readout",
        "area",
        "median",
        "reached by",
    )
    for period, readout, area in SMALL_TARGETS:
        runs = [_time_to(ROOT, period, readout, area, seed) for seed in range(SEEDS)]
        row(period, readout, area, middle(runs), sum(run.value is not None for run in runs))


def counter_proofs(settings: Settings) -> None:
    specs = {f"{readout} {period}": _counter(period, readout) for period, readout in PROVEN}
    specs |= {f"`{name}`": shipped(name) for name in ("counter-decade", "counter-gray", "counter-one-particle")}
    psynth.search(_counter(9, "gray"), psynth.Options(auto=True, max_size="7x6", time_limit=600))  # compiles
    title = f"Time to `optimal`, over {settings.seeds} seeds"
    heading(title, "counter", "area", "for any pieces", "median", "slowest")
    for name, spec in specs.items():
        seconds, areas, is_any = [], set(), True
        for seed in range(settings.seeds):
            start = time.perf_counter()
            result = psynth.search(spec, psynth.Options(seed=seed, jobs=2, auto="`" not in name, time_limit=600))
            seconds.append(time.perf_counter() - start)
            areas.add(str(result.lower_bound) if result.status == "optimal" else "not proven")
            is_any &= result.details["any_pieces"]
        times = f"{median(seconds):.1f} s", f"{max(seconds):.1f} s"
        row(name, " or ".join(sorted(areas)), "yes" if is_any else "no", *times)


def closed_forms(settings: Settings) -> None:
    periods = (16, 64, 256, 1000, 1024, 4096)
    heading("The first design's area, and the time to build and verify it", "readout", *map(str, periods))
    for readout in CODES:
        cells = []
        for period in periods:
            start = time.perf_counter()
            try:
                found = psynth.search(_counter(period, readout), psynth.Options(auto=True, time_limit=0)).workspace
            except psynth.InputError:
                found = None
            cells.append(f"{found.area:,} ({time.perf_counter() - start:.1f} s)" if found else "past a limit")
        row(readout, *cells)


def counter_kernel(settings: Settings) -> None:
    load_kernel()
    heading("The annealing kernel, on one core", "counter", "candidates a second")
    for name in ("counter-one-particle", "counter-binary", "counter-unary"):
        spec = shipped(name)
        assert isinstance(spec, CounterSpec)
        annealer, start = CounterAnnealer(spec, 0, {}), time.perf_counter()
        while annealer.seconds < 1:
            annealer.find(Demand.of(spec))
        row(name, f"{annealer.candidates / (time.perf_counter() - start):,.0f}")
