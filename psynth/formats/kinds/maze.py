"""The spec that a maze carries: its formula."""

from pathlib import Path
from typing import Any

from psynth.formats import fields
from psynth.formats.fields import Document
from psynth.model.errors import InputError
from psynth.model.specs import MazeSpec

KEYS = ("variables", "clauses")


def parse_maze(document: Document, common: dict[str, Any], folder: Path | None) -> MazeSpec:
    variables = fields.integer(fields.required(document, "variables"), "variables", 1, 1_000_000)
    clauses = tuple(
        tuple(fields.integer(literal, "a literal", -variables, variables) for literal in fields.array(c, "a clause"))
        for c in fields.array(fields.required(document, "clauses"), "clauses")
    )
    if not clauses or any(0 in clause for clause in clauses):
        raise InputError("clauses must be one or more lists of literals other than 0")
    return MazeSpec(**common, variables=variables, clauses=clauses)
