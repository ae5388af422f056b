"""Counting for counters."""

from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec
from psynth.proofs.counting import Counting, Obstruction, counted


class CounterCounting(Counting[CounterSpec]):
    builder = "psynth counter --auto, with no particles or sliders in the spec"
    piece_keys = ("particles", "sliders")

    def needs(self) -> list[Box]:
        return [Box(4 if self.spec.sliders[0] else 3, 3)]

    def pairs(self) -> int:
        return self.spec.period * (self.spec.particles[-1] + self.spec.sliders[-1] + 1) ** 2

    def pieces(self) -> dict[str, str]:
        return {"particles": counted(self.spec.particles, "particle"), "sliders": counted(self.spec.sliders, "slider")}

    def obstruction(self) -> Obstruction | None:
        most = self.spec.particles[-1]
        for count, word in enumerate(self.spec.code):
            if (full := word.count("1")) > most:
                reason = f"Count {count} shows {counted(full, 'particle')}, and the spec allows {most}. Allow more."
                return Obstruction((f"count {count}",), reason)
        return None


class DisplayCounting(CounterCounting):
    no_formula = "a display has no formula, so nothing can be proven of it; `psynth counter` makes one"
