"""The time to `optimal`, beside another checkout of psynth."""

import json
import time
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.harness import ROOT, Settings, heading, python_in, row

SHIPPED = ("not", "and", "universal", "xor", "or3-single-rail", "fanout2", "latch", "half-adder", "fanout3")
# The classes of functions of three inputs that need no slider and one cycle.
CLASSES = ("and3", "and-or", "and-xor", "majority", "multiplexer", "exactly-one", "all-equal", "xor-of-or")


def _seconds(checkout: Path, spec: Path, seed: int) -> float:
    flags = ["--json", "--seed", str(seed), "--jobs", "2", "--time-limit", "600"]
    start = time.perf_counter()
    printed = python_in(checkout, "-m", "psynth", "gate", str(spec), *flags)
    assert json.loads(printed)["status"] == "optimal"
    return time.perf_counter() - start


def beside_baseline(settings: Settings) -> None:
    if not settings.baseline:
        return print("\n(beside-baseline needs --baseline)")
    for title, names in (("Shipped gates", SHIPPED), ("Classes of three inputs", CLASSES)):
        heading(f"{title}: the whole command", "spec", "baseline", "psynth", "ratio")
        ratios = []
        for name in names:
            spec = ROOT / "specs" / f"{name}.toml"
            runs = [
                (_seconds(settings.baseline, spec, seed), _seconds(ROOT, spec, seed)) for seed in range(settings.seeds)
            ]
            theirs, ours = map(median, zip(*runs))
            ratios.append(theirs / ours)
            row(name, f"{theirs:.2f} s", f"{ours:.2f} s", f"{ratios[-1]:.2f}×")
        print(f"\nGeometric mean: {geometric_mean(ratios):.2f}×.")
