"""Claims, as values. Every claim about a search is built here, from facts; text, JSON and manifests come from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import product
from typing import Any, NamedTuple

from psynth.model.geometry import ANY_BOX, Box
from psynth.model.results import ANY_BOX_SCOPE, ANY_SIZE, Status
from psynth.model.specs import SearchSpec, Spec
from psynth.model.workspace import Workspace
from psynth.proofs.kinds import counting_for, searchable
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import smallest_box

EXACTLY = "exactly "  # before a box, in a scope that says nothing of the boxes inside it


class Role(StrEnum):
    """What a claim's cases are to it. Each is the key under which a result lists them."""

    RULED_OUT = "ruled_out"  # cheaper choices
    SWEPT = "sweep"
    WOULD_WORK = "would_work"


class Case(NamedTuple):
    """The spec that was asked about, with these settings; and what is claimed of that, if anything."""

    settings: Mapping[str, Any]
    claim: "Claim | None"


@dataclass(frozen=True)
class Claim:
    """What a search has shown.

    It assumes all of `spec`, but for what its scope leaves free and what the cases of a summary vary.
    """

    status: Status
    spec: Spec
    scope: str | None = None  # of `impossible`
    design: Workspace | None = None
    bound: int | None = None  # no design within the spec's bounds has a smaller area
    rows: tuple[str, ...] = ()  # these alone cannot be obeyed
    reason: str = ""  # the count that shows it, at any size
    empty: tuple[Box, ...] = ()  # the boxes that show it otherwise
    open: tuple[Box, ...] = ()  # those that stand in the way of a stronger claim
    by_census: bool = False  # whether some boxes were tried picture by picture, and not by a solver
    solvers: frozenset[str] = frozenset()  # those whose word it takes that a box is empty
    any_pieces: bool = False  # whether it holds for all numbers of a counter's particles and sliders
    role: Role | None = None
    cases: tuple[Case, ...] = ()
    asked: SearchSpec | None = None  # the spec that the cases vary
    is_summary: bool = False  # whether it rests on its cases alone

    @property
    def is_final(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.IMPOSSIBLE)

    @property
    def varied(self) -> dict[str, list[Any]]:
        """The values that a summary's cases give to each setting."""
        keys = dict.fromkeys(key for case in self.cases if self.is_summary for key in case.settings)
        return {key: list(dict.fromkeys(c.settings[key] for c in self.cases if key in c.settings)) for key in keys}


def by_counting(spec: SearchSpec) -> Claim | None:
    """The claim that there is no design at any size, if a count shows it."""
    found = counting_for(spec).obstruction()
    return Claim(Status.IMPOSSIBLE, spec, ANY_SIZE, rows=found.rows, reason=found.reason) if found else None


def of_design(design: Workspace, spec: Spec, asked: SearchSpec | None = None) -> Claim:
    """What a verified design shows by itself. If it is a circuit, the bound is that of the gate that was asked for."""
    counted = asked if asked and asked.kind != spec.kind else searchable(spec)
    return Claim(Status.FEASIBLE, spec, design=design, bound=smallest_box(counted).area)


def of_ledger(ledger: Ledger) -> Claim:
    """The most that a search's facts show. A bound for any pieces is worth more than a higher one for these."""
    claim = _for_its_pieces(ledger)
    below_the_bound = () if claim.is_final else _below(ledger, claim.bound or 0)
    claim = replace(claim, solvers=frozenset(ledger.solvers_for([*claim.empty, *below_the_bound])))
    if (wide := ledger.for_any_pieces()) and ((other := _for_its_pieces(wide)).is_final or not claim.is_final):
        claim = replace(other, spec=ledger.spec, any_pieces=True)
    return replace(claim, by_census=any(proof.census for proof in ledger.proofs.values()))


def _below(ledger: Ledger, area: int) -> tuple[Box, ...]:
    """The boxes that must be empty if no design is smaller."""
    return tuple(replace(ledger.region, least=smallest_box(ledger.spec)).cover(area))


def _for_its_pieces(ledger: Ledger) -> Claim:
    if ledger.is_ruled_out():
        return _impossible(ledger)
    spec, best, still_open = ledger.spec, ledger.best, tuple(ledger.open_boxes())
    bound = ledger.lower_bound()
    if best and bound >= best.area:
        return Claim(Status.OPTIMAL, spec, design=best, bound=bound, empty=_below(ledger, best.area))
    return Claim(Status.FEASIBLE if best else Status.UNKNOWN, spec, design=best, bound=bound, open=still_open)


def _impossible(ledger: Ledger) -> Claim:
    spec, region = ledger.spec, ledger.region
    rows = ledger.conflicts[ANY_BOX].rows if ANY_BOX in ledger.conflicts else ()
    if region.most is None:
        return Claim(Status.IMPOSSIBLE, spec, ANY_BOX_SCOPE, rows=rows, empty=(ANY_BOX,))
    has_smaller_boxes = spec.bounds.anchor or not spec.bounds.template
    scope = f"{EXACTLY * bool(spec.bounds.size and has_smaller_boxes and not spec.can_grow)}{region.most}"
    # To name rows is to speak of every box, so then no proof for this one will do.
    return Claim(Status.IMPOSSIBLE, spec, scope, rows=rows, empty=(ANY_BOX,) if rows else tuple(region.cover()))


def with_cases(claim: Claim, asked: SearchSpec, role: Role, cases: Sequence[Case]) -> Claim:
    """A claim that stands by itself, and makes these others too."""
    return replace(claim, asked=asked, role=role, cases=tuple(cases))


def of_cases(asked: SearchSpec, role: Role, cases: Sequence[Case]) -> Claim:
    """What the cases show between them. Rows are left to the cases, since each may have its own."""
    summary = Claim(Status.UNKNOWN, asked, role=role, cases=tuple(cases), asked=asked, is_summary=True)
    claims = [case.claim for case in cases if case.claim]
    if designs := [claim.design for claim in claims if claim.design]:
        return replace(summary, status=Status.FEASIBLE, design=min(designs, key=lambda design: design.area))
    if len(claims) < len(cases) or not _has_every_combination(summary):
        return summary
    # The narrowest scope holds for all: the one box that bounds them, or else any box.
    scope = next((claim.scope for claim in claims if claim.scope not in (ANY_BOX_SCOPE, ANY_SIZE)), ANY_BOX_SCOPE)
    return replace(summary, status=Status.IMPOSSIBLE, scope=scope)


def _has_every_combination(summary: Claim) -> bool:
    """A summary lists the values of each setting, and so speaks of all their combinations."""

    def essence(settings: Mapping[str, Any]) -> frozenset[tuple[str, Any]]:
        has_sliders = (summary.spec.settings() | dict(settings)).get("sliders")
        return frozenset(item for item in settings.items() if has_sliders or item[0] != "slider_size")

    varied, covered = summary.varied, {essence(case.settings) for case in summary.cases}
    return all(essence(dict(zip(varied, values))) in covered for values in product(*varied.values()))
