"""Annealing beside SAT alone, on counters and on gates; and every period from 2 to 32."""

import time
from collections.abc import Callable

import psynth
from benchmarks.harness import Settings, Timing, heading, middle, row, shipped
from psynth.model.specs import SearchSpec, Spec
from psynth.synth.annealing.annealer import load_kernel
from psynth.synth.kinds import tactics_for
from psynth.synth.options import Progress

TARGETS = (("counter-one-particle", 90), ("counter-binary", 96), ("counter-unary", 90))
SEEDS = 5


def time_to(area: float, spec: Spec, solver: str, seed: int, limit: float) -> Timing:
    """How long a cold search on two cores takes to reach this area."""

    def stop_when_reached(progress: Progress) -> None:
        if progress.best and progress.best.area <= area:
            raise KeyboardInterrupt

    start = time.perf_counter()
    found = psynth.search(
        spec, psynth.Options(solver=solver, seed=seed, jobs=2, time_limit=limit, progress=stop_when_reached)
    )
    reached = found.workspace and found.workspace.area <= area
    return Timing(time.perf_counter() - start, found.workspace) if reached else Timing(limit)


def _candidates_a_second(spec: SearchSpec) -> float:
    annealer, start = tactics_for(spec).annealer(0), time.perf_counter()
    while annealer.seconds < 1:
        annealer.attempt(0.25)
    return annealer.candidates / (time.perf_counter() - start)


def _over_seeds(run: Callable[[int], Timing]) -> str:
    """Once most seeds have timed out the median is known, and the rest are not run."""
    timings: list[Timing] = []
    while len(timings) < SEEDS and sum(timing.value is None for timing in timings) <= SEEDS // 2:
        timings.append(run(len(timings)))
    slowest = max(timings, key=lambda timing: timing.seconds)
    if len(timings) < SEEDS:
        return f"{slowest} ({sum(t.value is None for t in timings)} of {len(timings)} timed out)"
    return f"{middle(timings)} (slowest {slowest})"


def counters(settings: Settings) -> None:
    load_kernel()
    heading(
        f"Time to an area, median of {SEEDS} seeds",
        "counter",
        "area",
        "candidates a second, one core",
        "psynth",
        "SAT alone",
    )
    for name, area in TARGETS:
        spec = shipped(name)
        times = [
            _over_seeds(lambda seed: time_to(area, spec, solver, seed, limit))  # noqa: B023
            for solver, limit in (("auto", 60.0), ("glucose42", 60 * settings.patience))
        ]
        row(name, area, f"{_candidates_a_second(spec):,.0f}", *times)


def periods(settings: Settings) -> None:
    heading(
        "Time to a first counter: no readout, up to 6 particles and 2 sliders", "periods", "found", "median", "slowest"
    )
    keys = {"kind": "counter", "particles": [1, 6], "sliders": [0, 2]}
    timings = {p: time_to(float("inf"), psynth.parse_spec(keys | {"period": p}), "auto", 0, 60) for p in range(2, 33)}
    hardest = max(timings, key=lambda period: timings[period].seconds)
    found = sum(timing.value is not None for timing in timings.values())
    row("2 to 32", f"{found} of {len(timings)}", middle(timings.values()), f"{timings[hardest]} (period {hardest})")


def first_gates(settings: Settings) -> None:
    load_kernel()
    heading("Time to a first gate, on two cores", "gate", "annealing alone", "SAT alone")
    for name in ("half-adder", "fanout4", "xor3"):
        limit = 20 * settings.patience
        runs = (
            [time_to(float("inf"), shipped(name), solver, seed, limit) for seed in range(settings.seeds)]
            for solver in ("anneal", "glucose42")
        )
        row(name, *map(middle, runs))
