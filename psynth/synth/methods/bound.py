"""Raising the lower bound where the boxes just below the best design are out of reach."""

from psynth.model.geometry import Box
from psynth.proofs.region import MAX_AREA, smallest_box
from psynth.synth import tuning
from psynth.synth.methods.settling import Settling
from psynth.workers.scheduler import Spent


class Bound(Settling):
    """The method that raises the lower bound.

    It settles one staircase after another, each a little above the last. The topmost is left to `Boxes`.
    """

    name = "lower bound"

    def is_ready(self) -> bool:
        return super().is_ready() and bool(self.weights({}))

    def weights(self, spent: Spent) -> dict[Box, float]:
        ledger = self.ledger
        level, bound, top = smallest_box(ledger.spec).area, ledger.lower_bound(), ledger.open_boxes()
        while level <= bound:
            level = int(level * tuning.BOUND_STRIDE) + 1
        if level >= (ledger.best_area or MAX_AREA):
            return {}
        return {box: 1.0 for box in ledger.region.cover(level) if not (box in top or ledger.is_empty(box))}
