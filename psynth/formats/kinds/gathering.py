"""The spec that a gathered board carries."""

from pathlib import Path
from typing import Any

from psynth.formats import fields
from psynth.formats.fields import Document
from psynth.model.errors import InputError
from psynth.model.specs import GatheringSpec
from psynth.model.workspace import MAX_SIDE

KEYS = ("target", "within")
MAX_RADIUS = 10**9


def parse_gathering(document: Document, common: dict[str, Any], folder: Path | None) -> GatheringSpec:
    radius = fields.integer(document.get("within", 0), "within", 0, MAX_RADIUS)
    if "target" not in document:
        if radius:
            raise InputError("within needs a target")
        return GatheringSpec(**common, target=None)
    cell = [fields.integer(value, "target", 0, MAX_SIDE) for value in fields.array(document["target"], "target")]
    if len(cell) != 2:
        raise InputError("target must be a cell [x, y]")
    return GatheringSpec(**common, target=(cell[0], cell[1]), radius=radius)
