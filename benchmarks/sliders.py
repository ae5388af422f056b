"""Gates and state machines that need sliders: how small they get, and how fast their boxes are settled."""

import time
from typing import Any

import psynth
from benchmarks.harness import Settings, Timing, heading, middle, ratio, row, shipped, timed
from psynth.model.geometry import Box
from psynth.model.specs import SearchSpec, Spec
from psynth.model.workspace import Workspace
from psynth.solvers.dense.solver import load_kernel
from psynth.solvers.interface import Request
from psynth.synth.methods.box_tasks import SolveBox, SolveDensely
from psynth.synth.methods.boxless_task import SolveBoxless
from psynth.synth.tuning import FIRST_SOLVER

SEEDS, _LIMIT = 5, 60
_SEES_101 = """
state  X | next   Z
none   0 | none   0
none   1 | one    0
one    0 | ten    0
one    1 | one    0
ten    0 | none   0
ten    1 | one    1
"""
EMPTY_BOXES = (
    ("half-adder", Box(13, 7)),
    ("fanout3", Box(15, 7)),
    ("and-xor", Box(16, 7)),
    ("flip-flop", Box(9, 8)),
    ("counter-one-particle", Box(11, 8)),
)


def _targets() -> list[tuple[str, Spec, int]]:
    detector = psynth.parse_spec(
        {"inputs": ["X"], "outputs": ["Z"], "states": ["none", "one", "ten"], "table": _SEES_101}
    )
    return [
        ("count to 4, enabled", psynth.controlled_counter(4, "enable"), 315),
        ("count to 3, up and down", psynth.controlled_counter(3, "up-down"), 323),
        ("see 101", detector, 234),
        ("compare two bits", psynth.parse_expressions("L = ~A & B", "E = ~(A ^ B)", "G = A & ~B"), 133),
        ("full adder", psynth.parse_expressions("S = A ^ B ^ C", "K = A & B | A & C | B & C"), 176),
        ("`toffoli`, with its keys", shipped("toffoli"), 170),
    ]


def _time_to(spec: Spec, area: int, seed: int) -> Timing:
    def stop_when_reached(design: Workspace) -> None:
        if design.area <= area:
            raise KeyboardInterrupt

    prefer = "cycles" if "sliders" in spec.stated else "area"
    options = psynth.Options(jobs=2, seed=seed, time_limit=_LIMIT, prefer=prefer, on_design=stop_when_reached)
    start = time.perf_counter()
    found = psynth.search(spec, options).workspace
    return Timing(time.perf_counter() - start, found.area) if found and found.area <= area else Timing(_LIMIT)


def slider_gates(settings: Settings) -> None:
    load_kernel()
    title = f"Time to an area with --prefer area, in at most {_LIMIT} s, over {SEEDS} seeds"
    heading(title, "gate", "area", "median", "reached by")
    for name, spec, area in _targets():
        runs = [_time_to(spec, area, seed) for seed in range(SEEDS)]
        row(name, area, middle(runs), sum(run.value is not None for run in runs))


def _is_empty(task: Any) -> tuple[bool, float]:
    task.warm_up()
    start = time.perf_counter()
    return task.run().empty, time.perf_counter() - start


def _refuting(task: Any, limit: float) -> Timing:
    """Without the time to load its solver."""
    if not (answer := timed(limit, _is_empty, task).value):
        return Timing(limit)
    assert answer[0], f"{task} finds a design"
    return Timing(answer[1], True)


def dense_solver(settings: Settings) -> None:
    load_kernel()
    heading("Time to show a box empty, on one core", "box", "dense", "Glucose", "ratio", "Z3", "ratio")
    for name, box in EMPTY_BOXES:
        spec: SearchSpec = shipped(name)
        tasks = SolveDensely(spec, box, 0), SolveBox(spec, box, Request(FIRST_SOLVER)), SolveBoxless(spec, box)
        ours, *others = (_refuting(task, 15 * settings.patience) for task in tasks)
        row(f"{name} {box}", ours, *(cell for other in others for cell in (other, ratio(other, ours))))
