"""Where a search's time went, and what each method gained by it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from psynth.timing import clock


class Facts(NamedTuple):
    """How much a search knows. The last two can only be compared for one `subject`."""

    area: int | None = None
    subject: object = None
    empties: int = 0
    bound: int = 0


@dataclass
class Tally:
    seconds: float = 0.0
    tasks: int = 0  # those that ended
    designs: int = 0  # those that were the best so far
    area_saved: int = 0
    empties: int = 0  # boxes, cubes and strips
    bound_raised: int = 0


class Stats:
    def __init__(self) -> None:
        self.tallies: dict[str, Tally] = defaultdict(Tally)

    @contextmanager
    def timing(self, method: str) -> Iterator[None]:
        """A block whose time is charged to a method, for work that is done here, and not in the pool."""
        started = clock()
        yield
        self.tallies[method].seconds += clock() - started

    def credit(self, method: str, before: Facts, after: Facts) -> None:
        tally = self.tallies[method]
        if after.area and after.area != before.area:
            tally.designs += 1
            tally.area_saved += max(0, (before.area or 0) - after.area)
        if after.subject is before.subject:
            tally.empties += after.empties - before.empties
            tally.bound_raised += max(0, after.bound - before.bound)

    def listed(self, pool_seconds: Mapping[str, float]) -> list[dict[str, Any]]:
        """A row for each method that did anything, the dearest first."""
        rows = []
        for method in dict.fromkeys([*self.tallies, *pool_seconds]):
            tally = self.tallies[method]
            seconds = round(tally.seconds + pool_seconds.get(method, 0.0), 2)
            if any((row := asdict(tally) | {"seconds": seconds}).values()):
                rows.append({"method": method, **row})
        return sorted(rows, key=lambda row: -row["seconds"])
