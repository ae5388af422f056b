"""Gates and state machines that need sliders: how small they get, and how fast their boxes are settled."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import psynth
from benchmarks.harness import Settings, Timing, heading, ratio, row, shipped, timed
from benchmarks.races import Target, race
from psynth.kernels import Kernel
from psynth.model.geometry import Box
from psynth.model.specs import SearchSpec, Spec
from psynth.solvers.interface import Request
from psynth.synth.methods.box_tasks import SolveBox, SolveDensely
from psynth.synth.methods.boxless_task import SolveBoxless
from psynth.synth.tuning import FIRST_SOLVER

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


_DETECTOR = {"inputs": ["X"], "outputs": ["Z"], "states": ["none", "one", "ten"], "table": _SEES_101}
# Each with an area near the least that is known.
HARD_GATES: list[tuple[str, Callable[[], Spec], int]] = [
    ("count to 4, enabled", partial(psynth.controlled_counter, 4, "enable"), 315),
    ("count to 3, up and down", partial(psynth.controlled_counter, 3, "up-down"), 323),
    ("see 101", partial(psynth.parse_spec, _DETECTOR), 234),
    ("compare two bits", partial(psynth.parse_expressions, "L = ~A & B", "E = ~(A ^ B)", "G = A & ~B"), 133),
    ("full adder", partial(psynth.parse_expressions, "S = A ^ B ^ C", "K = A & B | A & C | B & C"), 176),
    ("`toffoli`, with its keys", partial(shipped, "toffoli"), 170),
]


def slider_gates(settings: Settings) -> None:
    targets = [
        Target(name, spec(), area, {"prefer": "cycles" if "sliders" in spec().stated else "area"})
        for name, spec, area in HARD_GATES
    ]
    race("Time to an area with --prefer area", targets, settings)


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
    Kernel.DENSE_SOLVER.load()
    heading("Time to show a box empty, on one core", "box", "dense", "Glucose", "ratio", "Z3", "ratio")
    for name, box in EMPTY_BOXES:
        spec: SearchSpec = shipped(name)
        tasks = SolveDensely(spec, box, 0), SolveBox(spec, box, Request(FIRST_SOLVER)), SolveBoxless(spec, box)
        ours, *others = (_refuting(task, 15 * settings.patience) for task in tasks)
        row(f"{name} {box}", ours, *(cell for other in others for cell in (other, ratio(other, ours))))
