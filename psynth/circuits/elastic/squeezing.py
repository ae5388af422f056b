"""Finding values for a web under which nothing clashes, and then taking out rows and columns one batch at a time."""

import random
from collections.abc import Callable
from math import inf

import numpy as np

from psynth.circuits.elastic.kernel import Ints, Lists, Tables, anneal, settle
from psynth.circuits.elastic.tables import margins_of, tables_of
from psynth.circuits.elastic.web import CEILING, FLOOR, Knotted, Web
from psynth.model.geometry import Box
from psynth.model.workspace import Workspace

# In clashes: the temperatures for a first layout and for mending, and the cost of a cell of a run.
_FIRST_HEAT, _HEAT, _PULL = 0.3, 0.12, 0.02
_PULL_ACROSS = 4.0  # at most, for a run of the box's width and height. More would outweigh the clashes of a large box
_FIRST_STEPS, _STEPS = 150, 120  # for each coordinate
_MOST_FIRST_STEPS = 350_000  # in all, so that a large circuit has a layout early
_FAILURES, _TRADING = 12, 0.3  # in a row, that end it; and the share of the late tries that change the box's shape
_MOST_STEPS_AT_ONCE = 1_500_000
_MOST_AREA = 6_000_000
_ROOMIER = (1.1, 1.35)  # how a box grows, on each axis, in which the clashes would not go


class Squeezer:
    """An annealer that shrinks one elastic layout.

    Its work is counted in steps, so a seed fixes all that it does until it is told to stop.
    """

    def __init__(self, web: Web, seed: int, patience: float = 1.0) -> None:
        self._web, self._rng, self._patience = web, random.Random(seed), patience
        self._tables, self._margins = tables_of(web), margins_of(web)
        self._axes = self._tables.axes
        self._best: tuple[Box, Ints] | None = None
        self._is_stopped: Callable[[], bool] = bool

    @property
    def box(self) -> Box:
        assert self._best
        return self._best[0]

    @property
    def area(self) -> float:
        return self.box.area if self._best else inf

    def workspace(self) -> Workspace:
        assert self._best
        return self._web.workspace(self._best[0], self._best[1].tolist())

    def squeeze(self, is_stopped: Callable[[], bool]) -> None:
        """Remove lines until many tries in a row fail.

        A batch of lines grows while it goes through, and so does a try's length.
        """
        self._is_stopped, rng = is_stopped, self._rng
        self._legalize()
        batches, effort, stale = [0.05, 0.05], 1.0, 0
        while self._best and stale < _FAILURES * self._patience and not is_stopped():
            box, at = self._best
            axis = rng.choices((0, 1), [batch + 0.5 / side for batch, side in zip(batches, box)])[0]
            count = max(1, int(batches[axis] * box[axis]))
            if stale > 1 and rng.random() < _TRADING:
                # Trade: one more line the other way, for as many fewer this way as it takes to gain.
                count = box[axis] // (box[1 - axis] + 1) + 1
                box, at = self._with_line(box, at, 1 - axis)
            box, at = self._without_lines(box, at, axis, count)
            if not self._mend(box, at, _STEPS * effort):
                self._best, stale = (box, at), 0
                batches[axis] = min(0.1, 1.3 * max(batches[axis], 1 / box[axis]))
            else:
                batches[axis] /= 2
                stale, effort = stale + (batches[axis] * box[axis] < 1), effort * (1.1 if count == 1 else 1.03)

    def _legalize(self) -> None:
        at = np.rint(self._web.wishes).astype(np.int64)
        steps = min(_FIRST_STEPS, _MOST_FIRST_STEPS / len(at))
        for _ in range(8):
            if not settle(self._tables.below, at, -1):
                raise Knotted
            box, at = self._boxed(at)
            if box.area > _MOST_AREA or self._is_stopped():
                return
            before = self._anneal(box, at, steps, _FIRST_HEAT, thoroughly=True)
            while 0 < (clashes := self._mend(box, at, 3 * steps)) < before / 2:
                before = clashes
            if not clashes:
                self._best = box, at
                return
            at = np.rint(at * np.array(_ROOMIER)[self._axes]).astype(np.int64)

    def _boxed(self, at: Ints) -> tuple[Box, Ints]:
        sides = []
        for axis in (0, 1):
            own = self._axes == axis
            own[[FLOOR, CEILING]] = False
            at[own] -= (at + self._margins[0])[own].min() - 1
            sides.append(int((at + self._margins[1])[own].max()) + 2)
        at[FLOOR], at[CEILING] = 0, sides[1] - 1
        return Box(*sides), at

    def _mend(self, box: Box, at: Ints, steps: float) -> float:
        return self._anneal(box, at, steps, _HEAT) and self._anneal(box, at, steps / 2, _HEAT / 2)

    def _anneal(self, box: Box, at: Ints, steps: float, heat: float, thoroughly: bool = False) -> float:
        """Anneal for up to so many steps for each coordinate. Returns the clashes that are left."""
        tables = self._tables
        least, most = 1 - self._margins[0], np.array(box)[self._axes] - 2 - self._margins[1]
        least[[FLOOR, CEILING]] = most[[FLOOR, CEILING]] = 0, box.height - 1
        settle(tables.above, least, 1)
        settle(tables.below, most, -1)
        if (least > most).any():
            return inf
        np.clip(at, least, most, out=at)
        settle(tables.below, at, -1)
        left, clashes, pull = int(steps * len(at)), inf, min(_PULL, _PULL_ACROSS / sum(box))
        while left > 0 and (thoroughly or clashes) and not self._is_stopped():
            now = min(left, _MOST_STEPS_AT_ONCE)
            seed = self._rng.getrandbits(63)
            clashes, _ = anneal(
                tables, (box.width, box.height), at, least, most, seed, (now * thoroughly, now), heat, pull
            )
            left -= now
        return clashes

    def _without_lines(self, box: Box, at: Ints, axis: int, count: int) -> tuple[Box, Ints]:
        """Those go that the fewest coordinates are on, give or take chance."""
        at, own = at.copy(), self._axes == axis
        loads = np.bincount(at[own].clip(0, box[axis] - 1), minlength=box[axis]) + 1
        chances = np.random.default_rng(self._rng.getrandbits(63)).uniform(1, 3, len(loads))
        at[own] -= np.searchsorted(np.sort(1 + np.argsort((loads * chances)[1:-1])[:count]), at[own])
        return Box(*(side - count * (a == axis) for a, side in enumerate(box))), at

    def _with_line(self, box: Box, at: Ints, axis: int) -> tuple[Box, Ints]:
        beyond = (self._axes == axis) & (at >= self._rng.randrange(1, box[axis]))
        return Box(*(side + (a == axis) for a, side in enumerate(box))), at + beyond


def prime() -> None:
    line, table = np.zeros(0, np.int64), np.zeros((0, 3), np.int64)
    lists = Lists(np.zeros(1, np.int64), table)
    settle(lists, line, 1)
    anneal(Tables(line, lists, lists, table, lists, lists, lists, line), (1, 1), line, line, line, 0, (0, 0), 1.0, 0.0)
