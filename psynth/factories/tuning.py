"""Choosing a line's settings: at random, and then by changing one thing at a time in a good one."""

import random
from dataclasses import dataclass, replace
from math import ceil, inf
from typing import NamedTuple

from psynth.factories.gaits import Gait
from psynth.factories.laying import laid_out, probed
from psynth.factories.lines import Line
from psynth.model.placing import TURNS, Turn
from psynth.model.specs import FactorySpec
from psynth.model.workspace import Piece, Workspace
from psynth.timing import clock
from psynth.verifier.checks import passes

_LONG_PHASES = [(0,), (1,), (3,), (0, 1), (0, 3)]
_TRIES_TO_FINISH, _SHORT_PROBE, _LONG_PROBE = 3, 8, 24
_SPARE_MOVES, _SLOW, _ROOMY_SHARE = 1.3, 1.35, 0.85
_TILES_A_PROBE, _MOST_TILES_TO_EXPLORE = 6, 48
_TILES_FOR_HABIT = 40  # a larger shape gets few tries, so most of them go to a gait that tends to work


class Found(NamedTuple):
    line: Line
    design: Workspace


def roomy_line(spec: FactorySpec, rng: random.Random) -> Line:
    """Two long moves make a staircase, on which a tile can come from any side. A long one zigzags."""
    gait = Gait((0, 3), (rng.randint(3, 6), rng.randint(1, 3), rng.randint(1, 3), rng.randint(3, 6)))
    if len(spec.shape) > _MOST_TILES_TO_EXPLORE:
        gait = gait._replace(folds=tuple(range(12, 4 * len(spec.shape), 24)), bend=0)
    line = replace(random_line(spec, rng), gait=gait, clearance=rng.randint(1, 2), timed=1, choices=1)
    return replace(line, moves=8 + 3 * len(spec.shape) // 2, join_above=len(spec.shape))


def random_line(spec: FactorySpec, rng: random.Random) -> Line:
    tiles = len(spec.shape)
    joins = 8 < tiles <= _MOST_TILES_TO_EXPLORE and rng.random() < 0.4
    moves = max(1, round(tiles * rng.uniform(0.9, 2) * (0.7 if joins else 1)))
    gait = Gait(rng.choice(_LONG_PHASES), tuple(rng.choice([1, 1, 2, 2, 3, 4, 6]) for _ in range(4)))
    turn = rng.choice(TURNS)
    if rng.random() < tiles / (tiles + _TILES_FOR_HABIT):
        gait, turn = _lengthwise(spec, rng)
    return Line(
        spec.shape,
        spec.copies,
        turn,
        _folded(gait, moves, rng) if rng.random() < 0.4 else gait,
        moves,
        seeds=(rng.getrandbits(60),),
        extras=(0,),
        choices=rng.randint(1, 3),
        squeeze=rng.uniform(0.1, 1),
        clearance=rng.choice([0, 0, 1, 2]),
        timed=rng.choice([1, 1, 2]),
        join_above=round(tiles * rng.uniform(0.3, 0.9)) if joins else tiles,
    )


def _lengthwise(spec: FactorySpec, rng: random.Random) -> tuple[Gait, Turn]:
    """A straight line along the shape's longer side, which drifts little and gives each feed room."""
    dip, long = rng.choice([1, 2, 3, 3, 4, 4]), rng.choice([0, 3])
    gait = Gait((0,), (rng.randint(5, 8), dip, rng.choice([2, 3, 3]), dip + rng.choice([1, 1, 1, 2]))).turned(long)
    width, height = Piece(0, 0, spec.shape).size
    is_kept = (width >= height) == (long == 0)
    return gait, rng.choice([turn for turn in TURNS if turn.is_transposed != is_kept])


def _is_long_and_thin(spec: FactorySpec) -> bool:
    short, long = sorted(Piece(0, 0, spec.shape).size)
    return long > 20 + 3 * short


def probed_line(spec: FactorySpec, rng: random.Random, is_first: bool) -> Line:
    """The random line whose last few moves promise the most. A first one takes no risks."""
    tiles = len(spec.shape)

    lines = [random_line(spec, rng) for _ in range(tiles // _TILES_A_PROBE if tiles > _LONG_PROBE else 1)]
    if is_first:
        lines = [
            replace(line, gait=line.gait._replace(folds=()), join_above=tiles, choices=2, timed=1) for line in lines
        ]
    if len(lines) == 1:
        return lines[0]
    finalists = [line for _, line in _ranked(lines, _SHORT_PROBE)[: 1 + len(lines) // 5]]
    if not (ranked := _ranked(finalists, _LONG_PROBE)):
        return lines[0]
    needed, line = ranked[0]
    moves = round(_SPARE_MOVES * needed * (line.join_above / tiles) ** 0.5) + 6
    return replace(line, moves=moves, gait=_folded(line.gait, moves, rng) if line.gait.folds else line.gait)


def _ranked(lines: list[Line], last_moves: int) -> list[tuple[float, Line]]:
    """The lines sorted by area, each with the moves that it needs.

    The slow ones come last: they are crowded, and get slower.
    """
    guesses = []
    for line in lines:
        tiles, gait = len(line.shape), line.gait._replace(folds=())
        needed, area = probed(replace(line, moves=3 * tiles // 2, gait=gait, join_above=tiles, choices=1), last_moves)
        guesses += [(needed, area, line)] * bool(needed)
    slow = _SLOW * min((needed for needed, _, _ in guesses), default=0)
    return [(needed, line) for needed, _, line in sorted(guesses, key=lambda guess: (max(slow, guess[0]), guess[1]))]


def _folded(gait: Gait, moves: int, rng: random.Random) -> Gait:
    first = rng.randint(min(4, moves), max(min(4, moves), moves // 2))
    if rng.random() < 0.6:
        return gait._replace(folds=tuple(range(first, moves, rng.randint(first, 2 * first) // 4 * 4 + 4)), bend=0)
    return gait._replace(folds=(first, first + rng.randint(2, 12))[: rng.randint(1, 2)], bend=rng.choice([1, -1]))


def varied(line: Line, rng: random.Random) -> Line:
    """Mostly the same as far back as some move, and different from there on."""
    age, kind = rng.randint(1, line.moves), rng.random()
    seeds, extras = ([*each, *each[-1:] * (line.moves + 1 - len(each))] for each in (line.seeds, line.extras))
    until = age + 1 if rng.random() < 0.5 else len(seeds)
    seeds[age:until] = (rng.getrandbits(60) for _ in range(age, until))
    if kind < 0.4:
        extras[age] += rng.choice([-2, -1, -1, 1, 1, 2, 3])
    line = replace(line, seeds=tuple(seeds), extras=(*extras, 0) if extras[-1] else tuple(extras))
    if kind < 0.75:
        return line
    if kind < 0.85:
        return replace(line, moves=max(1, line.moves + rng.choice([-4, -2, -1, -1, 1])))
    if kind < 0.93:
        return replace(line, gait=_folded(line.gait, line.moves, rng))
    return replace(line, choices=min(8, line.choices + 1), squeeze=rng.uniform(0.1, 1.5))


def finished(line: Line, below: float) -> Found | None:
    """The line's design. If it had too few moves for that, it gets more."""
    for _ in range(_TRIES_TO_FINISH):
        design, moves = laid_out(line, below)
        if design or not line.moves < moves < 4 * len(line.shape) + 16:
            return Found(line, design) if design else None
        line = replace(line, moves=ceil(moves))
    return None


@dataclass(frozen=True)
class Tune:
    """A task of about `effort` seconds, which seeks a design of less than `below` area: like `start`, or anew."""

    spec: FactorySpec
    start: Line | None
    below: float
    seed: int
    effort: float

    def warm_up(self) -> None:
        """It has nothing to load."""

    def run(self) -> list[Found]:
        rng, until = random.Random(self.seed), clock() + self.effort
        line, below, best = self.start, self.below, None
        while clock() < until and not (best and self.below == inf):
            if line:
                design, _ = laid_out(tried := varied(line, rng), below + 1)
                found = Found(tried, design) if design else None
            else:
                is_roomy = below == inf and not _is_long_and_thin(self.spec) and rng.random() < _ROOMY_SHARE
                new = roomy_line(self.spec, rng) if is_roomy else probed_line(self.spec, rng, below == inf)
                found = finished(new, below)
            if found and passes(found.design, self.spec):
                best, below = found, found.design.area
                line = line and found.line
        return [best] if best else []
