"""A counter's first design, which takes no search."""

from psynth.builders.counters.assembling import Parts, assembled, closed_parts
from psynth.model.specs import CounterSpec
from psynth.synth.methods.base import Method
from psynth.synth.state.pieces import CounterSearch


class ClosedForms(Method[CounterSearch]):
    name = "closed forms"

    def begin(self) -> None:
        self._take_up(self.search.first_aim)
        if self.ledger.best is None and self.search.wide not in self.search.parts:
            self._take_up(self.search.wide)

    def _take_up(self, aim: CounterSpec) -> None:
        self.search.parts[aim] = self._first_to_fit(aim)
        if saved := self.search.ledger_for(aim).best:
            self.search.offer(saved, aim)

    def _first_to_fit(self, aim: CounterSpec) -> Parts:
        """Or else the smallest, which may yet shrink into the bounds."""
        smallest: Parts = []
        for parts in closed_parts(aim):
            if (design := assembled(parts, aim)) and self.search.offer(design, aim):
                return parts
            smallest = smallest or parts
        return smallest
