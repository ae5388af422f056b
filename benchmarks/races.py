"""The time that a search takes to reach a target, alone or beside another checkout of psynth."""

import json
from collections.abc import Mapping, Sequence
from math import exp, log
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, NamedTuple

from benchmarks.harness import ROOT, Settings, Timing, heading, python_in, row
from psynth.model.specs import Spec

# It runs in either checkout, and so uses only what every release has.
_RUN = """
import json, sys, time
import psynth
document, options, area = json.loads(sys.argv[1])
def stop_when_reached(design):
    if area and design.area <= area:
        raise KeyboardInterrupt
spec, options = psynth.parse_spec(document), psynth.Options(jobs=2, on_design=stop_when_reached, **options)
search, start = psynth.search, time.perf_counter()
result = search(spec, options)
is_reached = result.workspace and (result.workspace.area <= area if area else result.status == "optimal")
print(json.dumps([time.perf_counter() - start, result.workspace.area] if is_reached else [options.time_limit]))
"""


class Target(NamedTuple):
    """A spec and the area to reach; or with none, the status `optimal`."""

    name: str
    spec: Spec
    area: int | None = None
    options: Mapping[str, Any] = {}


def _time_to(checkout: Path, target: Target, seed: int, limit: float) -> Timing:
    options = {"seed": seed, "time_limit": limit, **target.options}
    printed = python_in(checkout, "-c", _RUN, json.dumps([target.spec.document, options, target.area]))
    return Timing(*json.loads(printed))


def _mean(runs: Sequence[Timing]) -> float:
    return exp(fmean(log(run.seconds) for run in runs))


def race(title: str, targets: Sequence[Target], settings: Settings, limit: float = 60) -> dict[str, Timing]:
    """Print and return each target's time on two cores, as a geometric mean. A miss counts as the limit."""
    checkouts = [ROOT, *filter(None, [settings.baseline])]
    beside = ["baseline", "reached by", "ratio"] * bool(settings.baseline)
    heading(
        f"{title}, over {settings.seeds} seeds of at most {limit:g} s", "spec", "area", "time", "reached by", *beside
    )
    for checkout in checkouts:
        _time_to(checkout, targets[0], settings.seeds, limit)  # so that the kernels are compiled
    means, log_ratios = {}, []
    for target in targets:
        runs = [[_time_to(checkout, target, seed, limit) for checkout in checkouts] for seed in range(settings.seeds)]
        ours, *theirs = zip(*runs)
        means[target.name] = Timing(_mean(ours), target.area or ours[0].value)
        cells = [(f"{_mean(side):.3g} s", sum(run.value is not None for run in side)) for side in (ours, *theirs)]
        ratios = [f"{_mean(ours) / _mean(side):.2f}" for side in theirs]
        log_ratios += [log(own.seconds / other.seconds) for side in theirs for own, other in zip(ours, side)]
        row(target.name, means[target.name].value, *(cell for pair in cells for cell in pair), *ratios)
    if len(log_ratios) > 1:
        mean, margin = fmean(log_ratios), 1.96 * stdev(log_ratios) / len(log_ratios) ** 0.5
        print(f"\nTime over the baseline's: {exp(mean):.2f} ({exp(mean - margin):.2f} to {exp(mean + margin):.2f}).")
    return means
