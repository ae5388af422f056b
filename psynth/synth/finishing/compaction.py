"""Pushing a design together along one axis, as far as it can go without changing what any piece does.

Along each line, the cells where something happens keep their order: where a piece rests, what stops it, and where
one crosses the line. Runs along the line itself stretch freely. That leaves bounds on differences, and their least
solution is the compacted design.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from psynth.model.geometry import STEPS, Box, Cell, axis_of, cells_between
from psynth.model.placing import mapped
from psynth.model.specs import SearchSpec
from psynth.model.workspace import Piece, Workspace
from psynth.synth.finishing.tidy import shrunk
from psynth.verifier.checks import contract_for, passes

# A slide's move, and the piece before and after it.
_Slide = tuple[str, Piece, Piece]
_LOW, _HIGH = (-1, -1), (-2, -2)  # stand for the two sides of the ring


def compacted(design: Workspace, spec: SearchSpec) -> Workspace:
    """Push it toward each side in turn, for as long as that gains anything."""
    area = None
    while design.area != area and not spec.bounds.template:
        area = design.area
        for axis, backward in ((0, False), (1, False), (0, True), (1, True)):
            if passes(candidate := _pushed(design, _slides(design, spec), axis, backward), spec):
                design = candidate
    return shrunk(design, spec)


def _slides(design: Workspace, spec: SearchSpec) -> set[_Slide]:
    return {
        (move, start, end)
        for run in contract_for(spec).runs(design)
        for step, move in enumerate(run.moves)
        for _, start, end in run.slides_in(design, step)
    }


def _pushed(design: Workspace, slides: set[_Slide], axis: int, backward: bool) -> Workspace:
    ties, ports = _ties(design, slides, axis), sorted(design.port_cells, key=lambda cell: cell[::-1])
    lines = defaultdict(set)
    for cell in (*ports, *design.readout, *(cell for tie in ties for cell in tie)):
        lines[cell[1 - axis]].add(cell)
    last = design.box[axis] - 1

    def node(cell: Cell) -> Cell:
        return _LOW if cell[axis] == 0 else _HIGH if cell[axis] == last else cell

    # (a, b, gap): b lies at least that far beyond a.
    gaps = [(node(a), node(b), b[axis] - a[axis]) for tie in ties for a, b in (tie, tie[::-1])] + [(_LOW, _HIGH, 2)]
    for cells in lines.values():
        gaps += [(a, b, 1) for a, b in pairwise([_LOW, *sorted(c for c in cells if node(c) == c), _HIGH])]
    gaps += [(a, b, 2) for a, b in pairwise(ports) if a[1] == b[1] and axis == 0]
    least = _least_solution([(b, a, gap) for a, b, gap in gaps] if backward else gaps)
    span = abs(least[_HIGH] - least[_LOW])

    def moved(cell: Cell) -> Cell:
        at = abs(least[node(cell)] - least[_LOW])
        return (cell[0], at) if axis else (at, cell[1])

    free = set(map(moved, ports))
    for _, start, end in slides:
        for a, b in zip(start.cells, end.cells):
            free.update(cells_between(moved(a), moved(b)))
    box = Box(design.box.width, span + 1) if axis else Box(span + 1, design.box.height)
    return mapped(replace(design, obstacles=frozenset()), box, moved).with_obstacles(set(box.cells()) - free)


def _ties(design: Workspace, slides: set[_Slide], axis: int) -> set[tuple[Cell, Cell]]:
    """Pairs of cells whose distance along the axis must not change."""
    ties = set[tuple[Cell, Cell]]()
    for move, start, end in slides:
        dx, dy = STEPS[move]
        for piece in (start, end):
            ties.update((piece.cells[0], cell) for cell in piece.cells)
        ties.update(((x, y), (x + dx, y + dy)) for x, y in end.cells if design.box.holds((x + dx, y + dy)))
        if axis_of(move) != axis:
            ties.update(pair for a, b in zip(start.cells, end.cells) for pair in pairwise(cells_between(a, b)))
    return ties


def _least_solution(gaps: Sequence[tuple[Cell, Cell, int]]) -> dict[Cell, int]:
    """Longest paths. The design itself is a solution, so they exist."""
    numbers: dict[Cell, int] = {}
    table = np.array(
        [(numbers.setdefault(a, len(numbers)), numbers.setdefault(b, len(numbers)), gap) for a, b, gap in gaps]
    )
    at = np.zeros(len(numbers), np.int64)
    while (late := at[table[:, 0]] + table[:, 2] > at[table[:, 1]]).any():
        np.maximum.at(at, table[late, 1], at[table[late, 0]] + table[late, 2])
    return dict(zip(numbers, at.tolist()))
