"""A pool on a Dask cluster.

Dask cannot stop a task that has begun. So each worker runs its task in a local pool of one, and ends
that process as soon as nobody holds the task's future: when it is cancelled, or when the client is gone.
"""

import queue
import time
import uuid
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from typing import Any

from psynth import encodings
from psynth.model.errors import EngineError, InputError, import_extra
from psynth.synth.pool import LocalPool, Report
from psynth.synth.tasks import Task

_CONNECT_SECONDS = 10.0
_WATCH_SECONDS = 0.2


def run_on_worker(task: Task, encoding: int) -> Report:
    from distributed import get_worker

    if encoding != encodings.VERSION:
        return InputError("a worker runs another version of psynth; install the same one everywhere")
    worker = get_worker()
    key = worker.get_current_task()
    with closing(LocalPool(1)) as pool:
        pool.start(0, task)
        while getattr(worker.state.tasks.get(key), "state", None) in ("executing", "long-running", "resumed"):
            for _, report in pool.reports(_WATCH_SECONDS):
                return report
    return None


class ClusterPool:
    pauses = False

    def __init__(self, address: str, most_slots: int | None, seconds: float) -> None:
        distributed = import_extra("distributed", "cluster")
        try:
            self._client = distributed.Client(
                address, timeout=max(1.0, min(seconds, _CONNECT_SECONDS)), set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler {address}: no Dask scheduler answers there ({error})") from None
        self._most_slots = most_slots
        self._slots, self._counted_at = 1, 0.0
        self._tasks: dict[int, Task] = {}
        self._futures: dict[int, Any] = {}
        self._done: queue.Queue[tuple[int, Any]] = queue.Queue()

    @property
    def slots(self) -> int:
        """The workers' threads, counted again each second, since workers come and go."""
        if time.monotonic() > self._counted_at + 1:
            if self._client.status != "running":
                raise EngineError("the connection to the Dask scheduler was lost")
            with suppress(OSError):
                self._slots = max(1, sum(self._client.nthreads().values()))
            self._counted_at = time.monotonic()
        return min(self._slots, self._most_slots or self._slots)

    def start(self, ticket: int, task: Task) -> None:
        self._tasks[ticket] = task
        self.resume(ticket)

    def resume(self, ticket: int) -> None:
        # Wrapped in a partial, the task is opaque to Dask, which would otherwise take its tuples apart.
        work = partial(run_on_worker, self._tasks[ticket], encodings.VERSION)
        future = self._futures[ticket] = self._client.submit(work, key=f"psynth-{uuid.uuid4().hex}")
        future.add_done_callback(lambda done: self._done.put((ticket, done)))

    def pause(self, ticket: int) -> None:
        if (future := self._futures.pop(ticket, None)) is not None:
            future.cancel()

    def cancel(self, ticket: int) -> None:
        self.pause(ticket)
        del self._tasks[ticket]

    def reports(self, timeout: float) -> Iterator[tuple[int, Report]]:
        with suppress(queue.Empty):
            while True:
                ticket, future = self._done.get(timeout=timeout)
                timeout = 0
                if self._futures.get(ticket) is future:
                    del self._futures[ticket], self._tasks[ticket]
                    yield ticket, _report_of(future)

    def close(self) -> None:
        self._client.close()


def _report_of(future: Any) -> Report:
    """Whatever went wrong on a worker, the task counts as lost, and never as an answer."""
    try:
        return future.result(timeout=_CONNECT_SECONDS)
    except ImportError as error:
        return InputError(f"a worker cannot run psynth ({error}); install it on every worker")
    except Exception:
        return None
