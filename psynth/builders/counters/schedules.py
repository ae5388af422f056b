"""When a drum steps. A *schedule* has a mark for each cycle of its period: 1 to step, and 0 to stand still.

A drum needs an item only for each step. The schedule comes from a *cam*: another drum, which shows it. A cam that
seldom changes has a schedule of its own, and so on down a *train*, whose last cam steps in every cycle.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

ALWAYS, STEP = "1", "1"
Train = tuple[str, ...]  # the drum's schedule, then that of the cam that shows it, and so on

_MOST_CAMS = 4
_LONGEST_GEARED_CAM = 80  # items
_ROD_COLUMNS = 6  # about what a rod adds to a train's width; each item adds one


def folded(changes: NDArray[np.bool_]) -> Iterator[str]:
    """Schedules that step on these cycles, and on others so that they repeat sooner. Each steps less than the last."""
    fewest = len(changes)
    for period in (period for period in range(2, len(changes) + 1) if len(changes) % period == 0):
        steps = changes.reshape(-1, period).any(axis=0)
        if 0 < (total := int(steps.sum()) * len(changes) // period) < fewest:
            fewest = total
            yield (steps.view(np.uint8) + ord("0")).tobytes().decode()


def changes_of(column: str) -> NDArray[np.bool_]:
    """Whether the next mark differs."""
    marks = np.frombuffer(column.encode(), np.uint8)
    return marks != np.roll(marks, -1)


def steps_in(schedule: str, cycles: int) -> int:
    """The steps that a schedule takes in the first so many cycles."""
    laps, rest = divmod(cycles, len(schedule))
    return laps * schedule.count(STEP) + schedule.count(STEP, 0, rest)


def width_of(train: Train) -> int:
    """The width of its cams, roughly."""
    return sum(steps_in(own, len(shown)) + _ROD_COLUMNS for shown, own in zip(train, (*train[1:], ALWAYS)))


def trains(schedule: str) -> list[Train]:
    """The narrowest with one cam, with up to two, and so on. Each cam makes a train deeper."""
    return list(dict.fromkeys(_narrowest(schedule, cams) for cams in range(1, _MOST_CAMS + 1)))


@lru_cache(maxsize=4096)
def _narrowest(schedule: str, cams: int) -> Train:
    options: list[Train] = [(schedule,)]
    for own in folded(changes_of(schedule)) if cams > 1 else ():
        for each in dict.fromkeys((own, _in_one_run(own))):
            if len(each) < len(schedule) and "0" in each and steps_in(each, len(schedule)) <= _LONGEST_GEARED_CAM:
                options.append((schedule, *_narrowest(each, cams - 1)))
    return min(options, key=width_of)


def _in_one_run(schedule: str) -> str:
    """The schedule with steps in all but its longest pause. Its own cam then has only two changes to make."""
    pause = max((schedule * 2).split(STEP), key=len)
    start = (schedule * 2).index(pause)
    run = pause.ljust(len(schedule), STEP)
    return run[-start:] + run[:-start]
