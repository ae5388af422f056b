"""What the annealer can aim at, and the easier counters that it grows each from."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from psynth.builders.counters.demands import Demand, prime_factors
from psynth.synth import tuning

MOST_COUNTS, MOST_CODED_COUNTS, MOST_CELLS = 5000, 256, 64


def is_pulse(demand: Demand) -> bool:
    return len(demand.columns) == 1 and demand.columns[0].count("1") == 1


def is_coded(demand: Demand) -> bool:
    return bool(demand.columns) and not is_pulse(demand)


def can_aim_at(demand: Demand) -> bool:
    most = MOST_CODED_COUNTS if is_coded(demand) else MOST_COUNTS
    return 2 <= demand.period <= most and len(demand.columns) <= MOST_CELLS


class Rung(NamedTuple):
    """A counter to grow from. Unless it `leads_on` to rungs of its own, it is sought from random layouts."""

    demand: Demand
    leads_on: bool = True


@lru_cache(maxsize=1024)
def rungs_below(demand: Demand) -> tuple[Rung | None, ...]:
    """Equally likely ways to begin. None is a random layout."""
    if not is_coded(demand):
        return _factors(demand)
    period, columns = demand
    if period <= tuning.EASY_CODED_PERIOD:
        return (None,)
    if len(columns) == 1:
        return (None, *[Rung(_showing([columns[0][::2]]))] * 2 * (period >= tuning.HALVED_PERIOD))
    # The code's beginning: a count or two shorter, or up to the count that first fills its last cell.
    ends = (period - 1, period - 2, max(period // 2, *(column.index("1") for column in columns)))
    rungs: list[Rung | None] = [Rung(_showing(column[:end] for column in columns)) for end in ends * 2]
    if len(columns) <= tuning.FEW_CELLS:
        rungs += [Rung(Demand(period, columns[:i] + columns[i + 1 :]), False) for i in range(1, len(columns))]
        rungs += [None] * tuning.FAVOURED_RUNG * (period <= tuning.BOLD_PERIODS[0])
    return tuple(rungs)


def _factors(demand: Demand) -> tuple[Rung | None, ...]:
    """Doubling is the easiest step, so it comes last. A large prime is come at from a neighbour."""
    period = demand.period
    if period <= tuning.EASY_PERIOD:
        return (None,)
    primes = {prime for prime in prime_factors(period) if prime <= tuning.LARGEST_FACTOR}
    shorter = [period // prime for prime in primes] or [period - 1, period // 2]
    shorter += [period // 2] * tuning.FAVOURED_RUNG * (period % 2 == 0)
    rungs = [Rung(Demand(n, ("1".ljust(n, "0"),) * len(demand.columns))) for n in sorted(shorter)]
    return (*rungs, *[None] * (period <= tuning.BOLD_PERIODS[1]) * -(-len(rungs) // 2))


def _showing(columns: Iterable[str]) -> Demand:
    wanted = list(columns)
    return Demand(len(wanted[0]), tuple(column for column in wanted if "1" in column))
