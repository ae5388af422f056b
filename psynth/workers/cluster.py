"""A pool on a Dask cluster. It seats each task on a worker itself, so that a paused one can go on where it was."""

import queue
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from psynth.model.errors import EngineError, InputError, import_extra
from psynth.timing import begin_compiling, end_compiling
from psynth.workers.cluster_host import code_fingerprint, open_host, take_turn
from psynth.workers.pool import Report, Task

_CONNECT_SECONDS = 10.0
_COUNT_EVERY_SECONDS = 0.5


@dataclass
class _Seat:
    task: Task
    worker: str | None = None  # where its process is, running or paused
    turn: Any = None  # a future, while it runs
    paused: bool = False


class ClusterPool:
    def __init__(self, address: str, most_slots: int | None, seconds: float) -> None:
        distributed = import_extra("distributed", "cluster")
        try:
            self._client = distributed.Client(
                address, timeout=max(1.0, min(seconds, _CONNECT_SECONDS)), set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler {address}: no Dask scheduler answers there ({error})") from None
        self._most_slots = most_slots
        self._threads: dict[str, int] = {}
        self._counted_at = 0.0
        self._hosts: dict[str, Any] = {}
        self._seats: dict[int, _Seat] = {}
        self._done: queue.Queue[tuple[int, Any]] = queue.Queue()
        self._topic = f"psynth-{uuid.uuid4().hex}"
        self._news: queue.SimpleQueue[tuple[str, bool]] = queue.SimpleQueue()
        self._compiling: set[str] = set()  # the workers that do
        self._client.subscribe_topic(self._topic, lambda event: self._news.put(event[1]))
        # A cluster that scales with demand starts a worker only when some task waits for one.
        self._demand = self._client.submit(int, pure=False)

    @property
    def slots(self) -> int:
        """The workers' threads, counted again and again, since workers come and go."""
        if time.monotonic() > self._counted_at + _COUNT_EVERY_SECONDS:
            if self._client.status != "running":
                raise EngineError("the connection to the Dask scheduler was lost")
            with suppress(OSError):
                self._threads = self._client.nthreads()
            self._counted_at = time.monotonic()
            for worker in self._hosts.keys() - self._threads.keys():
                self._forget(worker)
        threads = sum(self._threads.values())
        return min(threads, self._most_slots or threads)

    @property
    def pauses(self) -> bool:
        """Whether a paused task is sure to go on.

        Among several workers, a task whose own is busy starts again on another.
        """
        return len(self._threads) == 1

    def start(self, ticket: int, task: Task) -> None:
        self._seats[ticket] = _Seat(task)

    def resume(self, ticket: int) -> None:
        self._seats[ticket].paused = False

    def pause(self, ticket: int) -> None:
        self._seats[ticket].paused = True
        self._end_turn(self._seats[ticket])

    def cancel(self, ticket: int) -> None:
        self._end_turn(self._seats.pop(ticket))

    def reports(self, timeout: float) -> Iterator[tuple[int, Report]]:
        self._seat_the_waiting()
        while not self._news.empty():
            self._set_compiling(*self._news.get())
        with suppress(queue.Empty):
            while True:
                ticket, turn = self._done.get(timeout=timeout)
                timeout = 0
                if ticket in self._seats and self._seats[ticket].turn is turn:
                    yield ticket, self._report_of(self._seats.pop(ticket))

    def close(self) -> None:
        for worker in list(self._compiling):
            self._set_compiling(worker, False)
        self._client.close()

    def _set_compiling(self, worker: str, is_compiling: bool) -> None:
        if is_compiling and worker in self._hosts.keys() - self._compiling:
            self._compiling.add(worker)
            begin_compiling()
        elif not is_compiling and worker in self._compiling:
            self._compiling.remove(worker)
            end_compiling()

    def _end_turn(self, seat: _Seat) -> None:
        if seat.turn is not None:
            seat.turn.cancel()
            seat.turn = None

    def _forget(self, worker: str) -> None:
        """Drop a worker. Its tasks wait for a seat elsewhere."""
        for seat in self._seats.values():
            if seat.worker == worker:
                self._end_turn(seat)
                seat.worker = None
        self._hosts.pop(worker, None)
        self._set_compiling(worker, False)

    def _seat_the_waiting(self) -> None:
        free = Counter(self._threads)
        free.subtract(seat.worker for seat in self._seats.values() if seat.worker and seat.turn is not None)
        waiting = [(ticket, seat) for ticket, seat in self._seats.items() if seat.turn is None and not seat.paused]
        # Those that can go on where they were choose first.
        for ticket, seat in sorted(waiting, key=lambda item: free[item[1].worker or ""] <= 0):
            worker = (
                seat.worker if seat.worker and free[seat.worker] > 0 else max(free, key=free.__getitem__, default="")
            )
            if free[worker] > 0:
                free[worker] -= 1
                self._begin_turn(ticket, seat, worker)

    def _begin_turn(self, ticket: int, seat: _Seat, worker: str) -> None:
        name = f"psynth-{uuid.uuid4().hex}"
        if worker not in self._hosts:
            self._hosts[worker] = self._client.submit(
                open_host, name, code_fingerprint(), self._topic, key=f"{name}-host", workers=[worker]
            )
        seat.worker = worker
        keep = frozenset(other for other in self._seats if self._seats[other].worker == worker)
        # Wrapped in a partial, the task is opaque to Dask, which would otherwise take its tuples apart.
        work = partial(take_turn, ticket, seat.task, keep)
        seat.turn = self._client.submit(work, self._hosts[worker], key=name, workers=[worker])
        seat.turn.add_done_callback(lambda turn: self._done.put((ticket, turn)))

    def _report_of(self, seat: _Seat) -> Report:
        """Whatever went wrong on a worker, the task counts as lost, and never as an answer."""
        try:
            return seat.turn.result(timeout=_CONNECT_SECONDS)
        except InputError as error:
            return error
        except (ImportError, AttributeError) as error:
            return InputError(f"a worker cannot run this psynth ({error}); install the same one on every worker")
        except Exception:
            self._forget(seat.worker or "")
            return None
