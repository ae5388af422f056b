"""Permutations of a block of labelled particles."""

from dataclasses import dataclass
from typing import ClassVar

from psynth.model.geometry import Box, Cell
from psynth.model.specs.base import BaseSpec

Matrix = tuple[tuple[str, ...], ...]


@dataclass(frozen=True, kw_only=True)
class PermutationSpec(BaseSpec):
    """Matrices are top row first."""

    kind: ClassVar[str] = "permutation"
    default_clock: ClassVar[str] = "urdl"
    source: Matrix
    targets: tuple[Matrix, ...]


def shape_of(matrix: Matrix) -> Box:
    return Box(len(matrix[0]), len(matrix))


def entries(matrix: Matrix) -> list[tuple[Cell, str]]:
    """Each entry's offset from the block's lower-left corner, and its label, in reading order."""
    top = len(matrix) - 1
    return [((x, top - down), label) for down, row in enumerate(matrix) for x, label in enumerate(row)]
