"""The gathering contract: the moves are replayed."""

from collections.abc import Iterator

from psynth.model.geometry import Cell
from psynth.model.specs import GatheringSpec
from psynth.model.workspace import Workspace
from psynth.sim.running import pieces_after
from psynth.sim.swarms import cells_within
from psynth.verifier.contract import Contract, Difference, Passed, Wrong


class GatheringContract(Contract[GatheringSpec]):
    has_ring, has_bonds = False, True

    def check(self, workspace: Workspace) -> Passed:
        if not workspace.pieces or not workspace.rules.merge:
            raise Wrong("gathering needs particles, and the rule that they merge")
        moves = workspace.sequences[0] if workspace.sequences else ""
        first, *others = ((piece.x, piece.y) for piece in pieces_after(workspace, moves))
        if self.spec.radius:
            return self._check_region(workspace, [first, *others], len(moves))
        if others:
            raise Wrong(f"{1 + len(others)} particles are left, among them {first} and {others[0]}", move=len(moves))
        if self.spec.target not in (None, first):
            raise Wrong(f"the particles end at {first}, and not at {self.spec.target}", move=len(moves))
        summary = f"{len(moves):,} moves, which bring all {len(workspace.pieces):,} particles to {first}"
        return Passed(summary, details={"cell": list(first)})

    def _check_region(self, workspace: Workspace, ends: list[Cell], moves: int) -> Passed:
        target, radius = self.spec.target, self.spec.radius
        if target is None or not workspace.box.holds(target) or target in workspace.obstacles:
            raise Wrong(f"the target {target} is not a free cell")
        region = cells_within(workspace, target, radius)
        where = f"within {radius:,} step{'s' * (radius != 1)} of {target}"
        if outside := [cell for cell in ends if cell not in region]:
            raise Wrong(f"{len(outside):,} particles are not {where}, among them {outside[0]}", move=moves)
        summary = f"{moves:,} moves, which bring all {len(workspace.pieces):,} particles {where}"
        return Passed(summary, details={"cell": list(target), "within": radius})

    def differences(self, workspace: Workspace) -> Iterator[Difference]:
        return iter(())

    def completed(self, bare: Workspace) -> Workspace:
        return bare
