"""Searching for gates."""

from typing import TYPE_CHECKING

from psynth.model.specs import GateSpec
from psynth.synth.annealing.limits import WORD
from psynth.synth.tactics import Tactics

if TYPE_CHECKING:
    from psynth.synth.annealing.annealer import Annealer


class GateTactics(Tactics[GateSpec]):
    widening = 1.5  # every port and every turn takes a column

    def can_anneal(self) -> bool:
        spec = self.spec
        if spec.waste or spec.pins or any(spec.orders) or spec.bounds.template:
            return False
        asserted = {port for row in spec.rows for port in row.outputs}
        every_output_used = len(asserted) + spec.spare == len(spec.output_ports)
        conserves = all(len(row.inputs) + spec.supply == row.most_outputs + spec.spare for row in spec.rows)
        plain = len(spec.states) == 1 and not any(row.open_outputs for row in spec.rows)
        return plain and conserves and every_output_used and len(spec.rows) <= WORD

    def annealer(self, seed: int) -> "Annealer":
        from psynth.synth.annealing.gates import GateAnnealer

        return GateAnnealer(self.spec, seed)
