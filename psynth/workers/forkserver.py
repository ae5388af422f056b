"""The process behind LocalPool. It forks a child for each task, and takes them all with it when it ends.

It ends when its link closes, which also happens when the search is killed outright.
"""

import ctypes
import gc
import os
import shutil
import signal
import sys
import tempfile
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import NamedTuple, NoReturn

from psynth.model.errors import EngineError, InputError
from psynth.timing import before_compiling
from psynth.workers.pool import COMPILING, Report, Task

_PR_SET_PDEATHSIG = 1


class _Child(NamedTuple):
    pid: int
    pipe: Connection


def serve(descriptor: int) -> None:
    link = Connection(descriptor)
    children: dict[int, _Child] = {}
    # Killed children cannot tidy up, so their temporary files go in a folder that we remove.
    scratch = tempfile.tempdir = tempfile.mkdtemp(prefix="psynth-")

    def end(*_: object) -> NoReturn:
        """Kill the children, and exit.

        As a signal handler this must not merely raise: an exception is lost if a finalizer is running.
        """
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        for child in children.values():
            _kill(child)
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)

    signal.signal(signal.SIGTERM, end)
    try:
        while True:
            _serve_once(link, children)
    except Exception as error:
        if not isinstance(error, EOFError | ConnectionError):
            traceback.print_exc()
        end()


def _serve_once(link: Connection, children: dict[int, _Child]) -> None:
    ready = wait([link, *(child.pipe for child in children.values())])
    if link in ready:
        command, ticket, *rest = link.recv()
        if command == "start":
            _warm_up(rest[0], link)
            # Hold SIGTERM until the child is on the list of those to kill.
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
            children[ticket] = _fork(rest[0], link)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])
        elif command == "cancel" and ticket in children:
            _kill(children[ticket])
            children.pop(ticket).pipe.close()
        elif ticket in children:
            _signal(children[ticket], signal.SIGSTOP if command == "pause" else signal.SIGCONT)
        return
    ticket, child = next(item for item in children.items() if item[1].pipe in ready)
    _signal(child, signal.SIGCONT)  # it may have been paused halfway through its report
    try:
        report: Report = child.pipe.recv()
    except (EOFError, OSError):
        report = None
    _kill(child)
    children.pop(ticket).pipe.close()
    link.send((ticket, report))


def _warm_up(task: Task, link: Connection) -> None:
    """Load a task's kernels here, so that all later children start with it, even if the cache cannot be written.

    No task can start or report meanwhile. So a search cannot end and lose a kernel that is half compiled.
    """
    has_compiled = False

    def announce() -> None:
        nonlocal has_compiled
        if not has_compiled:
            link.send((COMPILING, has_compiled := True))

    # What fails here fails again in the child, which reports it.
    with suppress(Exception), before_compiling(announce):
        task.warm_up()
    if has_compiled:
        link.send((COMPILING, False))


def _fork(task: Task, link: Connection) -> _Child:
    ours, theirs = Pipe(duplex=False)
    if pid := os.fork():
        with suppress(OSError):
            os.setpgid(pid, pid)
        theirs.close()
        return _Child(pid, ours)
    try:
        os.setpgid(0, 0)  # a group of its own, which takes in an external solver too
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])
        link.close()
        # A formula is a great many small tuples, and it is wasted time to look among them for cycles.
        gc.set_threshold(1_000_000)
        _die_with_parent()
        theirs.send(_attempt(task))
    finally:
        os._exit(0)


def _die_with_parent() -> None:
    """Tie this process's life to the server's. On Linux, end even if the server is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _attempt(task: Task) -> Report:
    try:
        return task.run()
    except (InputError, EngineError) as error:
        return error
    except MemoryError:
        return None
    except Exception:
        return EngineError(f"a task failed, which is a bug:\n{traceback.format_exc()}")


def _signal(child: _Child, number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, number)


def _kill(child: _Child) -> None:
    _signal(child, signal.SIGKILL)
    with suppress(ChildProcessError):
        os.waitpid(child.pid, 0)
