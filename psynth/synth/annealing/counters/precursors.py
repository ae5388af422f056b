"""What the annealer can aim at, and the easier counters that it grows each from."""

from collections.abc import Iterable
from functools import lru_cache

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


@lru_cache(maxsize=1024)
def precursors_of(demand: Demand) -> tuple[Demand, ...]:
    """The counters to grow this one from. With none, it is sought from random layouts."""
    period, columns = demand
    if not is_coded(demand):
        periods = _shorter_periods(period) if period > tuning.EASY_PERIOD else []
        return tuple(Demand(n, ("1".ljust(n, "0"),) * len(columns)) for n in periods)
    if period <= tuning.EASY_CODED_PERIOD or len(columns) == 1:
        return ()
    # The code's beginning: a count or two shorter, or up to the count that first fills its last cell.
    ends = (period - 1, period - 2, max(period // 2, *(column.index("1") for column in columns)))
    return tuple(_showing(column[:end] for column in columns) for end in ends)


def _shorter_periods(period: int) -> list[int]:
    """Doubling is the easiest step, so it is the last one. A large prime is come at from a neighbour."""
    if period % 2 == 0:
        return [period // 2]
    primes = sorted({prime for prime in prime_factors(period) if prime <= tuning.LARGEST_FACTOR})
    return [period // prime for prime in primes] or [period - 1, period // 2]


def _showing(columns: Iterable[str]) -> Demand:
    wanted = list(columns)
    return Demand(len(wanted[0]), tuple(column for column in wanted if "1" in column))
