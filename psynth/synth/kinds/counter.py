"""Searching for counters."""

from psynth.model.defaults import CLOCK
from psynth.model.specs import CounterSpec
from psynth.model.workspace import Workspace
from psynth.synth.kinds.tactics import Tactics


class CounterTactics(Tactics[CounterSpec]):
    has_annealer = True

    @property
    def boxless_leads(self) -> bool:
        return self.spec.particles[-1] == 1 and self.boxless_shrinks

    @property
    def boxless_shrinks(self) -> bool:
        """Whether it has no slider.

        Among sliders, annealing finds far more, and the formula with a box proves far more.
        """
        return not self.spec.sliders[-1]

    @property
    def has_lns(self) -> bool:
        return self.boxless_shrinks and len(self.spec.particles) == 1

    def constructed(self, seconds: float, seed: int) -> Workspace | None:
        """A counter from the compiler, for binary and Gray codes."""
        from psynth.circuits.counting import pipelined_counter
        from psynth.circuits.fitting import Effort

        spec = self.spec
        numbers = [int(word[::-1] or "0", 2) for word in spec.code]
        is_gray = numbers == [count ^ count >> 1 for count in range(spec.period)]
        if spec.moves != CLOCK or not (is_gray or numbers == list(range(spec.period))):
            return None
        return pipelined_counter(spec.period, is_gray, Effort(seconds, seed=seed))

    def choosable(self) -> dict[str, int]:
        return {"sliders": self.spec.sliders[0]}
