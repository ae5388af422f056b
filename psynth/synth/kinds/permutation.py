"""Searching for permutations."""

from typing import Any

from psynth.model.specs import PermutationSpec
from psynth.synth.kinds.tactics import Tactics
from psynth.verifier.contract import Passed


class PermutationTactics(Tactics[PermutationSpec]):
    def details(self, passed: Passed) -> dict[str, Any]:
        return {"method": "smallest", "sequences": [self.spec.moves]}

    @property
    def boxless_leads(self) -> bool:
        return True
