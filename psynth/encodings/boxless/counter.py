"""The counter contract, with no box."""

from collections.abc import Iterator
from itertools import accumulate, combinations

from psynth.encodings.boxless.differences import Term
from psynth.encodings.boxless.motion import PARTICLE_SIZE, Frame, Layout, Motion, Token
from psynth.encodings.hazards import forbid_hazards_in_cycle
from psynth.model.specs import SLIDER_SIZE, CounterSpec
from psynth.model.workspace import Workspace

_FEW_COUNTS = 16


class BoxlessCounter:
    def __init__(self, motion: Motion, spec: CounterSpec, every_design: bool = False) -> None:
        self.motion, self.formula, self.spec = motion, motion.formula, spec
        self.start = tuple(
            token
            for size, allowed in ((PARTICLE_SIZE, spec.particles), (SLIDER_SIZE, spec.sliders))
            for token in motion.anywhere(size, allowed[-1], allowed[0])
        )
        frames = list(accumulate(spec.moves * spec.period, motion.move_like_pieces, initial=self.start))
        counts = frames[:: len(spec.moves)]
        if spec.tilt_table:
            forbid_hazards_in_cycle(motion, spec.moves * spec.period, frames)
        self._return_first_after_period(counts)
        self.cells = tuple(Token(self.formula.integer(), self.formula.integer()) for _ in range(spec.readout_cells))
        self._show_code(counts)
        if not (every_design or self.cells):
            self._start_lowest(counts)

    @staticmethod
    def slides(spec: CounterSpec, every_design: bool = False) -> int:
        return spec.period * len(spec.moves) * (spec.particles[-1] + spec.sliders[-1])

    def decode(self, layout: Layout) -> Workspace:
        pieces = tuple(layout.piece(token) for token in self.start if layout.has(token))
        readout = tuple(layout.place(cell.x, cell.y) for cell in self.cells)
        return Workspace(
            layout.box, layout.obstacles, self.spec.clock, self.spec.cycles, pieces=pieces, readout=readout
        )

    def starts(self, design: Workspace) -> Iterator[tuple[Term, int]]:
        """A design's values for the integers that no move decides. It must have all the pieces that are allowed."""
        pieces = sorted(design.pieces, key=lambda piece: (len(piece.shape), piece.y, piece.x))
        for token, (x, y) in zip(self.start + self.cells, [*((piece.x, piece.y) for piece in pieces), *design.readout]):
            yield from ((token.x, x), (token.y, y))

    def _return_first_after_period(self, counts: list[Frame]) -> None:
        """Require that the start comes back after the period, and no sooner.

        It would do to tell the start from each divisor of the period, but the solver gains by knowing the rest.
        """
        motion, period = self.motion, self.spec.period
        motion.keep_apart(self.start)
        self.formula.add(motion.look_alike(counts[0], counts[period]))
        self.formula.add(motion.look_alike(counts[period], counts[0]))
        for a, b in combinations(range(period), 2) if period <= _FEW_COUNTS else ((0, b) for b in range(1, period)):
            self.formula.add(-motion.look_alike(counts[a], counts[b]))

    def _show_code(self, counts: list[Frame]) -> None:
        """Every cell holds a particle at some count, so it is free and inside the ring."""
        self.motion.keep_apart(self.cells)
        for frame, word in zip(counts, self.spec.code):
            for cell, bit in zip(self.cells, word):
                held = self.formula.any_of(*(self.motion.coincide(cell, t) for t in frame if t.size == PARTICLE_SIZE))
                self.formula.add(held if bit == "1" else -held)

    def _start_lowest(self, counts: list[Frame]) -> None:
        """Break the symmetry of the start.

        With no readout any count can be the start, so take one at which the first kind of piece is lowest.
        """
        first = self.start[0]
        for token in (token for frame in counts[1:-1] for token in frame if token.size == first.size):
            self.formula.add(-first.present, -token.present, self.formula.at_least(token.y, first.y))
