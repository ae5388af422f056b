"""Other layouts that behave like a given one: smaller, filled in for reading, or stripped for building."""

from collections.abc import Callable
from dataclasses import replace

from psynth.model.geometry import Box, Cell
from psynth.model.specs import SearchSpec
from psynth.model.workspace import Piece, Workspace
from psynth.verifier.checks import contract_for, passes


def filled(workspace: Workspace, spec: SearchSpec) -> Workspace:
    """Fill every cell that no piece ever touches, which leaves the channels to be read."""
    keep, _ = contract_for(spec).footprint(workspace)
    keep |= workspace.port_cells.keys()
    keep |= {cell for cell, solid in spec.bounds.fixed_cells(workspace.box).items() if not solid}
    return workspace.with_obstacles(set(workspace.box.cells()) - keep)


def stripped(workspace: Workspace, spec: SearchSpec) -> Workspace:
    """Remove inner obstacles one by one, for as long as the design still passes."""
    _, rests = contract_for(spec).footprint(workspace)
    beside = {(x + dx, y + dy) for x, y in rests for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1))}
    fixed = spec.bounds.fixed_cells(workspace.box)
    inner = workspace.obstacles.intersection(workspace.box.interior()) - fixed.keys()
    workspace = workspace.with_obstacles(workspace.obstacles - (inner - beside))
    for cell in sorted(inner & beside):
        if passes(candidate := workspace.with_obstacles(workspace.obstacles - {cell}), spec):
            workspace = candidate
    return workspace


def shrunk(workspace: Workspace, spec: SearchSpec) -> Workspace:
    """Delete each row and column in which nothing rests, if the design passes without it."""
    workspace = filled(workspace, spec)
    rests = contract_for(spec).footprint(workspace)[1] | workspace.port_cells.keys()
    for axis in (0, 1):
        used = {cell[axis] for cell in rests}
        for line in reversed(range(1, workspace.box[axis] - 1)):
            if line not in used and passes(candidate := without_line(workspace, axis, line), spec):
                workspace = candidate
    return workspace


def without_line(workspace: Workspace, axis: int, line: int) -> Workspace:
    """Delete a column (axis 0) or a row (axis 1) that holds no piece."""

    def closed_up(cell: Cell) -> Cell:
        x, y = cell
        return (x - (x > line), y) if axis == 0 else (x, y - (y > line))

    rest = workspace.with_obstacles(cell for cell in workspace.obstacles if cell[axis] != line)
    return mapped(rest, Box(*closed_up(workspace.box)), closed_up)


def with_line(workspace: Workspace, axis: int, line: int) -> Workspace:
    """Put in a column (axis 0) or a row before this one. It is free only where both its neighbours are."""

    def opened_up(cell: Cell) -> Cell:
        x, y = cell
        return (x + (x >= line), y) if axis == 0 else (x, y + (y >= line))

    beside = {cell[1 - axis] for cell in workspace.obstacles if cell[axis] in (line - 1, line)}
    wider = mapped(workspace, Box(*opened_up(workspace.box)), opened_up)
    return wider.with_obstacles(wider.obstacles | {(line, at) if axis == 0 else (at, line) for at in beside})


def mapped(workspace: Workspace, box: Box, move: Callable[[Cell], Cell]) -> Workspace:
    def pieces(old: tuple[Piece, ...]) -> tuple[Piece, ...]:
        return tuple(piece.at(*move((piece.x, piece.y))) for piece in old)

    return replace(
        workspace,
        box=box,
        obstacles=frozenset(map(move, workspace.obstacles)),
        inputs={name: move((x, workspace.box.height - 1))[0] for name, x in workspace.inputs.items()},
        outputs={name: move((x, 0))[0] for name, x in workspace.outputs.items()},
        states={name: pieces(old) for name, old in workspace.states.items()},
        pieces=pieces(workspace.pieces),
        readout=tuple(map(move, workspace.readout)),
        outlines=(),
        doors={name: move(cell) for name, cell in workspace.doors.items()},
    )
