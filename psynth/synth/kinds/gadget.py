"""Searching for gadgets."""

from typing import Any

from psynth.encodings.kinds.gadget import MAX_PATH_MOMENTS, path_moments
from psynth.model.geometry import Box
from psynth.model.specs import GadgetSpec
from psynth.model.workspace import Workspace
from psynth.synth.finishing.tidy import shrunk
from psynth.synth.kinds.tactics import Tactics
from psynth.verifier.contract import Passed


class GadgetTactics(Tactics[GadgetSpec]):
    has_annealer = True

    def can_solve(self, box: Box) -> bool:
        return super().can_solve(box) and path_moments(self.spec, box) <= MAX_PATH_MOMENTS

    def tightened(self, design: Workspace) -> Workspace:
        return shrunk(design, self.spec)

    def details(self, passed: Passed) -> dict[str, Any]:
        return {**passed.details, "residents": self.spec.settings()["residents"]}
