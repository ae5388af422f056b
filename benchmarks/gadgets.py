"""How soon the search for a gadget reaches a given area."""

import time

import psynth
from benchmarks.harness import Settings, Timing, heading, middle, row, shipped
from psynth.model.workspace import Workspace
from psynth.synth.annealing.gadgets.walks import load_kernel

SEEDS = 5
# A spec, an area, and the most seconds.
TARGETS = (
    ("1-toggle", 132, 60),
    ("parallel-2-toggle", 400, 600),
    ("antiparallel-2-toggle", 400, 600),
    ("locking-2-toggle", 3600, 600),
    ("crossing-2-toggle", 256, 60),
    ("crossing-2-toggle", 224, 600),
)


def _time_to(name: str, area: int, limit: float, seed: int) -> Timing:
    def stop_when_reached(design: Workspace) -> None:
        if design.area <= area:
            raise KeyboardInterrupt

    start = time.perf_counter()
    options = psynth.Options(jobs=2, seed=seed, time_limit=limit, on_design=stop_when_reached)
    found = psynth.gadget(shipped(name), options).workspace
    return Timing(time.perf_counter() - start, found.area) if found and found.area <= area else Timing(limit)


def gadgets(settings: Settings) -> None:
    load_kernel()
    heading(
        f"Time to a gadget of an area, over {SEEDS} seeds", "gadget", "area", "limit", "median", "slowest", "reached by"
    )
    for name, area, limit in TARGETS:
        runs = [_time_to(name, area, limit, seed) for seed in range(SEEDS)]
        row(
            name,
            area,
            f"{limit} s",
            middle(runs),
            max(runs, key=lambda run: run.seconds),
            sum(run.value is not None for run in runs),
        )
