"""A gadget's search, which has a ledger for each choice of residents."""

from collections.abc import Sequence

from psynth.model.geometry import ANY_BOX
from psynth.model.specs import GadgetSpec
from psynth.proofs.ledger import Ledger
from psynth.synth.state.run import Run, Search


def is_ruled_out(ledger: Ledger) -> bool:
    return ledger.best is None and (not ledger.open_boxes() if ledger.region.most else ledger.is_empty(ANY_BOX))


class GadgetSearch(Search):
    """Its `ledger` is that of the choice that leads: the one with the best design, or else the first that is open."""

    def __init__(self, run: Run, choices: Sequence[GadgetSpec]) -> None:
        self.ledgers = {spec: run.ledger_for(spec) for spec in choices}
        super().__init__(run, self.ledgers[choices[0]])

    @property
    def ledger(self) -> Ledger:
        found = (ledger for ledger in self.ledgers.values() if ledger.best)
        first_open = self.ledgers[next(iter(self.open_choices() or self.ledgers))]
        return min(found, key=lambda ledger: ledger.best_area or 0, default=first_open)

    def open_choices(self) -> list[GadgetSpec]:
        """While a design with no residents may exist, no other is sought."""
        choices = [spec for spec, ledger in self.ledgers.items() if not is_ruled_out(ledger)]
        return choices[:1] if choices and not choices[0].residents else choices
