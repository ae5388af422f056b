"""One box, set up for the kernel; and what the kernel finds in it, as designs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from psynth.builders.counters.demands import Demand
from psynth.builders.counters.showing import showing
from psynth.model.defaults import CLOCK
from psynth.model.errors import EngineError
from psynth.model.geometry import MOVES, Box
from psynth.model.specs import CounterSpec
from psynth.model.workspace import PARTICLE, SLIDER, Piece, Workspace
from psynth.sim.board import Board, Swarm
from psynth.synth.census import NARROW_WORD
from psynth.synth.census.kernel import LIST, Goals, Ints, Plan, Scratch, try_grids
from psynth.synth.census.rules import Rules, sound_rules
from psynth.synth.census.views import views_of

_SMALLEST = Box(3, 3)
_ANY_COUNTER = CounterSpec(clock=CLOCK, period=2, particles=range(2), sliders=range(1), code=("", ""))


class BoxCensus:
    """The census of one box.

    It seeks each of `demands`, with the spec's clock, template and pieces. By default it uses all sound rules.
    """

    def __init__(self, spec: CounterSpec, box: Box, demands: Sequence[Demand], rules: Rules | None = None) -> None:
        self._spec, self._box, self._demands = spec, box, sorted(demands)
        self._moves, self._views = views_of(spec.moves)
        self.plan, self.goals = self._planned(rules or sound_rules(spec, demands)), _goals(spec, self._demands)
        cells, longest = self.plan.width * self.plan.height, len(self.goals.divides)
        word = np.uint32 if cells <= NARROW_WORD else np.uint64
        full, heads, starts, milestones = (np.zeros(lists * LIST, word) for lists in (cells + 1, cells + 1, 1, 1))
        stretches, history = np.zeros((5, cells + 1), np.int64), np.zeros(longest, np.int64)
        self.scratch = Scratch(full, heads, starts, milestones, stretches, history)
        self._cycles = np.zeros(longest, np.int64)

    def run(self, grids: range) -> None:
        """Try this range of its grids, unless every demand is met before the end."""
        try_grids(self.plan, self.goals, self.scratch, grids.start, grids.stop, self._cycles)

    @property
    def starts(self) -> int:
        return int(self._cycles[0])

    @property
    def cycles(self) -> dict[int, int]:
        """How many there are of each period, in the grids that are one room and touch all four sides."""
        return {period: number for period, number in enumerate(self._cycles.tolist()) if period > 1 and number}

    def designs(self) -> Iterator[tuple[Demand, Workspace]]:
        for demand, (free, full, heads, view) in zip(self._demands, self.goals.found.tolist()):
            if free:
                if (design := showing(self.layout(free, full, heads, view), demand)) is None:
                    raise EngineError("the census took a layout for a counter that does not show its code: a bug")
                yield demand, design

    def layout(self, free: int, full: int, heads: int, view_number: int) -> Workspace:
        """A picture of the kernel's, as it is at the end of the spec's cycle."""
        view, box = self._views[view_number], self._box
        obstacles = frozenset(box.cells()) - {view.cell_of(bit, box) for bit in _bits(free)}
        pieces = [Piece(*view.cell_of(bit, box), PARTICLE) for bit in _bits(full ^ 3 * heads)]
        pieces += [Piece(*min(view.cell_of(bit, box), view.cell_of(bit + 1, box)), SLIDER) for bit in _bits(heads)]
        empty = Workspace(box, obstacles, self._spec.clock, self._spec.cycles)
        rested = Board(empty).run(Swarm.of(pieces), view.moves(self._moves[: view.tail])).pieces()
        return Workspace(box, obstacles, empty.clock, empty.cycles, pieces=rested)

    def _planned(self, rules: Rules) -> Plan:
        spec, box = self._spec, self._box
        width, height = box.width - 2, box.height - 2
        fixed, cells = spec.bounds.fixed_cells(box), width * height
        marks = [fixed.get(self._views[0].cell_of(bit, box)) for bit in range(cells)]
        particles, sliders = min(spec.particles[-1], cells), min(spec.sliders[-1], cells // 2)
        words, first_words = _words(width, particles, sliders)
        return Plan(
            width=width,
            height=height,
            first_column=sum(1 << width * y for y in range(height)),
            open_cells=sum(1 << bit for bit, mark in enumerate(marks) if mark is None),
            free_cells=sum(1 << bit for bit, mark in enumerate(marks) if mark is False),
            moves=np.array([MOVES.index(move) for move in self._moves], np.int64),
            tails=np.array([view.tail for view in self._views[: 1 + rules.half_turn]], np.int64),
            most_particles=particles,
            most_sliders=sliders,
            is_limited=particles < cells or 0 < sliders < cells // 2,
            words=words,
            first_words=first_words,
            rules=rules,
        )


def prime(box: Box = _SMALLEST) -> None:
    BoxCensus(_ANY_COUNTER, box, [Demand(2)]).run(range(0))


def prime_wide() -> None:
    prime(Box(9, 9))


def _bits(board: int) -> list[int]:
    return [bit for bit in range(board.bit_length()) if board >> bit & 1]


@cache
def _words(longest: int, particles: int, sliders: int) -> tuple[Ints, Ints]:
    """Every way to pack so many pieces into a stretch, for each length; and where those of each length begin."""
    reaching: list[list[int]] = [[0]]  # for each number of full cells, the heads
    for cells in range(1, longest + 1):
        ending_in_a_slider = [heads | 1 << cells - 2 for heads in reaching[cells - 2]] if cells > 1 else []
        every = reaching[cells - 1] + ending_in_a_slider
        reaching.append([h for h in every if h.bit_count() <= sliders and cells - 2 * h.bit_count() <= particles])
    words, firsts = [], [0]
    for length in range(longest + 1):
        words += [((1 << n) - 1, heads, n - heads.bit_count()) for n in range(length + 1) for heads in reaching[n]]
        firsts.append(len(words))
    return np.array(words, np.int64), np.array(firsts, np.int64)


def _goals(spec: CounterSpec, demands: Sequence[Demand]) -> Goals:
    periods = np.array([demand.period for demand in demands], np.int64)
    longest, distinct = int(periods.max()), [Counter(demand.columns) for demand in demands]
    marks = "".join(column.ljust(longest, "0") for columns in distinct for column in columns)
    return Goals(
        np.searchsorted(periods, np.arange(longest + 2)),
        np.cumsum([0, *map(len, distinct)]),
        (np.frombuffer(marks.encode(), np.uint8) - ord("0")).reshape(-1, longest),
        np.array([copies for columns in distinct for copies in columns.values()], np.int64),
        spec.particles[0],
        spec.sliders[0],
        (periods[:, None] % np.maximum(1, np.arange(longest + 1)) == 0).any(axis=0),
        np.zeros((len(demands), 4), np.int64),
    )
