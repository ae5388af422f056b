"""A gate, reduced to what its behaviour depends on: lanes, stops, and the order of things along each lane."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, permutations, product
from typing import NamedTuple

from psynth.formats.specs import parse_spec
from psynth.model.geometry import axis_of, is_forward
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board
from psynth.sim.trace import record
from psynth.verifier.checks import contract_for

Term = tuple[int, int]  # a coordinate's number, and an offset from it
Gap = tuple[int, int, int]  # (a, b, gap): coordinate b is at least coordinate a plus the gap


class Run(NamedTuple):
    """The cells of one lane, from the least of `points` to the greatest, that pieces sweep together in one move."""

    move: str
    lane: Term
    points: tuple[Term, ...]
    has_slider: bool = False


@dataclass(frozen=True, eq=False)
class Elastic:
    """A gate whose coordinates are variables.

    It behaves as its gate does for any coordinates that keep the gaps, if no stop is on a run, and no two runs of one
    move share a cell. `entries` and `exits` give each port's run, which is open at the top or the bottom.
    """

    axes: Sequence[int]
    drawn: Sequence[int]  # the coordinates' values in the gate itself
    gaps: Sequence[Gap]
    runs: Sequence[Run]
    stops: Sequence[tuple[Term, Term]]
    entries: Mapping[str, int]
    exits: Mapping[str, int]
    sliders: Sequence[tuple[Term, Term, Piece]]  # where they rest in the first state

    @property
    def size(self) -> int:
        """The number of its runs and stops, to which a layout's area is about proportional.

        An exit is the next cell's entry.
        """
        return len(self.runs) + len(self.stops) - len(self.exits)

    @property
    def is_free(self) -> bool:
        """Whether its inputs may come in any order. The gaps of such cells never go round in a circle."""
        shafts = [self.runs[run].lane[0] for run in self.entries.values()]
        for shaft in shafts:
            reached = {shaft}
            while further := {b for a, b, _ in self.gaps if a in reached} - reached:
                reached |= further
            if sum(other in reached for other in shafts) > 1:
                return False
        return True


class Ties:
    """Classes of things whose values differ by fixed amounts."""

    def __init__(self) -> None:
        self._parents: dict[Hashable, tuple[Hashable, int]] = {}

    def root(self, thing: Hashable) -> tuple[Hashable, int]:
        """Its class, and how much more than that it is."""
        offset = 0
        while thing in self._parents:
            thing, step = self._parents[thing]
            offset += step
        return thing, offset

    def tie(self, a: Hashable, b: Hashable, more: int) -> bool:
        """Make b exceed a by so much. Returns whether that agrees with the ties so far."""
        (a, from_a), (b, from_b) = self.root(a), self.root(b)
        if a != b:
            self._parents[b] = a, from_a + more - from_b
        return a != b or from_b - from_a == more


# A piece at rest after a move. Pictures that agree on both have it in the same place.
_Place = tuple[str, Piece]


class _Slide(NamedTuple):
    """A slide as one lane sees it. It has no start if it comes from a port, and no end if it leaves by one."""

    run: int
    step: int
    start: _Place | None
    end: _Place | None
    piece: Piece
    low: int
    high: int


def elastic(gate: Workspace) -> Elastic:
    """The elastic form of a cell: for a gate of one cycle of dlur, with no waste, that carries its spec."""
    lanes = list(_lanes(gate))
    ties = Ties()

    def join(places: Sequence[_Place], axis: int) -> None:
        for place in places[1:]:
            ties.tie((places[0], axis), (place, axis), _at(place, axis) - _at(places[0], axis))

    for move, _, slides in lanes:
        axis = axis_of(move)
        join([place for slide in slides for place in (slide.start, slide.end) if place], 1 - axis)
        join([slide.end for slide in slides if slide.end], axis)
    numbers: dict[Hashable, int] = {}
    axes: list[int] = []
    drawn: list[int] = []

    def term(place: _Place, axis: int, value: int | None = None) -> Term:
        """The place's coordinate, or another value that moves with it."""
        root, offset = ties.root((place, axis))
        if root not in numbers:
            numbers[root] = len(axes)
            axes.append(axis)
            drawn.append(_at(place, axis) - offset)
        return numbers[root], (_at(place, axis) if value is None else value) - drawn[numbers[root]]

    gaps: dict[tuple[int, int], int] = {}

    def keep_behind(move: str, ahead: Term, behind: Term, least: int) -> None:
        (a, from_a), (b, from_b) = (behind, ahead) if is_forward(move) else (ahead, behind)
        if a != b:
            gaps[a, b] = max(gaps.get((a, b), -1 << 30), from_a + least - from_b)

    runs: list[Run] = []
    stops: dict[tuple[Term, Term], None] = {}
    entries, exits = {}, {}
    for move, lane, slides in lanes:
        axis, step = axis_of(move), 1 if is_forward(move) else -1
        places = [place for slide in slides for place in (slide.start, slide.end) if place]
        ends = sorted((slide.end for slide in slides if slide.end), key=lambda end: -step * _front(end, move))
        has_slider = any(not slide.piece.is_particle for slide in slides)
        for slide in slides:
            if slide.start and slide.end:
                keep_behind(move, term(slide.end if has_slider else ends[0], axis), term(slide.start, axis), 0)
        for first, second in permutations(slides if has_slider else (), 2):
            a, b = first.start, second.start
            are_together = (first.run, first.step) == (second.run, second.step)
            are_alike = first.piece.is_particle and second.piece.is_particle
            if a and b and are_together and not are_alike and step * (_at(a, axis) - _at(b, axis)) > 0:
                keep_behind(move, term(a, axis), term(b, axis), (second if step > 0 else first).piece.size[axis])
        if ends:
            ahead = _front(ends[0], move) + step
            if ((lane, ahead) if axis else (ahead, lane)) in gate.obstacles and not any(s.end is None for s in slides):
                stop = term(ends[0], axis, ahead), term(ends[0], 1 - axis, lane)
                stops[stop[::-1] if axis else stop] = None
        if any(slide.start is None for slide in slides):
            entries[gate.port_cells[lane, gate.box.height - 1]] = len(runs)
        if any(slide.end is None for slide in slides):
            exits[gate.port_cells[lane, 0]] = len(runs)
        points = [term(p, axis, _at(p, axis) + extent) for p in places for extent in (0, p[1].size[axis] - 1)]
        runs.append(Run(move, term(places[0], 1 - axis, lane), outermost(points), has_slider))
    # What is tied to one lane can never pass, so it had better know which side to keep.
    for run in runs:
        axis = axis_of(run.move)
        others = [stop[axis] for stop in stops if stop[1 - axis] == run.lane]
        others += [point for other in runs if other != run and other[:2] == run[:2] for point in other.points]
        for pair in product(run.points, others):
            low, high = sorted(pair, key=lambda point: drawn[point[0]] + point[1])
            keep_behind("r", high, low, 1)
    homes = [("d", piece) for piece in gate.residents]
    sliders = [(term(home, 0), term(home, 1), home[1]) for home in homes]
    return Elastic(
        axes, drawn, [(*pair, gap) for pair, gap in gaps.items()], runs, list(stops), entries, exits, sliders
    )


def outermost(points: Sequence[Term]) -> tuple[Term, ...]:
    """The points that matter to a run.

    Of the points that share a coordinate, only the least and the greatest can end a run.
    """
    offsets = defaultdict(list)
    for number, offset in points:
        offsets[number].append(offset)
    return tuple({(number, end(found)): None for number, found in offsets.items() for end in (min, max)})


def _at(place: _Place, axis: int) -> int:
    return place[1].y if axis else place[1].x


def _front(place: _Place, move: str) -> int:
    axis = axis_of(move)
    return _at(place, axis) + (place[1].size[axis] - 1) * is_forward(move)


def _lanes(gate: Workspace) -> Iterator[tuple[str, int, list[_Slide]]]:
    """The slides of all rows, in groups that overlap or touch along a lane in one move."""
    contract, board = contract_for(parse_spec(gate.spec or {})), Board(gate)
    found = defaultdict(list)
    for number, (_, pieces, moves) in enumerate(chain(contract.scenarios(gate), contract.idle_scenarios(gate))):
        trace = record(board, pieces, moves)
        for step, move in enumerate(moves):
            axis = axis_of(move)
            for _, start, end in trace.slides_in(gate, step):
                came = None if start.y == gate.box.height - 1 else (moves[step - 1] if step else "d", start)
                along = [cell[axis] for cell in start.cells + end.cells]
                slide = _Slide(number, step, came, (move, end) if end.y else None, start, min(along), max(along))
                for lane in {cell[1 - axis] for cell in start.cells}:
                    found[move, lane].append(slide)
    for (move, lane), slides in sorted(found.items()):
        group: list[_Slide] = []
        for slide in sorted(slides, key=lambda slide: slide.low):
            if group and slide.low > max(other.high for other in group) + 1:
                yield move, lane, group
                group = []
            group.append(slide)
        yield move, lane, group
