"""A gadget's search, which has a ledger for each choice of residents."""

from collections.abc import Sequence

from psynth.model.specs import GadgetSpec
from psynth.proofs.ledger import Ledger
from psynth.synth.state.run import Run, Search


class GadgetSearch(Search):
    """What the methods that work on a gadget share.

    Its `ledger` is that of the choice that leads: the one with the best design, or else the first that is open.
    """

    def __init__(self, run: Run, choices: Sequence[GadgetSpec]) -> None:
        self.ledgers = {spec: run.ledger_for(spec) for spec in choices}
        super().__init__(run, self.ledgers[choices[0]])

    @property
    def ledger(self) -> Ledger:
        if found := [ledger for ledger in self.ledgers.values() if ledger.best]:
            return min(found, key=lambda ledger: ledger.best_area or 0)
        return self.ledgers[next(iter(self.open_choices() or self.ledgers))]

    def open_choices(self) -> list[GadgetSpec]:
        """The choices of residents that are still worth time.

        While a design with no residents may exist, no other is sought.
        """
        choices = [spec for spec, ledger in self.ledgers.items() if not ledger.is_ruled_out()]
        return choices[:1] if choices and not choices[0].residents else choices
