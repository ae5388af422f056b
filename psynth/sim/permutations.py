"""The permutation contract, checked by simulation."""

from collections.abc import Iterable

from psynth.model.geometry import Cell
from psynth.model.specs import Matrix, PermutationSpec, entries
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm
from psynth.sim.verdict import Passed, Wrong, check_placement


def sequences_of(workspace: Workspace, spec: PermutationSpec) -> tuple[str, ...]:
    """The moves for each target: those that the workspace lists, or else its clock's cycles."""
    return workspace.sequences or ((workspace.clock or spec.clock) * workspace.cycles,)


def verify_permutation(workspace: Workspace, spec: PermutationSpec) -> Passed:
    if workspace.inputs or workspace.outputs:
        raise Wrong("a permutation's ring is closed, but this workspace has ports")
    if not workspace.pieces or not all(piece.is_particle for piece in workspace.pieces):
        raise Wrong("a permutation's pieces are particles, one for each entry of the source")
    check_placement(workspace, workspace.pieces)
    corner = min(piece.x for piece in workspace.pieces), min(piece.y for piece in workspace.pieces)
    if cause := _mismatch(workspace.pieces, spec.source, corner):
        raise Wrong(cause, "source")
    sequences = sequences_of(workspace, spec)
    if len(sequences) != len(spec.targets):
        raise Wrong(f"the spec has {len(spec.targets)} targets, but the workspace has moves for {len(sequences)}")
    board, start = Board(workspace), Swarm.of(workspace.pieces)
    for number, (moves, target) in enumerate(zip(sequences, spec.targets), 1):
        if cause := _mismatch(board.run(start, moves).pieces(), target, corner):
            raise Wrong(cause, f"target {number}", len(moves))
    return Passed("the target" if len(sequences) == 1 else f"all {len(sequences)} targets")


def _mismatch(pieces: Iterable[Piece], matrix: Matrix, corner: Cell) -> str | None:
    found = {(piece.x, piece.y): piece.label for piece in pieces}
    for (dx, dy), label in entries(matrix):
        cell = corner[0] + dx, corner[1] + dy
        if (there := found.pop(cell, None)) != label:
            return f"{cell} holds {'no labelled particle' if there is None else repr(there)}, not {label!r}"
    return f"a particle at {min(found)} is outside the block" if found else None
