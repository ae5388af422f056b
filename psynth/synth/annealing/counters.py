"""Annealing for counters."""

from collections import defaultdict
from dataclasses import replace

from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec
from psynth.model.workspace import PARTICLE, SLIDER, Workspace
from psynth.sim.board import Board, Swarm
from psynth.synth.annealing.annealer import NO_TABLE, Annealer, words
from psynth.synth.annealing.kernel import Ints, Table
from psynth.synth.annealing.limits import WORD


class CounterAnnealer(Annealer):
    _spec: CounterSpec

    def _random_layout(self) -> Workspace | None:
        spec, rng = self._spec, self._rng
        # More pieces make a design easier to find, so the larger counts are tried more often.
        particles, sliders = (max(rng.choices(allowed, k=2)) for allowed in (spec.particles, spec.sliders))
        shapes = [PARTICLE] * particles + [SLIDER] * sliders or [PARTICLE if spec.particles[-1] else SLIDER]
        # A lone piece needs lines of its own for every count, and a crowd shares them.
        typical = 5 + 1.5 * len(shapes) ** 0.5 + max(spec.period**0.5, 0.5 * spec.period / len(shapes) ** 2)
        return self._scattered(self._allowed(Box(*(round(typical * rng.uniform(0.85, 1.3)) for _ in "wh"))), [], shapes)

    def _aim(self, box: Box) -> tuple[int, Ints, Ints, Table]:
        """A cycle of the wrong length is held to the code's beginning, or to the code with its last word held.

        Short cycles that count correctly are then steps on the way, and they already know how to reset.
        A period too long for a word is sought blind, and its readout looked for afterwards.
        """
        period = self._spec.period
        columns = sorted(map("".join, zip(*self._spec.code))) if period <= WORD else []
        lengths = range(min(WORD, 2 * period) + 1)
        patterns = [[int(column[:n].ljust(n, column[-1])[::-1] or "0", 2) for column in columns] for n in lengths]
        return period, words(patterns), words([a == b for a, b in zip(["", *columns], columns)]), NO_TABLE

    def _slides(self, layout: Workspace) -> int:
        return self._spec.period * (len(layout.pieces) + 1)

    def _as_design(self, layout: Workspace) -> Workspace | None:
        """Choose the start within the cycle, and the cells, that show the code."""
        spec, board, swarm = self._spec, Board(layout), Swarm.of(layout.pieces)
        frames = []
        for _ in range(spec.period):
            frames.append(swarm.pieces())
            swarm = board.run(swarm, spec.moves)
        full = [{(piece.x, piece.y) for piece in frame if piece.is_particle} for frame in frames]
        histories = {cell: "".join("01"[cell in cells] for cells in full) for cell in sorted(set().union(*full))}
        for turn, pieces in enumerate(frames):
            showing = defaultdict(list)
            for cell, history in histories.items():
                showing[history[turn:] + history[:turn]].append(cell)
            readout = [showing[column].pop() for column in map("".join, zip(*spec.code)) if showing[column]]
            if len(readout) == spec.readout_cells:
                return replace(layout, pieces=pieces, readout=tuple(readout))
        return None
