"""Searching for counters."""

from typing import TYPE_CHECKING

from psynth.model.specs import CounterSpec
from psynth.synth.annealing.limits import MOST_PIECES
from psynth.synth.tactics import Tactics

if TYPE_CHECKING:
    from psynth.synth.annealing.annealer import Annealer


class CounterTactics(Tactics[CounterSpec]):
    annealing_leads = True

    def can_anneal(self) -> bool:
        return self.spec.particles[-1] + self.spec.sliders[-1] <= MOST_PIECES

    def annealer(self, seed: int) -> "Annealer":
        from psynth.synth.annealing.counters import CounterAnnealer

        return CounterAnnealer(self.spec, seed)
