"""Running tasks in other processes, so that any of them can be paused or stopped at once.

The bundled solvers cannot be interrupted from Python, and hold the interpreter's lock while they run.
"""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Protocol

from psynth.model.errors import EngineError, InputError
from psynth.timing import begin_compiling, end_compiling

# What became of a task: its outcome, an InputError or an EngineError. None means that its process was lost.
Report = Any

COMPILING = -1  # in place of a ticket: the report is whether the server now compiles a kernel

_SECONDS_TO_END, _SECONDS_BETWEEN_SIGNALS = 5.0, 0.2


class Task(Protocol):
    """Plain data, so that any process on any machine can run it."""

    def run(self) -> object:
        """The outcome, which is neither None nor an exception."""

    def warm_up(self) -> None:
        """Load or compile every kernel that it needs, so that processes forked from this one start with it."""


class Pool(Protocol):
    @property
    def slots(self) -> int:
        """How many tasks can run at once. A cluster may have none for a while."""

    @property
    def pauses(self) -> bool:
        """Whether `resume` is sure to go on from where `pause` stopped, and not start the task again."""

    def start(self, ticket: int, task: Task) -> None: ...

    def pause(self, ticket: int) -> None: ...

    def resume(self, ticket: int) -> None: ...

    def cancel(self, ticket: int) -> None: ...

    def reports(self, timeout: float) -> Iterator[tuple[int, Report]]:
        """The tasks that have ended, after waiting up to `timeout` seconds for the first."""

    def close(self) -> None: ...


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalPool:
    """Talks to a fork server (forkserver.py). A fresh interpreter is safe to fork, and the caller may not be."""

    pauses = True

    def __init__(self, slots: int) -> None:
        if not hasattr(os, "fork"):
            raise InputError("searches need Linux or macOS; on Windows, run psynth under WSL")
        self.slots, self.is_compiling = slots, False
        ours, theirs = socket.socketpair()
        with theirs:
            # Its own session keeps the terminal's Ctrl-C away from it: this process decides what stops.
            self._server = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, str(Path(__file__).parents[2]), str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                start_new_session=True,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            )
        self._link = Connection(ours.detach())
        # Sending from a thread keeps us reading, so a large task and a large report cannot block each other.
        self._sender = ThreadPoolExecutor(1)

    def _send(self, *message: object) -> None:
        self._sender.submit(self._link.send, message)

    def start(self, ticket: int, task: Task) -> None:
        self._send("start", ticket, task)

    def pause(self, ticket: int) -> None:
        self._send("pause", ticket)

    def resume(self, ticket: int) -> None:
        self._send("resume", ticket)

    def cancel(self, ticket: int) -> None:
        self._send("cancel", ticket)

    def reports(self, timeout: float) -> Iterator[tuple[int, Report]]:
        try:
            while self._link.poll(timeout):
                ticket, report = self._link.recv()
                if ticket == COMPILING:
                    self._set_compiling(report)
                else:
                    yield ticket, report
                timeout = 0
        except (EOFError, OSError):
            raise EngineError("the process that runs the solvers has died") from None

    def _set_compiling(self, is_compiling: bool) -> None:
        if is_compiling != self.is_compiling:
            self.is_compiling = is_compiling
            (begin_compiling if is_compiling else end_compiling)()

    def close(self) -> None:
        """Python can miss a signal that comes just as it begins to wait. So the server is told again, then killed."""
        self._set_compiling(False)
        deadline = time.monotonic() + _SECONDS_TO_END
        while self._server.returncode is None:
            with suppress(KeyboardInterrupt, subprocess.TimeoutExpired):
                self._server.send_signal(signal.SIGTERM if time.monotonic() < deadline else signal.SIGKILL)
                self._server.wait(_SECONDS_BETWEEN_SIGNALS)
        self._sender.shutdown(cancel_futures=True)
        self._link.close()


# The server must import this very copy of psynth, however the caller came to find it.
_BOOT = """\
import sys
if sys.argv[1] not in sys.path:
    sys.path.insert(0, sys.argv[1])
from psynth.workers.forkserver import serve
serve(int(sys.argv[2]))
"""
