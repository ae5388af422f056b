"""Timing in a process of its own, and Markdown tables."""

import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import psynth
from psynth.model.specs import SearchSpec
from psynth.proofs.kinds import searchable

ROOT = Path(__file__).parent.parent


@dataclass(frozen=True)
class Settings:
    seeds: int
    patience: float  # scales the long time limits
    tumbletiles: Path | None
    hdl_benchmarks: Path | None
    baseline: Path | None
    fiction: Path | None
    maps: Path | None
    tilt_planner: Path | None
    instances: Path | None


class Timing(NamedTuple):
    """A run that was cut off has no value, and counts as taking its limit."""

    seconds: float
    value: Any = None
    megabytes: float = 0.0

    def __str__(self) -> str:
        return f"{'≥ ' * (self.value is None)}{self.seconds:.3g} s"


def shipped(name: str) -> SearchSpec:
    return searchable(psynth.load_spec(ROOT / "specs" / f"{name}.toml"))


def _child(pipe: Connection, work: Callable[..., Any], arguments: Sequence[Any]) -> None:
    pipe.send("started")
    start = time.perf_counter()
    value = work(*arguments)
    pipe.send(Timing(time.perf_counter() - start, value, _peak_megabytes()))


def _peak_megabytes() -> float:
    """Linux's getrusage carries the parent's peak over into a new process, so there /proc is asked."""
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def timed(limit: float, work: Callable[..., Any], *arguments: Any) -> Timing:
    """Run in a fresh process. Its start and imports are not timed, but they do count toward its memory."""
    ours, theirs = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("spawn").Process(target=_child, args=(theirs, work, arguments))
    process.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(limit) else Timing(limit)
    finally:
        process.kill()
        process.join()


def python_in(checkout: Path, *arguments: str) -> bytes:
    """What Python prints, with that checkout's psynth."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPATH": str(checkout.absolute())}
        return subprocess.check_output([sys.executable, "-P", *arguments], cwd=folder, env=environment)


def middle(timings: Iterable[Timing]) -> Timing:
    """The run with the median time; of two, the slower."""
    ordered = sorted(timings, key=lambda timing: timing.seconds)
    return ordered[len(ordered) // 2]


def ratio(baseline: Timing, ours: Timing) -> str:
    return f"{'≥ ' * (baseline.value is None)}{baseline.seconds / ours.seconds:,.1f}×"


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
