"""What runs on a Dask worker: one local pool for the whole search, and the turns that tasks take in it.

Dask can neither pause a task nor stop one that has begun. So a Dask task is only a *turn*: while the client holds
its future, a process of the worker's pool runs, and when the client lets go, that process is paused. The pool
itself lasts while the client holds the future of `open_host`, so it ends with the search, however that ends.
"""

import hashlib
import threading
from collections import Counter
from collections.abc import Callable, Set
from contextlib import closing, suppress
from functools import cache
from pathlib import Path

from psynth.model.errors import EngineError, InputError
from psynth.workers.pool import LocalPool, Report, Task

_WATCH_SECONDS = 0.05

_hosts: dict[str, "_Host"] = {}


def _while_held() -> Callable[[], bool]:
    """A test of whether anybody still wants the Dask task that is running."""
    from distributed import get_worker

    worker = get_worker()
    key, wanted = worker.get_current_task(), ("executing", "long-running", "resumed", "memory")
    return lambda: getattr(worker.state.tasks.get(key), "state", None) in wanted


@cache
def code_fingerprint() -> str:
    """A hash of the package's source. A worker with other code might give a task another meaning."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256("".join(path.read_text(encoding="utf-8") for path in sources).encode()).hexdigest()


def open_host(name: str, fingerprint: str, topic: str) -> str:
    """The client hears under the `topic` when this worker begins to compile a kernel, and when it has done."""
    from distributed import get_worker

    if fingerprint != code_fingerprint():
        raise InputError("a worker runs another version of psynth; install the same one everywhere")
    host = _hosts[name] = _Host()
    worker = get_worker()

    def tell(is_compiling: bool) -> None:
        worker.log_event(topic, [worker.address, is_compiling])

    threading.Thread(target=host.collect, args=(name, _while_held(), tell), daemon=True).start()
    return name


def take_turn(ticket: int, task: Task, keep: Set[int], name: str) -> Report:
    """Start or resume a task, and end those paused here that are not in `keep`."""
    return _hosts[name].run(ticket, task, keep, _while_held())


class _Host:
    def __init__(self) -> None:
        self._pool = LocalPool(1)
        self._changed = threading.Condition()
        self._started: set[int] = set()
        self._reports: dict[int, Report] = {}
        # A task's next turn may begin before its last has noticed that it is over.
        self._turns: Counter[int] = Counter()
        self._open = True

    def collect(self, name: str, is_held: Callable[[], bool], tell: Callable[[bool], None]) -> None:
        told = False
        with closing(self._pool):
            with suppress(EngineError):
                while is_held():
                    for ticket, report in self._pool.reports(4 * _WATCH_SECONDS):
                        with self._changed:
                            self._reports[ticket] = report
                            self._changed.notify_all()
                    if self._pool.is_compiling != told:
                        tell(told := not told)
            with self._changed:
                self._open = False
                del _hosts[name]

    def run(self, ticket: int, task: Task, keep: Set[int], is_held: Callable[[], bool]) -> Report:
        with self._changed:
            for old in [old for old in self._started - keep if not self._turns[old]]:
                self._pool.cancel(old)
                self._started.remove(old)
                self._reports.pop(old, None)
            if ticket in self._started:
                self._pool.resume(ticket)
            else:
                self._pool.start(ticket, task)
                self._started.add(ticket)
            self._turns[ticket] += 1
            while self._open and ticket not in self._reports and is_held():
                self._changed.wait(_WATCH_SECONDS)
            self._turns[ticket] -= 1
            if not self._open:
                raise EngineError("the process that runs the solvers has died")
            if not self._turns[ticket]:
                self._pool.pause(ticket)
            return self._reports.get(ticket)
