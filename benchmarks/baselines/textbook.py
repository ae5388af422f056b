"""Baseline (a): a variable for each cell at each unit step. For 1x1 particles only."""

from benchmarks.baselines.frame import box_with_ports
from psynth.encodings.formula import FALSE, Formula
from psynth.encodings.grid import Grid
from psynth.model.geometry import STEPS, Box, Cell, axis_of
from psynth.model.specs import SPARE, SUPPLY, GateSpec, ports_of


def textbook(spec: GateSpec, box: Box) -> Formula:
    formula = Formula()
    grid, inputs, outputs = box_with_ports(formula, spec, box)
    for row in spec.rows:
        fed, wanted = [*row.inputs, *ports_of(SUPPLY, inputs)], [*row.outputs, *ports_of(SPARE, outputs)]
        full = dict.fromkeys(box.cells(), FALSE)
        for x in range(box.width):
            full[x, box.height - 1] = formula.any_of(*(inputs[port].equals(formula, x) for port in fed))
        for move in spec.moves:
            full = _tilt(formula, grid, full, move)
            # Here the edge is a wall, so a particle that would have left is one that rests in a port.
            for x in range(box.width) if move in "ud" else ():
                formula.add(-full[x, 0 if move == "d" else box.height - 1])
        full = _tilt(formula, grid, full, "d")
        for x in range(box.width):
            formula.equate(full[x, 0], formula.any_of(*(outputs[port].equals(formula, x) for port in wanted)))
            for y in range(1, box.height):
                formula.add(-full[x, y])
    return formula


def _tilt(formula: Formula, grid: Grid, full: dict[Cell, int], move: str) -> dict[Cell, int]:
    """Enough unit steps to cross the box. In each, every particle that is not held advances."""
    dx, dy = STEPS[move]
    front_first = sorted(full, key=lambda cell: -(cell[0] * dx + cell[1] * dy))
    for _ in range(grid.box[axis_of(move)] - (1 if axis_of(move) else 3)):
        held: dict[Cell, int] = {}
        for x, y in front_first:
            front = x + dx, y + dy
            stopped = formula.any_of(grid.obstacle[front], held[front]) if front in full else -FALSE
            held[x, y] = formula.all_of(full[x, y], stopped)
        arriving = {(x + dx, y + dy): formula.all_of(full[x, y], -held[x, y]) for x, y in full}
        full = {cell: formula.any_of(held[cell], arriving.get(cell, FALSE)) for cell in full}
    return full
