"""Searching for permutations."""

from typing import Any

from psynth.model.specs import PermutationSpec
from psynth.synth.kinds.tactics import Tactics


class PermutationTactics(Tactics[PermutationSpec]):
    def details(self) -> dict[str, Any]:
        return {"method": "smallest", "sequences": [self.spec.moves]}

    @property
    def boxless_leads(self) -> bool:
        return True
