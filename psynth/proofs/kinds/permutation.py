"""Counting for permutations."""

from psynth.model.errors import InputError
from psynth.model.geometry import Box
from psynth.model.specs import PermutationSpec, shape_of
from psynth.proofs.counting import Counting


class PermutationCounting(Counting[PermutationSpec]):
    builder = "--method four-move"

    def __init__(self, spec: PermutationSpec) -> None:
        if len(spec.targets) > 1:
            raise InputError("a search takes one target; for several, use `psynth perm --method select`")
        super().__init__(spec)

    def needs(self) -> list[Box]:
        return [Box(width + 2, height + 2) for width, height in map(shape_of, (self.spec.source, *self.spec.targets))]

    def pairs(self) -> int:
        return shape_of(self.spec.source).area ** 2
