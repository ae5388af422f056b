"""Walks among crowded counters in one box, which can be put down and taken up again."""

import random

import numpy as np

from psynth.builders.counters.demands import Demand
from psynth.model.geometry import MOVES, Box
from psynth.model.specs import CounterSpec
from psynth.synth import tuning
from psynth.synth.annealing.counters.crowd_kernel import COST, DRAWS, WRONG_BIT, Goal, Ints, Schedule, Walks, walk
from psynth.synth.annealing.counters.periods import period_errors
from psynth.synth.annealing.counters.precursors import is_coded, is_pulse
from psynth.synth.annealing.counters.sketches import Boards, Crowd, Sketch
from psynth.synth.bitboards.lanes import VECTOR_BYTES

_UNJUDGED = 1 << 30


def annealed(spec: CounterSpec, demand: Demand, crowd: Crowd, seed: int, seconds: float) -> tuple[Crowd, Sketch | None]:
    """The crowd, and any counter that it has found, after about so many nominal seconds, or as soon as a walk finds a
    counter; that walk then starts afresh.
    """
    rng, box = random.Random(seed), crowd.box
    goal, walks = _goal(demand, box, spec.moves, spec.particles[-1], spec.sliders[-1]), _walks(demand, crowd, rng)
    schedule = Schedule(
        max(tuning.SETTLING_COUNTS, round(tuning.SETTLING_PART * demand.period)),
        round(crowd.free_cell_cost * WRONG_BIT),
        round(100 * tuning.CROWD_PIECE_CHANGES),
        round(1 / (tuning.CROWD_FLOODING * WRONG_BIT)),
        round(100 * tuning.FURTHER_CHANGES),
    )
    moving = (
        (schedule.settling + (len(goal.length_costs) or demand.period)) * len(spec.moves) * (box.width + 2 * box.height)
    )
    judging = demand.period * int(goal.repeats.sum())
    steps = seconds / (moving * tuning.CROWD_STEP_SECONDS + judging * tuning.CROWD_BIT_SECONDS)
    lane = walk(goal, schedule, walks, int(steps))
    boards = [Boards(*each) for each in walks.now.reshape(COST + 1, -1)[:COST].T.tolist()]
    found = Sketch.of_boards(box, boards.pop(lane)) if lane >= 0 else None
    return crowd._replace(walks=tuple(boards)), found


def _goal(demand: Demand, box: Box, moves: str, particles: int, sliders: int) -> Goal:
    width, height, columns = box.width - 2, box.height - 2, demand.columns * is_coded(demand)
    return Goal(
        width=width,
        height=height,
        last_column=sum(1 << width * y - 1 for y in range(1, height + 1)),
        moves=np.array([MOVES.index(move) for move in moves], np.int64),
        columns=np.array([[-int(mark) for mark in column] for column in columns], np.int64).reshape(-1, demand.period),
        repeats=np.array([(column * 2).index(column, 1) for column in columns], np.int64),
        length_costs=np.zeros(0, np.int64) if columns else _length_costs(demand.period),
        is_pulse=is_pulse(demand),
        most_particles=particles,
        most_sliders=sliders,
    )


def _length_costs(period: int) -> Ints:
    lengths = np.arange(round(tuning.LONGEST_CROWDED_CYCLE * period) + 1).clip(1)
    return (WRONG_BIT * period_errors(period, lengths)).astype(np.int64)


def _walks(demand: Demand, crowd: Crowd, rng: random.Random) -> Walks:
    """Lanes for which the crowd has no walk start from an empty room."""
    cells = (crowd.box.width - 2) * (crowd.box.height - 2)
    word = np.dtype(np.uint32 if cells <= 32 else np.uint64)
    lanes, draws = VECTOR_BYTES // word.itemsize, np.random.default_rng(rng.getrandbits(64))
    boards = [*crowd.walks, *[Boards((1 << cells) - 1, 0, 0)] * lanes][:lanes]
    now = np.array([(*each, _UNJUDGED) for each in boards], word).T.flatten()
    return Walks(
        np.array([rng.getrandbits(64)], np.uint64),
        (1 << draws.integers(cells, size=DRAWS + lanes)).astype(word),
        (1 + draws.exponential(crowd.temperature * WRONG_BIT, DRAWS + lanes)).astype(word),
        now,
        np.zeros_like(now),
        np.zeros(2 * demand.period * lanes, word),
        np.zeros(demand.period * lanes, word),
    )


def prime() -> None:
    demand = Demand(3, ("011",))
    for box in (Box(4, 4), Box(9, 9)):
        walk(
            _goal(demand, box, "d", 1, 1),
            Schedule(0, 0, 0, 1, 0),
            _walks(demand, Crowd(box, 0, 0), random.Random(0)),
            0,
        )
