"""What specs of every kind have."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, Self

from psynth.model.defaults import CLOCK
from psynth.model.geometry import Box, Cell
from psynth.model.openings import Role

ANCHORS = ("bottom-left", "bottom-right", "top-left", "top-right")
SIZE_KEYS = ("size", "max_size")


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
        """The cells that the template fixes in this box, each with whether it is an obstacle."""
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
    """Each fact about a spec is kept once, and its `document` is written out from those.

    A *setting* is a key that a search may vary, such as `cycles`; it lives in a field alone. The other keys say what
    is to be done, never change, and stay in `task` as their author wrote them. `stated` names the keys that were given.

    `notes` are remarks on how it was read, which results pass on. `origin` is how a command line names it. One
    that `is_bare` came from a table or expressions, which have no settings, so a search chooses those.
    """

    kind: ClassVar[str]
    first_move: ClassVar[str] = ""  # what its clock must start with
    default_clock: ClassVar[str] = CLOCK
    clock: str
    cycles: int = 1
    bounds: Bounds = Bounds()
    tilt_table: str | None = None  # on which it is to be built, so that its runs may have no hazard
    name: str = field(default="", compare=False)
    task: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    stated: tuple[str, ...] = field(default=(), compare=False, repr=False)
    origin: str = field(default="SPEC", compare=False, repr=False)
    is_bare: bool = field(default=False, compare=False, repr=False)
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def settings(self) -> dict[str, Any]:
        """Every setting of its kind, as a file would write it; None for one that has no value."""
        bounds = self.bounds
        return {
            "clock": self.clock,
            "cycles": self.cycles,
            "size": bounds.size and str(bounds.size),
            "max_size": bounds.max_size and str(bounds.max_size),
            "template": list(bounds.template) or None,
            "anchor": bounds.anchor,
            "tilt_table": self.tilt_table,
        }

    def defaults(self) -> dict[str, Any]:
        """The values that a reader gives to the settings that are not stated."""
        return {"clock": self.default_clock, "cycles": 1}

    @property
    def document(self) -> dict[str, Any]:
        """Keys that read back as this spec: those stated, and any other setting that is not at its default."""
        keys, defaults = {**self.task, **self.settings()}, self.defaults()
        unusual = (key for key, value in keys.items() if value != defaults.get(key))
        return {key: keys[key] for key in (*self.stated, *unusual) if keys.get(key) is not None}

    @property
    def embedded(self) -> dict[str, Any]:
        """The document that a design carries. A bound that only a flag gave is the search's, and not the design's."""
        return {k: value for k, value in self.document.items() if k in self.stated or k not in SIZE_KEYS}

    def stating(self, **settings: Any) -> Self:
        """The spec with these fields changed, as if its author had given them."""
        return replace(self, **settings, stated=tuple(dict.fromkeys([*self.stated, *settings])))

    def within(self, size: Box | None, max_size: Box | None) -> Self:
        """The spec with a flag's bound in place of its own."""
        stated = tuple(key for key in self.stated if key not in SIZE_KEYS)
        return replace(self, bounds=replace(self.bounds, size=size, max_size=max_size), stated=stated)

    @property
    def can_grow(self) -> bool:
        """Whether every design can be made to fill any larger box. A template that fixes cells may prevent that."""
        return not self.bounds.template

    @property
    def moves(self) -> str:
        """The clock's cycles: one evaluation, count or permutation."""
        return self.clock * self.cycles

    @property
    def row_labels(self) -> tuple[str, ...]:
        """The demands that can be made one by one, if its kind has any."""
        return ()

    def openings(self) -> Mapping[Role, Sequence[str]]:
        """The names of the openings that a design must have, if it lists them."""
        return {}

    def with_rows(self, labels: Iterable[str]) -> Self:
        return self

    def with_merged_states(self) -> Self:
        """The spec with one picture for each set of equivalent states, if its kind can tell them apart."""
        return self

    def with_any_pieces(self) -> Self:
        """The spec with no bound on its numbers of pieces, if its kind has ranges of those."""
        return self

    def meaning(self) -> dict[str, Any]:
        """All that decides whether a box holds a design: not the name, the wording or the bounds on the size."""
        meaning = {f.name: getattr(self, f.name) for f in fields(self) if f.compare}
        if not self.tilt_table:  # saved searches know that by its absence
            del meaning["tilt_table"]
        return meaning | {"kind": self.kind, "bounds": [self.bounds.template, self.bounds.anchor]}
