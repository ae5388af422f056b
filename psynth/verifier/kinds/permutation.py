"""The permutation contract, checked by simulation."""

from collections.abc import Iterable, Iterator

from psynth.model.geometry import Cell
from psynth.model.specs import Matrix, PermutationSpec, entries
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm
from psynth.verifier.contract import (
    Contract,
    Difference,
    Malformed,
    Passed,
    Scenario,
    Wrong,
    check_placement,
    raise_first,
)


class PermutationContract(Contract[PermutationSpec]):
    def check(self, workspace: Workspace) -> Passed:
        return _permute(workspace, self.spec)

    def fails_by_runs(self, workspace: Workspace) -> bool:
        return True

    def differences(self, workspace: Workspace) -> Iterator[Difference]:
        """A workspace that lists its own moves is not on a clock."""
        found = super().differences(workspace)
        return (item for item in found if not (workspace.sequences and item[0] in ("clock", "cycles")))

    def scenarios(self, workspace: Workspace) -> Iterator[Scenario]:
        sequences = workspace.programs(self.spec.clock)
        for number, moves in enumerate(sequences, 1):
            yield Scenario(f"target {number}" * (len(sequences) > 1), list(workspace.residents), moves)


def _permute(workspace: Workspace, spec: PermutationSpec) -> Passed:
    if workspace.inputs or workspace.outputs:
        raise Malformed("a permutation's ring is closed, but this workspace has ports")
    if not workspace.pieces or not all(piece.is_particle for piece in workspace.pieces):
        raise Malformed("a permutation's pieces are particles, one for each entry of the source")
    check_placement(workspace, workspace.pieces)
    corner = min(piece.x for piece in workspace.pieces), min(piece.y for piece in workspace.pieces)
    if cause := _mismatch(workspace.pieces, spec.source, corner):
        raise Malformed(cause, "source")
    sequences = workspace.programs(spec.clock)
    if len(sequences) != len(spec.targets):
        raise Malformed(f"the spec has {len(spec.targets)} targets, but the workspace has moves for {len(sequences)}")
    board, start = Board(workspace), Swarm.of(workspace.pieces)
    raise_first(
        Wrong(cause, f"target {number}", len(moves), run={"in": [], "moves": moves})
        for number, (moves, target) in enumerate(zip(sequences, spec.targets), 1)
        if (cause := _mismatch(board.run(start, moves).pieces(), target, corner))
    )
    return Passed("the target" if len(sequences) == 1 else f"all {len(sequences)} targets")


def _mismatch(pieces: Iterable[Piece], matrix: Matrix, corner: Cell) -> str | None:
    found = {(piece.x, piece.y): piece.label for piece in pieces}
    for (dx, dy), label in entries(matrix):
        cell = corner[0] + dx, corner[1] + dy
        if (there := found.pop(cell, None)) != label:
            return f"{cell} holds {'no labelled particle' if there is None else repr(there)}, not {label!r}"
    return f"a particle at {min(found)} is outside the block" if found else None
