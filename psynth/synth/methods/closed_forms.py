"""A counter's first design, from constructions."""

from psynth.builders.counters.assembling import assembled, closed_ways
from psynth.builders.counters.division import Division
from psynth.model.specs import CounterSpec
from psynth.synth.methods.base import Method
from psynth.synth.state.pieces import CounterSearch


class ClosedForms(Method[CounterSearch]):
    name = "closed forms"

    def begin(self) -> None:
        self._take_up(self.search.first_aim)
        if self.ledger.best is None and self.search.wide not in self.search.divisions:
            self._take_up(self.search.wide)

    def _take_up(self, aim: CounterSpec) -> None:
        self.search.divisions[aim] = self._first_to_fit(aim)
        if saved := self.search.ledger_for(aim).best:
            self.search.offer(saved, aim)

    def _first_to_fit(self, aim: CounterSpec) -> Division | None:
        """The first division whose design fits the bounds; or else the smallest, which may yet shrink to fit."""
        ways, smallest = closed_ways(aim), None
        divisions = [Division(aim, way) for way in ways]
        if ways and aim.sliders[-1] and not aim.tilt_table:
            divisions.insert(0, Division(aim, ways[0]))
            divisions[0].add_drums()
        for division in divisions:
            if parts := division.parts(division.best_runs()):
                if (design := assembled(parts, aim)) and self.search.offer(design, aim):
                    return division
                smallest = smallest or division
        return smallest
