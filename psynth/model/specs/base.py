"""What specs of every kind have."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Self

from psynth.model.geometry import Box, Cell

ANCHORS = ("bottom-left", "bottom-right", "top-left", "top-right")


@dataclass(frozen=True)
class Bounds:
    """Limits on the box, and cells that are fixed. A template with no anchor is the whole box."""

    size: Box | None = None
    max_size: Box | None = None
    template: tuple[str, ...] = ()
    anchor: str | None = None

    @property
    def template_box(self) -> Box:
        return Box(len(self.template[0]), len(self.template))

    def fixed_cells(self, box: Box) -> dict[Cell, bool]:
        """For each cell that the template fixes in this box, whether it is an obstacle."""
        if not self.template:
            return {}
        anchor = self.anchor or ANCHORS[0]
        left = box.width - self.template_box.width if anchor.endswith("right") else 0
        top = (box.height if anchor.startswith("top") else self.template_box.height) - 1
        return {
            (left + x, top - down): mark == "#"
            for down, row in enumerate(self.template)
            for x, mark in enumerate(row)
            if mark != "?"
        }


@dataclass(frozen=True, kw_only=True)
class BaseSpec:
    """`document` is the spec as its author wrote it; the other fields are its meaning.

    `notes` are remarks on how it was read, which results pass on. `origin` is how a command line names it. One
    that `is_bare` came from a table or expressions, which have no keys, so a search chooses those.
    """

    kind: ClassVar[str]
    first_move: ClassVar[str] = ""  # what its clock must start with
    clock: str
    cycles: int = 1
    bounds: Bounds = Bounds()
    name: str = field(default="", compare=False)
    document: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    origin: str = field(default="SPEC", compare=False, repr=False)
    is_bare: bool = field(default=False, compare=False, repr=False)
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)

    @property
    def moves(self) -> str:
        """The clock's cycles: one evaluation, count or permutation."""
        return self.clock * self.cycles

    @property
    def row_labels(self) -> tuple[str, ...]:
        """The demands that can be made one by one, if its kind has any."""
        return ()

    def with_rows(self, labels: Iterable[str]) -> Self:
        return self

    def meaning(self) -> dict[str, Any]:
        """All that decides whether a box holds a design: not the name, the wording or the bounds on the size."""
        meaning = {f.name: getattr(self, f.name) for f in fields(self) if f.compare}
        return meaning | {"kind": self.kind, "bounds": [self.bounds.template, self.bounds.anchor]}
