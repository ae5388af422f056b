"""A counter's search, whose numbers of pieces may be open, so that the spec that is claimed follows the design."""

from dataclasses import replace
from math import inf
from typing import Any

from psynth.builders.counters.division import Division
from psynth.model.geometry import Box
from psynth.model.specs import ANY_NUMBER, CounterSpec
from psynth.model.workspace import Workspace
from psynth.proofs.census import Census
from psynth.proofs.region import MAX_PAIR_MOVES, pair_moves
from psynth.synth import tuning
from psynth.synth.state.run import Run, Search
from psynth.verifier.checks import contract_for
from psynth.verifier.kinds.counter import CounterContract


class CounterSearch(Search):
    """What the methods that work on a counter share.

    `wide` is the spec with any number of those pieces that the search may choose. `ledger` has the best design.

    An *aim* is a spec that designs are sought for. With --auto that is the wide one. Without, it is the spec itself,
    and the wide one only as a last resort.
    """

    def __init__(self, run: Run, spec: CounterSpec) -> None:
        self.run, self.spec, self.is_auto = run, spec, run.options.chooses_for(spec)
        self.open_keys = [key for key in ("particles", "sliders")[: 1 + self.is_auto] if key not in spec.stated]
        any_numbers: dict[str, Any] = dict.fromkeys(self.open_keys, ANY_NUMBER)
        self.wide = replace(spec, **any_numbers)
        self.divisions: dict[CounterSpec, Division | None] = {}  # for each aim that has been taken up, its parts
        self._censuses: dict[Box, Census] = {}
        first = replace(spec, sliders=tuning.SLIDERS_TO_RULE_OUT) if "sliders" in self.open_keys else spec
        super().__init__(run, self.ledger_for(first))

    @property
    def first_aim(self) -> CounterSpec:
        return self.wide if self.is_auto else self.spec

    @property
    def area_to_beat(self) -> float:
        return inf if self.is_last_resort else super().area_to_beat

    @property
    def is_last_resort(self) -> bool:
        """Whether the best design has more particles than the default, which only --auto takes gladly."""
        return self._is_last_resort(self.ledger.spec)

    def _is_last_resort(self, claimed: object) -> bool:
        return not self.is_auto and claimed != self.spec

    @property
    def is_too_large_for_sat(self) -> bool:
        return pair_moves(self.ledger.spec) > MAX_PAIR_MOVES

    def offer(self, design: Workspace, aim: CounterSpec) -> bool:
        contract = CounterContract(aim)
        if any(contract.differences(design)) or any(contract.hazards(design)):
            return False
        claimed, best = self._claimed_for(design), self.ledger.best
        if best is None or (self._is_last_resort(claimed), design.area) < (self.is_last_resort, best.area):
            (ledger := self.ledger_for(claimed)).add_design(design)
            self._ledger = ledger
            for box, census in self._censuses.items():
                self.add_census(box, census)
            if self.options.save:
                self.ledger_for(aim).add_design(design)
        return True

    def add_census(self, box: Box, census: Census) -> None:
        """Record a census. It holds for each later design's ledger too, if it has tried those pieces."""
        self._censuses[box] = census
        assert isinstance(self.ledger.spec, CounterSpec)
        if census.covers(self.ledger.spec):
            super().add_census(box, census)

    def _claimed_for(self, design: Workspace) -> CounterSpec:
        if not (self.is_auto or any(contract_for(self.spec).differences(design))):
            return self.spec
        particles = sum(piece.is_particle for piece in design.pieces)
        counts = {"particles": particles, "sliders": len(design.pieces) - particles}
        return self.spec.stating(**{key: range(counts[key], counts[key] + 1) for key in self.open_keys})
