"""Many trials, on all cores: choosing a kit's sizes, and the verdict on them."""

import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple

from psynth.budget import TICK
from psynth.kits.cases import Cases
from psynth.kits.physics import Errors, Fault, Rig, trial
from psynth.model.errors import EngineError, import_extra
from psynth.sim.trace import Trace
from psynth.workers.pool import Pool

PASS_MARK, USUAL_TRIALS = 0.95, 100
_BATCH = 4  # trials in a task
_ROUNDS = (4, 36)  # of trials for each set of sizes. The second is spared if nothing passes the first
FEWEST_TRIALS = 20  # if none of so many passes, the rest are spared
_HARSHER = Errors(tilt=1.0, friction=0.2, size=0.05)  # added while choosing, since most sets pass most ordinary trials
_RETRIES = 12  # of a case that has failed, to tell a weak one from bad luck
_MOST_RETRIED = 5
_Z = 1.96


class Outcome(NamedTuple):
    case: int
    seed: int
    fault: Fault | None


class Tally(NamedTuple):
    outcomes: Sequence[Outcome]

    @property
    def failures(self) -> list[Outcome]:
        return [each for each in self.outcomes if each.fault]

    @property
    def passed(self) -> int:
        return len(self.outcomes) - len(self.failures)

    @property
    def share(self) -> float:
        return self.passed / len(self.outcomes)

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's, at 95%."""
        count, share = len(self.outcomes), self.share
        middle, width = share + _Z**2 / (2 * count), _Z * sqrt(share * (1 - share) / count + (_Z / (2 * count)) ** 2)
        low, high = (round((middle + way * width) / (1 + _Z**2 / count), 3) + 0.0 for way in (-1, 1))
        return low, high

    def __str__(self) -> str:
        return f"{self.passed:,} of {len(self.outcomes):,}"


class Verdict(NamedTuple):
    """`weakest` is the retried case that did worst. `finer` has half the time step, and comes last."""

    tally: Tally
    weakest: Tally | None
    finer: Tally | None

    @property
    def has_weak_case(self) -> bool:
        return bool(self.weakest and self.weakest.share < 0.5)

    @property
    def passes(self) -> bool:
        return bool(self.finer and self.finer.share >= PASS_MARK)


@dataclass(frozen=True)
class _Batch:
    rig: Rig
    runs: Sequence[tuple[int, int, Trace]]

    def warm_up(self) -> None:
        import_extra("pymunk", "kit")

    def run(self) -> list[Outcome]:
        return [Outcome(case, seed, trial(self.rig, trace, seed)) for case, seed, trace in self.runs]


class Bench:
    """No trial shares its seed with one that chose the sizes. `progress` is told what is being done, and how far."""

    def __init__(self, pool: Pool, cases: Cases, seed: int, progress: Callable[[str, int, int], None]) -> None:
        self._pool, self._traces, self._rng, self._progress = pool, cases.traces, random.Random(seed), progress

    def chosen(self, rigs: Mapping[str, Rig]) -> str:
        """The set that fails least under harsher errors; and of equals, the first."""
        failures, tried = dict.fromkeys(rigs, 0), 0
        for count in _ROUNDS if len(rigs) > 1 else ():
            runs, tried = self._in_turn(count), tried + count
            for name, rig in rigs.items():
                errors = Errors(*map(sum, zip(rig.errors, _HARSHER)))
                failures[name] += len(self.tally(rig._replace(errors=errors), runs, "choosing sizes").failures)
            if min(failures.values()) == tried:
                break
        return min(failures, key=failures.__getitem__)

    def tally_of(self, rig: Rig, count: int) -> Tally:
        """So many trials, and at least one of each case."""
        runs = self._in_turn(max(count, len(self._traces)))
        first = self.tally(rig, runs[:FEWEST_TRIALS], "the first trials")
        rest = self.tally(rig, runs[FEWEST_TRIALS:], "the rest").outcomes if first.passed else ()
        return Tally([*first.outcomes, *rest])

    def verdict(self, rig: Rig, count: int) -> Verdict:
        tally = self.tally_of(rig, count)
        if tally.share < PASS_MARK:
            return Verdict(tally, None, None)
        doubtful = list(dict.fromkeys(each.case for each in tally.failures))[:_MOST_RETRIED]
        retried = [self.tally(rig, self._seeded([case] * _RETRIES), "trying a case again") for case in doubtful]
        verdict = Verdict(tally, min(retried, key=lambda each: each.share, default=None), None)
        if verdict.has_weak_case:
            return verdict
        runs = [(each.case, each.seed) for each in tally.outcomes]
        return verdict._replace(finer=self.tally(rig._replace(step=rig.step / 2), runs, "halving the time step"))

    def _in_turn(self, count: int) -> list[tuple[int, int]]:
        """Each case as often as any other."""
        order = self._rng.sample(range(len(self._traces)), len(self._traces))
        return self._seeded([order[number % len(order)] for number in range(count)])

    def _seeded(self, cases: Sequence[int]) -> list[tuple[int, int]]:
        return [(case, self._rng.getrandbits(62)) for case in cases]

    def tally(self, rig: Rig, runs: Sequence[tuple[int, int]], purpose: str) -> Tally:
        full = [(case, seed, self._traces[case]) for case, seed in runs]
        batches = [_Batch(rig, full[first : first + _BATCH]) for first in range(0, len(full), _BATCH)]
        done, started = dict[int, list[Outcome]](), 0
        while len(done) < len(batches):
            while started < min(len(batches), len(done) + self._pool.slots):
                self._pool.start(started, batches[started])
                started += 1
            for ticket, report in self._pool.reports(TICK):
                if not isinstance(report, list):
                    raise report or EngineError("the process of a trial died; is memory short? Try fewer --jobs")
                done[ticket] = report
            self._progress(purpose, sum(map(len, done.values())), len(runs))
        return Tally([outcome for ticket in sorted(done) for outcome in done[ticket]])
