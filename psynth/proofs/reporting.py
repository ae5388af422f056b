"""A claim as a command's result."""

from collections.abc import Mapping
from typing import Any

from psynth.model.results import ANY_SIZE, Result, Status
from psynth.model.trust import word_of
from psynth.proofs import census
from psynth.proofs.claims import Case, Claim, Role
from psynth.proofs.kinds import counting_for, is_searchable
from psynth.proofs.region import MAX_AREA
from psynth.proofs.wording import assumptions, statement, within, words

# Why a search ended, where it is more than that time ran out or that the user stopped it.
COMPILED = "no search found a better one in time, so this is the compiler's design, which may be far from smallest"
TOO_LARGE = "its formula would be too large to solve"
ONE_IS_ENOUGH = "one design is enough"
_CENSUS = "a census of every picture of every grid; that has no DRAT proof, and check-proof repeats it"


def as_result(claim: Claim, why: str | None = None, folders: Mapping[int, str] | None = None) -> Result:
    """The claim as a result.

    `why` says why the search ended short of a final claim. `folders` are the proofs of its cases, by number.
    """
    details: dict[str, Any] = {"assumes": assumptions(claim), "statement": statement(claim)}
    if claim.status == Status.OPTIMAL:
        details["empty"] = list(map(str, claim.empty))
    elif not (claim.is_final or claim.is_summary or why == COMPILED):
        details["open"] = list(map(str, claim.open))
    if census.applies(claim.spec):
        details["any_pieces"] = claim.any_pieces
    details["rests_on"] = rests_on(claim)
    if claim.rows or claim.scope == ANY_SIZE:
        details["rows"] = claim.rows
    details = {key: value for key, value in details.items() if value is not None} | _cases(claim, folders or {})
    return Result(claim.status, _message(claim, why), claim.design, claim.scope, claim.bound, details)


def rests_on(claim: Claim, *more: str) -> str | None:
    """Every solver and census that it or its cases trust. `more` are the solvers of what is claimed beside it."""
    parts = [claim, *(case.claim for case in claim.cases if case.claim)]
    solvers = word_of([*more, *(solver for part in parts for solver in part.solvers)])
    return "; and ".join(filter(None, [solvers, _CENSUS * any(part.by_census for part in parts)])) or None


def _message(claim: Claim, why: str | None) -> str:
    kind = claim.spec.kind
    if claim.is_final or claim.role == Role.SWEPT:
        return words(claim)
    if claim.is_summary:
        why = why or "the rest are too large to search"
        return f"no {kind} was found with the keys and bounds that are given: {words(claim)}, and {why}"
    if why == COMPILED:
        return COMPILED + ". It keeps its state in loops of particles" * (not is_searchable(claim.spec))
    why = why or f"the search reached its limit of {MAX_AREA:,} cells"
    if claim.design:
        why = why if claim.open else "no other box was tried"
        return f"not proven smallest, as {why}; no {kind}{within(claim)} has an area below {claim.bound}"
    bound = f"none{within(claim)} has an area below {claim.bound}"
    return f"{why} before a {kind} was found or ruled out; {bound}{counting_for(claim.spec).advice}"


def _cases(claim: Claim, folders: Mapping[int, str]) -> dict[str, Any]:
    listed = [
        (case, {"proof": folders[number]} if number in folders else {}) for number, case in enumerate(claim.cases)
    ]
    if claim.role == Role.WOULD_WORK:
        return {claim.role.value: dict(claim.cases[0].settings)} if claim.cases else {}
    if claim.role == Role.SWEPT:
        return {claim.role.value: [swept(case) | proof for case, proof in listed]}
    if claim.role == Role.RULED_OUT:
        ruled_out = [{**case.settings, "scope": case.claim.scope, **proof} for case, proof in listed if case.claim]
        undecided = [dict(case.settings) for case in claim.cases if not case.claim]
        return {claim.role.value: ruled_out} | ({"undecided": undecided} if undecided else {})
    return {}


def swept(case: Case) -> dict[str, Any]:
    """A line of a sweep's table."""
    if (claim := case.claim) is None:
        return {**case.settings, "status": Status.UNKNOWN}
    rows = () if claim.scope == ANY_SIZE else claim.rows
    keys = {"scope": claim.scope, "size": claim.design and str(claim.design.box), "rows": list(rows)}
    return {**case.settings, "status": claim.status} | {key: value for key, value in keys.items() if value}
