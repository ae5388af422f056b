"""The search without each of its methods and special rules, on the specs that each is meant for."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import partial
from math import inf
from statistics import geometric_mean
from typing import NamedTuple
from unittest.mock import patch

import psynth
from benchmarks.harness import Settings, heading, row, shipped
from psynth.encodings import boxless
from psynth.formats.kinds.counter import MAX_PIECES
from psynth.model.specs import Spec
from psynth.solvers.dense import solver as dense
from psynth.synth import tuning
from psynth.synth.annealing import counters as counter_annealing
from psynth.synth.annealing import crowds
from psynth.synth.annealing import gates as gate_annealing
from psynth.synth.methods.bound import Bound
from psynth.synth.methods.census import EveryPicture
from psynth.synth.methods.crowding import Crowds
from psynth.synth.methods.descent import Descent
from psynth.synth.methods.gate_annealing import GateAnnealing
from psynth.synth.methods.strips import Strips
from psynth.synth.methods.verdict import Verdict
from psynth.synth.methods.windows import Windows

Change = Callable[[], AbstractContextManager[object]]


def _without(method: type) -> Change:
    return partial(patch.object, method, "is_ready", lambda self: False)


def _tuned(**values: object) -> Change:
    """Only for numbers that the policy reads: a task runs in another process."""

    @contextmanager
    def changed() -> Iterator[None]:
        with ExitStack() as stack:
            for name, value in values.items():
                stack.enter_context(patch.object(tuning, name, value))
            yield

    return changed


CHANGES: dict[str, Change] = {
    "nothing": nullcontext,
    "any box": _without(Verdict),
    "strips": _without(Strips),
    "descent": _without(Descent),
    "windows": _without(Windows),
    "annealing": _without(GateAnnealing),
    "lower bound": _without(Bound),
    "census": _without(EveryPicture),
    "crowds": partial(patch.object, Crowds, "suits", lambda self, target: False),
    "restricted formulas": partial(patch.object, boxless, "restrictions", lambda spec: []),
    "the dense solver on boxes": _tuned(DENSE_AFTER=inf),
    "climbing the strips": _tuned(CLIMBING_FOR=0),
    "the descent's lead": _tuned(DESCENT_SHARE=1.0),
    "narrowing": _tuned(ROWS_TO_NARROW=inf),
    "near heights first": _tuned(OTHER_HEIGHT_WEIGHT=1.0),
    "waiting to be stuck": _tuned(FEW_SLIDES=0),
    "the second solver": _tuned(FILL_IDLE_SLOTS_AFTER=inf),
    "the second seed": _tuned(SECOND_SEED_AFTER=inf),
    "annealing's wait": _tuned(ANNEALING_AFTER=0),
    "annealing's head start": _tuned(HEAD_START=0),
    "going straight": _tuned(NEAR_BOUND=inf, WITHIN_REACH=0),
}


class Trial(NamedTuple):
    """Specs, a time limit, and the changes that bear on them."""

    title: str
    specs: Sequence[str]
    limit: float
    changes: Sequence[str]
    is_first_enough: bool = False


TRIALS = {
    "classes": Trial(
        "No slider",
        ("and3", "and-xor", "majority", "exactly-one", "transpose3"),
        20,
        ("any box", "strips", "descent", "climbing the strips", "the descent's lead", "narrowing"),
    ),
    "small": Trial(
        "Small, with sliders",
        ("fanout2", "half-adder", "fanout3"),
        60,
        ("near heights first", "waiting to be stuck", "the second solver", "annealing's wait"),
    ),
    "hard": Trial(
        "Out of reach",
        ("toffoli", "flip-flop", "xor3", "fanout4"),
        30,
        ("windows", "restricted formulas", "the dense solver on boxes", "annealing", "lower bound"),
    ),
    "first": Trial(
        "To a first design", ("toffoli", "toggle", "xor3-one-cycle"), 40, ("the second seed",), is_first_enough=True
    ),
    "counters": Trial(
        "A counter by SAT", ("counter-one-particle",), 60, ("descent", "annealing's head start", "going straight")
    ),
    "crowded": Trial(
        "Counters with any pieces", ("binary 8", "binary 12", "gray 16", "unary 8"), 15, ("crowds", "census")
    ),
}


def _spec(name: str) -> Spec:
    if " " in name:
        readout, period = name.split()
        any_number = [0, MAX_PIECES]
        keys = {"period": int(period), "readout": readout, "particles": any_number, "sliders": any_number}
        return psynth.parse_spec({"kind": "counter", **keys})
    return shipped(name)


def _cell(spec: Spec, limit: float, seeds: int, is_first_enough: bool) -> str:
    """Geometric means: of the seconds if every run ends by itself, and otherwise of the area and the bound."""
    results, seconds = [], []
    for seed in range(seeds):
        started = time.perf_counter()
        results.append(
            (psynth.prove if is_first_enough else psynth.search)(
                spec, psynth.Options(jobs=2, seed=seed, time_limit=limit)
            )
        )
        seconds.append(time.perf_counter() - started)
    if all(result.workspace and (is_first_enough or result.status == "optimal") for result in results):
        return f"{geometric_mean(seconds):.1f} s"
    if missed := sum(result.workspace is None for result in results):
        return f"{missed} of {seeds} find none"
    area = geometric_mean(result.workspace.area for result in results if result.workspace)
    return f"{area:.0f} ≥ {geometric_mean(result.lower_bound or 1 for result in results):.0f}"


def ablation(settings: Settings, trials: Sequence[Trial] = tuple(TRIALS.values())) -> None:
    gate_annealing.load_kernel()
    counter_annealing.load_kernel()
    crowds.load_kernel()
    dense.load_kernel()
    for trial in trials:
        limit = trial.limit * settings.patience
        heading(f"{trial.title}, in at most {limit:g} s", "without", *trial.specs)
        for change in ("nothing", *trial.changes):
            with CHANGES[change]():
                row(change, *(_cell(_spec(name), limit, settings.seeds, trial.is_first_enough) for name in trial.specs))
