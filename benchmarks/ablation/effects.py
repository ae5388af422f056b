"""What each change costs, from runs that each had a random few of the changes: a factorial design."""

from collections.abc import Sequence
from math import exp, inf, log
from statistics import fmean, median_high
from typing import NamedTuple

import numpy as np

from benchmarks.ablation.runs import Course


class Observation(NamedTuple):
    spec: str
    changes: Sequence[str]
    course: Course


class Effect(NamedTuple):
    """A ratio of times, and its 95% confidence interval."""

    ratio: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.ratio:.2f} ({self.low:.2f} to {self.high:.2f})"


def _figure_at(course: Course, seconds: float) -> float:
    return min((figure for at, figure in course if at <= seconds), default=inf)


def _targets(runs: Sequence[Observation], limit: float) -> list[float]:
    """What a spec's median run with no change has at a third of the limit, at two thirds, and at the end."""
    plain = [each for each in runs if not each.changes] or runs
    return [median_high(_figure_at(each.course, part * limit) for each in plain) for part in (1 / 3, 2 / 3, 2)]


def _log_seconds(course: Course, targets: Sequence[float], limit: float) -> float:
    """The mean over the targets. One that is missed counts as twice the limit."""
    return fmean(log(next((at for at, figure in course if figure <= target), 2 * limit)) for target in targets)


def effects(observations: Sequence[Observation], limit: float) -> dict[str, Effect]:
    """By least squares on the logarithm of the time to a spec's targets, with a constant for each spec."""
    specs = list(dict.fromkeys(each.spec for each in observations))
    changes = sorted({change for each in observations for change in each.changes})
    targets = {spec: _targets([each for each in observations if each.spec == spec], limit) for spec in specs}
    logs = np.array([_log_seconds(each.course, targets[each.spec], limit) for each in observations])
    design = np.array(
        [
            [*(name in each.changes for name in changes), *(spec == each.spec for spec in specs)]
            for each in observations
        ],
        float,
    )
    inverse = np.linalg.pinv(design)
    slopes = inverse @ logs
    variance = ((logs - design @ slopes) ** 2).sum() / max(1, len(logs) - len(slopes))
    margins = 1.96 * np.sqrt(variance * (inverse**2).sum(axis=1))
    return {name: Effect(exp(s), exp(s - m), exp(s + m)) for name, s, m in zip(changes, slopes, margins)}
