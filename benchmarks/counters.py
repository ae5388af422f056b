"""Counters from their period and readout alone, and the proofs of small ones."""

import time
from collections.abc import Sequence
from statistics import median

import psynth
from benchmarks.harness import Settings, heading, row, shipped
from benchmarks.races import Target, race
from psynth.builders.counters.demands import Demand
from psynth.kernels import Kernel
from psynth.model.specs import CounterSpec, Spec
from psynth.synth.annealing.counters.sketches import Populations
from psynth.synth.annealing.counters.walks import CounterAnnealer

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


def _counter(period: int, readout: str, **keys: object) -> Spec:
    return psynth.parse_spec({"kind": "counter", "period": period, "readout": readout, **keys})


def _targets(cases: Sequence[tuple[int, str, int]]) -> list[Target]:
    return [Target(f"{code} {period}", _counter(period, code), area, {"auto": True}) for period, code, area in cases]


def counters(settings: Settings) -> None:
    race("Time to an area with --auto", _targets(TARGETS), settings)


def small_counters(settings: Settings) -> None:
    race("Time to an area near the least known", _targets(SMALL_TARGETS), settings)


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
    Kernel.COUNTER_ANNEALER.load()
    heading("The annealing kernel, on one core", "counter", "candidates a second")
    for name in ("counter-one-particle", "counter-binary", "counter-unary"):
        spec = shipped(name)
        assert isinstance(spec, CounterSpec)
        annealer, start = CounterAnnealer(spec, 0, Populations()), time.perf_counter()
        while annealer.seconds < 1:
            annealer.find(Demand.of(spec))
        row(name, f"{annealer.candidates / (time.perf_counter() - start):,.0f}")
