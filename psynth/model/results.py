"""What commands and the API report."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from psynth.model.workspace import Workspace

ANY_SIZE = "any size"
ANY_BOX_SCOPE = "any box"
MORE_TIME = "allow more time, or give --time-limit 0 for the first design, however long it takes"


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    OK = "ok"
    IMPOSSIBLE = "impossible"
    FAILED = "failed"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Result:
    """A status, the claim in words, and the workspace if there is one.

    `details` holds the other keys of the command's JSON report.
    """

    status: Status
    message: str
    workspace: Workspace | None = None
    scope: str | None = None
    lower_bound: int | None = None
    details: Mapping[str, Any] = field(default_factory=dict)

    def noting(self, **details: Any) -> "Result":
        """This result with more details."""
        return replace(self, details={**self.details, **details})

    def with_notes(self, *notes: str) -> "Result":
        """This result with more of the remarks that a command prints on standard error."""
        return self.noting(notes=list(dict.fromkeys([*self.details.get("notes", ()), *notes]))) if notes else self

    def _repr_svg_(self) -> str | None:
        return self.workspace._repr_svg_() if self.workspace else None
