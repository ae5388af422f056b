"""The search without each of its methods and rules, on the specs that each is meant for."""

import random
import time
from collections.abc import Iterator, Sequence
from itertools import cycle
from multiprocessing.connection import Connection, wait
from typing import Any

from benchmarks.ablation.effects import Observation, effects
from benchmarks.ablation.runs import Run, start
from benchmarks.ablation.trials import TRIALS, Trial, load_kernels
from benchmarks.harness import Settings, heading, row

_CORES = 2


def observe(trial: Trial, seconds: float, seed: int = 0) -> Iterator[Observation]:
    """Run after run on both cores, for about so long."""
    rng, specs, end = random.Random(seed), cycle(trial.specs), time.monotonic() + seconds
    chance = 1 / (1 + len(trial.changes))  # that a run has any one change
    running: dict[Any, tuple[str, list[str]]] = {}
    while True:
        while len(running) < _CORES // trial.jobs and time.monotonic() < end:
            name, chosen = next(specs), [change for change in trial.changes if rng.random() < chance]
            options = {"jobs": trial.jobs, "seed": rng.getrandbits(31), "time_limit": trial.limit, **trial.options}
            run = Run(trial.specs[name](), trial.aim, options, [trial.changes[change] for change in chosen])
            running[start(run)] = name, chosen
        if not running:
            return
        for connection in wait(running):
            assert isinstance(connection, Connection)
            yield Observation(*running.pop(connection), connection.recv())


def ablation(settings: Settings, trials: Sequence[Trial] = TRIALS) -> None:
    load_kernels()
    heading("The time without a method or rule, over the time with it", "trial", "runs", "without", "ratio")
    for trial in trials:
        observations = list(observe(trial, 60 * trial.minutes * settings.patience))
        for change, effect in sorted(effects(observations, trial.limit).items(), key=lambda each: -each[1].ratio):
            row(trial.title, len(observations), change, effect)
