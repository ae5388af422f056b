"""The trials: specs, what a run is timed to, and the changes that bear on them."""

from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import psynth
from benchmarks.ablation.runs import Aim, Change
from benchmarks.harness import shipped
from benchmarks.sliders import HARD_GATES
from psynth.builders.counters.division import Division
from psynth.encodings import boxless
from psynth.kernels import Kernel
from psynth.model.specs import GateSpec, Spec
from psynth.synth.annealing.gadgets.symmetries import no_symmetry
from psynth.synth.kinds.gate import GateTactics
from psynth.synth.methods import gadget_annealing, settling
from psynth.synth.methods.any_box import AnyBox
from psynth.synth.methods.bound import Bound
from psynth.synth.methods.boxes import Boxes
from psynth.synth.methods.census import TakingCensus
from psynth.synth.methods.counter_annealing import CounterAnnealing
from psynth.synth.methods.crowds import Crowds
from psynth.synth.methods.descent import Descent
from psynth.synth.methods.lns import NeighbourhoodSearch
from psynth.synth.methods.strips import Strips
from psynth.synth.policy.counters import Solvers


class Trial(NamedTuple):
    """Each run has `limit` seconds on `jobs` cores, and all the runs together have `minutes`."""

    title: str
    specs: Mapping[str, Callable[[], Spec]]
    aim: Aim
    limit: float
    jobs: int
    minutes: float
    changes: Mapping[str, Change]
    options: Mapping[str, Any] = {}


def load_kernels() -> None:
    """And the modules that a search imports late, so that no run is charged for either."""
    for kernel in Kernel:
        if not kernel.value.startswith("planning"):
            kernel.load()
    for module in ("solvers.smt", "synth.choosing.auto", "synth.choosing.counters", "synth.choosing.gadgets"):
        import_module(f"psynth.{module}")


def _patched(owner: object, **values: object) -> Change:
    assert all(hasattr(owner, name) for name in values)

    def change() -> None:
        for name, value in values.items():
            setattr(owner, name, value)

    return change


def _without(method: type) -> Change:
    return _patched(method, is_ready=lambda self: False)


def _shipped(*names: str) -> dict[str, Callable[[], Spec]]:
    return {name: partial(shipped, name) for name in names}


def _with_keys(name: str, **keys: object) -> Spec:
    return psynth.parse_spec(shipped(name).document | keys)


def _counters(*names: str) -> dict[str, Callable[[], Spec]]:
    keys = ({"kind": "counter", "readout": readout, "period": int(period)} for readout, period in map(str.split, names))
    return {name: partial(psynth.parse_spec, each) for name, each in zip(names, keys)}


def _ring_machine(states: int) -> Spec:
    """It steps round its states on each 1 and shows their parity, so that every second state is equivalent."""
    rows = [f"s{n} {x} | s{(n + x) % states} {n % 2 & x}" for n in range(states) for x in (0, 1)]
    keys = {"inputs": ["X"], "outputs": ["Z"], "states": [f"s{n}" for n in range(states)], "sliders": 2}
    return psynth.parse_spec(keys | {"table": "\n".join(["state X | next Z", *rows])})


_NO_DENSE_SOLVER = _patched(settling.Settling, _dense_jobs=lambda self, weights: {})
_NO_SECOND_SOLVER = _patched(settling.Settling, _second_jobs=lambda self, leaves, spent: [])
_HARD_BOXES = ("flip-flop 9x8", "flip-flop 10x7", "flip-flop 11x7", "counter-one-particle 11x8")

TRIALS = (
    Trial(
        "gates with no slider",
        _shipped("and3", "and-xor", "majority", "exactly-one", "multiplexer", "and-or", "all-equal"),
        aim="final",
        limit=8,
        jobs=2,
        minutes=7,
        changes={"strips": _without(Strips), "descent": _without(Descent)},
    ),
    Trial(
        "small gates and machines with a slider",
        _shipped("fanout2", "latch", "half-adder", "fanout3"),
        aim="final",
        limit=12,
        jobs=2,
        minutes=7,
        changes={"boxes": _without(Boxes), "dense solver": _NO_DENSE_SOLVER},
    ),
    Trial(
        "one hard box",
        {case: partial(_with_keys, case.split()[0], size=case.split()[1]) for case in _HARD_BOXES},
        aim="final",
        limit=25,
        jobs=2,
        minutes=6,
        changes={"second solver": _NO_SECOND_SOLVER},
    ),
    Trial(
        "gates that no box holds",
        {name: partial(_with_keys, name, sliders=0, cycles=1) for name in ("half-adder", "fanout2", "xor3")},
        aim="final",
        limit=8,
        jobs=1,
        minutes=1,
        changes={"any box": _without(AnyBox)},
        options={"lemma": False},
    ),
    Trial(
        "hard gates and machines",
        {name: spec for name, spec, _ in HARD_GATES[:4]},
        aim="area",
        limit=10,
        jobs=2,
        minutes=12,
        changes={
            "large-neighbourhood search": _without(NeighbourhoodSearch),
            "restricted formulas": _patched(boxless, restrictions=lambda spec: []),
            "compiler": _patched(GateTactics, constructed=lambda self, seconds, seed: None),
        },
        options={"auto": True, "prefer": "area"},
    ),
    Trial(
        "hard gates, for their bound",
        _shipped("toffoli", "fanout4", "flip-flop"),
        aim="bound",
        limit=10,
        jobs=2,
        minutes=4,
        changes={"lower bound": _without(Bound)},
    ),
    Trial(
        "machines with equivalent states",
        {f"{states} states": partial(_ring_machine, states) for states in (4, 6)},
        aim="area",
        limit=5,
        jobs=1,
        minutes=2,
        changes={"merged states": _patched(GateSpec, with_merged_states=lambda self: self)},
    ),
    Trial(
        "counters",
        _counters("binary 8", "binary 10", "binary 16", "binary 23", "gray 12", "pulse 60", "pulse 100", "pulse 360"),
        aim="area",
        limit=4,
        jobs=1,
        minutes=3,
        changes={
            "closed forms": _patched(Division, parts=lambda self, runs: None),
            "annealing": _without(CounterAnnealing),
        },
        options={"auto": True},
    ),
    Trial(
        "counters that fit in 70 cells",
        _counters("binary 8", "binary 10", "pulse 60", "pulse 100"),
        aim="area",
        limit=6,
        jobs=1,
        minutes=5,
        changes={"crowds": _patched(Crowds, suits=lambda self, target: False)},
        options={"auto": True, "solver": "anneal"},
    ),
    Trial(
        "small counters",
        _counters("pulse 6", "pulse 10", "pulse 15", "binary 7", "gray 7"),
        aim="final",
        limit=8,
        jobs=2,
        minutes=1.5,
        changes={"census": _without(TakingCensus)},
        options={"auto": True},
    ),
    Trial(
        "counters of one particle",
        {f"period {n}": partial(_with_keys, "counter-one-particle", period=n) for n in (3, 4, 5)},
        aim="final",
        limit=8,
        jobs=2,
        minutes=2,
        changes={"SAT and Z3": _without(Solvers)},
    ),
    Trial(
        "gadgets",
        _shipped("1-toggle", "parallel-2-toggle", "crossing-2-toggle"),
        aim="area",
        limit=6,
        jobs=1,
        minutes=7,
        changes={
            "annealing": _without(gadget_annealing.GadgetAnnealing),
            "symmetries": _patched(gadget_annealing, groups_for=lambda spec: [no_symmetry(spec)]),
        },
    ),
    Trial(
        "gadgets with no state",
        _shipped("diode", "one-way-crossing"),
        aim="final",
        limit=5,
        jobs=1,
        minutes=0.5,
        changes={"boxes": _without(Boxes)},
    ),
)
