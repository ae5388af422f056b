"""Which specs the kernel can take. Asking loads no compiled code."""

from psynth.model.specs import CounterSpec, GateSpec, SearchSpec
from psynth.synth.region import Region

WORD = 60  # the most cells in a lane, counts in a pattern, or rows in a table: each is one 64-bit word
MOST_PIECES = 64


def can_anneal(spec: SearchSpec, region: Region) -> bool:
    if max(region.least) > WORD:
        return False
    if isinstance(spec, CounterSpec):
        return spec.particles[-1] + spec.sliders[-1] <= MOST_PIECES
    if not isinstance(spec, GateSpec) or spec.waste or spec.pins or any(spec.orders) or spec.bounds.template:
        return False
    asserted = {port for row in spec.rows for port in row.outputs}
    every_output_used = len(asserted) + spec.spare == len(spec.output_ports)
    conserves = all(len(row.inputs) + spec.supply == row.most_outputs + spec.spare for row in spec.rows)
    plain = len(spec.states) == 1 and not any(row.open_outputs for row in spec.rows)
    return plain and conserves and every_output_used and len(spec.rows) <= WORD
