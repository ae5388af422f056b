"""What comes of a task. A pool's server imports this before its first task can start, so it must stay light."""

from dataclasses import dataclass

from psynth.model.geometry import Box
from psynth.model.workspace import Workspace


@dataclass(frozen=True)
class Outcome:
    """A design that nobody has verified yet; or proof that there is none; or, with neither, nothing learned."""

    design: Workspace | None = None
    empty: bool = False
    proof: bytes = b""
    boxes: tuple[Box, ...] = ()  # those that are empty, if not the one that was asked about
    rows: tuple[str, ...] = ()  # those that the formula with no box needed for its refutation
