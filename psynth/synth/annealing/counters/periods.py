"""What both annealers charge a counter with no code for a cycle of the wrong length."""

import numpy as np
from numpy.typing import NDArray

from psynth.synth import tuning


def period_errors(period: int, lengths: NDArray[np.int64]) -> NDArray[np.float64]:
    """In wrong bits. Longer cycles are the rarer, so a walk is drawn toward its period by the ratio."""
    for_the_ratio, for_a_miss = tuning.PERIOD_COSTS
    return for_the_ratio * abs(np.log(lengths / period)) + for_a_miss * (lengths != period)
