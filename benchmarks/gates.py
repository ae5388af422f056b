"""The search against the two baselines."""

from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean

import psynth
from benchmarks.baselines.plain import plain_sweep, satisfiable
from benchmarks.baselines.textbook import textbook
from benchmarks.harness import Settings, Timing, heading, middle, ratio, row, shipped, timed
from psynth.model.geometry import Box
from psynth.model.specs import GateSpec, SearchSpec
from psynth.solvers.interface import Request
from psynth.synth.methods.box_tasks import SolveBox
from psynth.synth.tuning import FIRST_SOLVER

# Each slider-free gate's minimal box, and the box one column narrower.
BOXES = [
    (name, Box(width - less, height))
    for name, width, height in (("and", 12, 5), ("xor", 13, 5), ("majority", 17, 6), ("multiplexer", 16, 6))
    for less in (0, 1)
]
SWEPT = ("fanout3", "half-adder", "fanout2", "latch", "xor")
SLOW_SECONDS = 10


def _ours(spec: SearchSpec, box: Box, seed: int) -> bool:
    return SolveBox(spec, box, Request(FIRST_SOLVER, seed)).run().design is not None


def _textbook(spec: GateSpec, box: Box) -> bool:
    return satisfiable(textbook(spec, box))


def _minimum(spec: SearchSpec, seed: int) -> int:
    result = psynth.search(spec, psynth.Options(jobs=2, seed=seed, time_limit=3600))
    assert result.status == "optimal" and result.workspace
    return result.workspace.area


def _compare(label: str, baseline: Timing, ours: Timing, answer: object) -> float:
    assert baseline.value in (None, ours.value), f"the baseline disagrees on {label}"
    row(label, answer, baseline, ours, ratio(baseline, ours))
    return baseline.seconds / ours.seconds


def verdicts(settings: Settings) -> None:
    heading("Time to a verdict on one core", "box", "verdict", "textbook encoding", "psynth", "ratio")
    limit, ratios = 240 * settings.patience, []
    with ThreadPoolExecutor(2) as cores:
        baselines = list(cores.map(lambda case: timed(limit, _textbook, shipped(case[0]), case[1]), BOXES))
    for (name, box), baseline in zip(BOXES, baselines):
        ours = middle(timed(600, _ours, shipped(name), box, seed) for seed in range(settings.seeds))
        ratios.append(_compare(f"{name} {box}", baseline, ours, "found" if ours.value else "empty"))
    print(f"\nGeometric mean: {geometric_mean(ratios):.0f}×. A time-out (≥) counts at its limit.")


def minima(settings: Settings) -> None:
    heading("Time to a proven minimum", "gate", "area", "plain sweep, one core", "psynth, two cores", "ratio")
    limit, ratios = 450 * settings.patience, []
    with ThreadPoolExecutor(2) as cores:
        baselines = list(cores.map(lambda name: timed(limit, plain_sweep, shipped(name)), SWEPT))
    for name, baseline in zip(SWEPT, baselines):
        ours = middle(timed(3600, _minimum, shipped(name), seed) for seed in range(settings.seeds))
        ratios += [_compare(name, baseline, ours, ours.value)] * (baseline.seconds > SLOW_SECONDS)
    mean = f"{geometric_mean(ratios):.1f}×" if ratios else "none"
    print(f"\nGeometric mean where the sweep takes over {SLOW_SECONDS} s: {mean}. A time-out (≥) counts at its limit.")
