"""What a search has established: its best design, and the boxes and cubes that are empty."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from psynth.model.geometry import ANY, ANY_BOX, Box
from psynth.model.specs import SearchSpec, Spec
from psynth.model.workspace import Workspace
from psynth.proofs.census import Census, Cycles, Tried
from psynth.proofs.region import MAX_AREA, Region, smallest_box
from psynth.verifier.checks import certify
from psynth.verifier.contract import Passed


class Journal(Protocol):
    """Somewhere to keep each fact as it arrives."""

    def add_design(self, design: Workspace) -> None: ...

    def add_empty(self, box: Box, cube: str, solver: str) -> None: ...

    def add_tried(self, box: Box, grids: range, cycles: Cycles) -> None: ...


class Conflict(NamedTuple):
    """How the formula with no box was refuted: for which of the spec's rows, and with what seed."""

    rows: tuple[str, ...]
    seed: int = 0


class Proof(NamedTuple):
    """A DRAT proof, or a census. The formula with no box has `rows`, and the `lemmas` that it adds to the clauses."""

    drat: bytes
    rows: tuple[str, ...] | None = None
    lemmas: Sequence[tuple[int, ...]] = ()
    census: Census | None = None


class Ledger:
    """An empty box may have ANY as a side."""

    def __init__(self, spec: SearchSpec, region: Region) -> None:
        self.spec, self.region = spec, region
        self.best: Workspace | None = None
        self.passed: Passed | None = None  # the verifier's findings on it
        self.empty_cubes: set[tuple[Box, str]] = set()
        self._solvers: dict[tuple[Box, str], frozenset[str]] = {}  # those that showed each of those empty
        self.proofs: dict[Box, Proof] = {}
        self.tried: dict[Box, Tried] = defaultdict(Tried)
        self.conflicts: dict[Box, Conflict] = {}
        self.unlogged: set[str] = set()  # the solvers that failed to give a proof when asked
        self.journal: Journal | None = None

    @property
    def best_area(self) -> int | None:
        return self.best.area if self.best else None

    @property
    def empty_boxes(self) -> set[Box]:
        return {box for box, cube in self.empty_cubes if not cube}

    def add_design(self, design: Workspace, verify: Callable[[Workspace, Spec, bool], Passed] = certify) -> None:
        """Verify a design, and keep it if it is the smallest so far. For one from a file, `verify` is `check`."""
        design = replace(design, spec=self.spec.embedded)
        passed = verify(design, self.spec, True)
        if self.best is None or design.area < self.best.area:
            self.best, self.passed = design, passed
            if self.journal:
                self.journal.add_design(design)

    def add_empty(self, box: Box, solver: str, cube: str = "") -> None:
        """Record an empty box or cube, on this solver's word."""
        if self.journal:
            self.journal.add_empty(box, cube, solver)
        self.empty_cubes.add((box, cube))
        self._solvers[box, cube] = frozenset([solver])
        while cube and (halves := {(box, cube[:-1] + bit) for bit in "01"}) <= self.empty_cubes:
            cube = cube[:-1]
            self.empty_cubes.add((box, cube))
            self._solvers[box, cube] = frozenset().union(*(self._solvers[half] for half in halves))

    def add_empty_like(self, box: Box, other: "Ledger") -> None:
        """Record an empty box as the ledger of an equivalent spec has it, whose journal keeps it."""
        self.empty_cubes.add((box, ""))
        self._solvers[box, ""] = other._solvers[box, ""]

    def add_proven(self, box: Box) -> None:
        """A box whose proof is at hand, so that no solver's word is needed."""
        self.empty_cubes.add((box, ""))
        self._solvers[box, ""] = frozenset()

    def solvers_for(self, boxes: Iterable[Box]) -> set[str]:
        """Whose word it takes that these are empty. Of the facts that would serve for a box, the tightest is used."""
        facts = sorted(self.empty_boxes, key=lambda box: (box.area, box))
        used = (next(filter(box.fits_in, facts), None) for box in boxes)
        return {solver for fact in filter(None, used) for solver in self._solvers[fact, ""]}

    def add_tried(self, box: Box, grids: range, cycles: Cycles) -> None:
        if self.tried[box].add(grids, cycles) and self.journal:
            self.journal.add_tried(box, grids, cycles)

    def add_census(self, box: Box, census: Census) -> None:
        """Record a box that a census has found empty.

        It needs no journal, as it follows from the ranges that were tried.
        """
        self.add_proven(box)
        self.proofs[box] = Proof(b"", census=census)

    def for_any_pieces(self) -> "Ledger | None":
        """A ledger with the best design, and only those facts that hold for all numbers of pieces, if there are any."""
        facts = {box: p.census for box, p in self.proofs.items() if p.census and p.census.is_for_any_pieces}
        if not facts:
            return None
        wide = Ledger(spec := self.spec.with_any_pieces(), Region.of_any_formula(spec))
        wide.best = self.best
        for box, census in facts.items():
            wide.add_census(box, census)
        return wide

    def proven_by(self, box: Box) -> Box | None:
        """The box whose proof shows that this one is empty: itself, or one with no bound on a side."""
        return box if box in self.proofs else next((b for b in self.proofs if ANY in b and box.fits_in(b)), None)

    def as_proven(self, boxes: Sequence[Box]) -> "Ledger":
        """A ledger with the best design, and with no other facts than the proofs that these boxes have."""
        proven = Ledger(self.spec, self.region)
        proven.best = self.best
        for box in filter(None, map(self.proven_by, boxes)):
            proven.add_proven(box)
            proven.proofs[box] = proof = self.proofs[box]
            proven.conflicts |= {} if proof.rows is None else {box: Conflict(proof.rows)}
        return proven

    def forget_empties(self) -> None:
        """Forget the empty boxes, for when every box must be solved afresh, to get its proof."""
        self.empty_cubes.clear()

    def is_empty(self, box: Box) -> bool:
        if self.region.monotone:
            return any(box.fits_in(empty) for empty in self.empty_boxes)
        return (box, "") in self.empty_cubes

    def open_boxes(self) -> list[Box]:
        """The boxes that stand between the best design and a proof of it, or, with none, of the whole region."""
        if self.best is None and self.region.most is None:
            return []
        # Far past the boxes that a solver can try, listing them would be the slowest part of a search.
        below = self.best and min(self.best.area, 4 * MAX_AREA)
        return [box for box in self.region.cover(below) if not self.is_empty(box)]

    def is_ruled_out(self) -> bool:
        """Whether it shows that the region has no design."""
        return self.best is None and (not self.open_boxes() if self.region.most else self.is_empty(ANY_BOX))

    def smallest_open_box(self) -> Box | None:
        """The box of least area that is not known to be empty, whatever the bounds on its size."""
        least, most = smallest_box(self.spec), self.region.most
        empty = self.empty_boxes
        heights = {least.height, *(box.height + 1 for box in empty if least.height <= box.height < ANY)}
        candidates = []
        for height in sorted(heights) if self.region.monotone else range(least.height, max(heights) + 1):
            if self.region.monotone:
                width = max([least.width, *(box.width + 1 for box in empty if box.height >= height)])
            else:
                width = least.width
                while Box(width, height) in empty:
                    width += 1
            if width <= ANY and (most is None or Box(width, height).fits_in(most)):
                candidates.append(Box(width, height))
        return min(candidates, key=lambda box: box.area, default=None)

    def standing(self) -> tuple[Workspace | None, int, int]:
        """The best design, the lower bound, and the number of open boxes."""
        return self.best, self.lower_bound(), len(self.open_boxes())

    def lower_bound(self) -> int:
        """The lower bound: no design within the bounds has a smaller area."""
        boxes = (self.smallest_open_box(), self.best and self.best.box)
        return min((box.area for box in boxes if box), default=0)
