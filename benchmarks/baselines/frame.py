"""What both baselines start from: a box with unknown obstacles and ports."""

from itertools import pairwise

from psynth.encodings.formula import Formula, Number
from psynth.encodings.grid import Grid
from psynth.model.geometry import Box
from psynth.model.specs import GateSpec

Ports = dict[str, Number]


def box_with_ports(formula: Formula, spec: GateSpec, box: Box) -> tuple[Grid, Ports, Ports]:
    inputs, outputs = (
        {name: Number.between(formula, 1, box.width - 2) for name in names}
        for names in (spec.input_ports, spec.output_ports)
    )
    openings = {}
    for ports, y in ((inputs, box.height - 1), (outputs, 0)):
        columns = [[port.equals(formula, x) for port in ports.values()] for x in range(box.width)]
        for x, (here, beside) in enumerate(pairwise(columns)):
            formula.at_most_one(here + beside)
            openings[x, y] = formula.any_of(*here)
    return Grid.unknown(formula, box, spec.bounds, openings), inputs, outputs
