"""One timed search with some changes made to it, in a process of its own."""

import multiprocessing
import os
import time
from collections.abc import Callable, Sequence
from multiprocessing.connection import Connection
from typing import Any, Literal, NamedTuple
from unittest.mock import patch

import psynth
from psynth.model.specs import Spec
from psynth.synth.options import Progress
from psynth.workers import forkserver, pool

Change = Callable[[], object]  # it is never undone
# What a run is timed to: a final status, which is `optimal` or `impossible`; a small area; or a high lower bound.
Aim = Literal["final", "area", "bound"]
# The seconds at which a run's figure fell, each with the new figure. The lower is the better.
Course = list[tuple[float, float]]

_FORK = multiprocessing.get_context("fork")


class Run(NamedTuple):
    spec: Spec
    aim: Aim
    options: dict[str, Any]
    changes: Sequence[Change]


class _ForkedServer:
    """In place of the pool's fresh interpreter, so that tasks see the changes and start with the kernels loaded."""

    returncode: int | None = None

    def __init__(self, command: list[str], **_: object) -> None:
        self._pid = os.fork()
        if not self._pid:
            forkserver.serve(int(command[-1]))

    def send_signal(self, signal: int) -> None:
        os.kill(self._pid, signal)

    def wait(self, seconds: float) -> None:
        self.returncode = os.waitpid(self._pid, 0)[1]


def start(run: Run) -> Connection:
    """Its course comes through the connection."""
    ours, theirs = _FORK.Pipe(duplex=False)
    _FORK.Process(target=lambda: theirs.send(_course(run))).start()
    theirs.close()
    return ours


def _course(run: Run) -> Course:
    patch.object(pool.subprocess, "Popen", _ForkedServer).start()
    for change in run.changes:
        change()
    course: Course = []

    def note(progress: Progress) -> None:
        figure = {"area": progress.best and progress.best.area, "bound": -progress.lower_bound}.get(run.aim)
        if figure and (not course or figure < course[-1][1]):
            course.append((time.perf_counter() - started, figure))

    started = time.perf_counter()
    result = psynth.search(run.spec, psynth.Options(progress=note, **run.options))
    if run.aim == "final" and result.status in ("optimal", "impossible"):
        return [(time.perf_counter() - started, 0)]
    return course
