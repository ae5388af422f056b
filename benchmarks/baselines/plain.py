"""Baseline (b): order-encoded coordinates for each piece and move, with nothing shared or added.

The cells swept are free; pieces that share a lane keep their order; each ends against an obstacle or a piece.
"""

from itertools import combinations, count, permutations

from pysat.solvers import Solver

from benchmarks.baselines.frame import box_with_ports
from psynth.encodings.formula import Formula, Number, is_at_least, is_equal, require_at_least
from psynth.encodings.grid import Grid
from psynth.encodings.tokens import SLIDER_SIZE, Frame, Token, look_alike, overlap, stand_apart_on_free_cells
from psynth.model.geometry import Box, axis_of, is_forward
from psynth.model.specs import SPARE, SUPPLY, GateSpec, ports_of
from psynth.proofs.region import smallest_box

SOLVER = "cadical195"


def satisfiable(formula: Formula) -> bool:
    with Solver(name=SOLVER, bootstrap_with=formula.clauses) as solver:
        return bool(solver.solve())


def plain_sweep(spec: GateSpec) -> int:
    """The least area, from one box after another."""
    least = smallest_box(spec)
    boxes = (Box(area // h, h) for area in count(1) for h in range(least.height, area + 1) if area % h == 0)
    return next(box.area for box in boxes if least.fits_in(box) and satisfiable(plain(spec, box)))


def plain(spec: GateSpec, box: Box) -> Formula:
    formula = Formula()
    grid, inputs, outputs = box_with_ports(formula, spec, box)
    homes = {s: tuple(Token.anywhere(formula, box, SLIDER_SIZE) for _ in range(spec.sliders)) for s in spec.states}
    for first, second in combinations(homes.values(), 2):
        formula.add(-look_alike(formula, first, second))
    for home in homes.values():
        stand_apart_on_free_cells(formula, grid, home)
        idle = home
        for move in spec.clock + "d":
            idle = _move(formula, grid, idle, move)
        formula.add(look_alike(formula, idle, home))
    for row in spec.rows:
        fed = [Token(inputs[port], Number(box.height - 1)) for port in (*row.inputs, *ports_of(SUPPLY, inputs))]
        frame = (*fed, *homes[row.state])
        for move in spec.moves:
            frame = _move(formula, grid, frame, move)
        frame = _move(formula, grid, frame, "d", lowest=0)
        formula.add(look_alike(formula, frame[len(fed) :], homes[row.next_states[0]]))
        for token in frame[: len(fed)]:
            formula.add(token.y.at_most(0))
        for port in (*row.outputs, *ports_of(SPARE, outputs)):
            formula.add(*(is_equal(formula, token.x, outputs[port]) for token in frame[: len(fed)]))
    return formula


def _move(formula: Formula, grid: Grid, frame: Frame, move: str, lowest: int = 1) -> Frame:
    """With `lowest` 0, particles end in the bottom row's ports, where they are in nobody's way."""
    axis, side = axis_of(move), grid.box[axis_of(move)]

    def oriented(number: Number, token: Token) -> Number:
        return number.taken_from(side - token.size[axis]) if is_forward(move) else number

    def obstacles(at: int, lane: int, token: Token) -> list[int]:
        along = side - 1 - at if is_forward(move) else at
        lanes = range(lane, lane + token.size[1 - axis])
        return [grid.obstacle[(i, along) if axis else (along, i)] for i in lanes]

    before = [oriented(token.coordinate(axis), token) for token in frame]
    after = [Number.between(formula, lowest if t.size.area == 1 else 1, b.high) for t, b in zip(frame, before)]
    touches: list[list[int]] = [[] for _ in frame]
    for i, j in permutations(range(len(frame)), 2):
        if after[j].low:
            shares = overlap(formula, frame[i], frame[j], 1 - axis)
            behind = formula.all_of(shares, is_at_least(formula, before[i], before[j].plus(1)))
            contact = after[j].plus(frame[j].size[axis])
            require_at_least(formula, after[i], contact, [-behind])
            touches[i].append(formula.all_of(behind, is_equal(formula, after[i], contact)))
    for token, start, end, touching in zip(frame, before, after, touches):
        require_at_least(formula, start, end)
        lanes = token.coordinate(1 - axis)
        for lane in lanes.values:
            elsewhere = -lanes.equals(formula, lane)
            for at in end.values:
                for obstacle in obstacles(at, lane, token):
                    formula.add(elsewhere, -start.at_least(at), -end.at_most(at), -obstacle)
                if at:
                    formula.add(elsewhere, -end.equals(formula, at), *obstacles(at - 1, lane, token), *touching)
    moved = (oriented(end, token) for token, end in zip(frame, after))
    return tuple(token._replace(y=new) if axis else token._replace(x=new) for token, new in zip(frame, moved))
