"""A claim in words, and as JSON.

`check-proof` compares a manifest with what is written here, so released words may change only with a new format.
"""

from typing import Any

from psynth.model.results import ANY_BOX_SCOPE, ANY_SIZE, Status
from psynth.model.specs import Spec
from psynth.proofs.claims import EXACTLY, Claim, Role
from psynth.proofs.kinds import counting_for, is_searchable, searchable
from psynth.proofs.region import largest_box, smallest_box

FORMAT = 4  # of the manifests that have these words


def words(claim: Claim) -> str:
    """All that is claimed, and nothing of how the search went."""
    if claim.is_summary:
        return _summary(claim)
    kind = claim.spec.kind
    if claim.status == Status.IMPOSSIBLE:
        return _impossibility(claim) + _conflict(claim) + _remedy(claim)
    if claim.status == Status.FEASIBLE and claim.design:
        return f"there is a {kind} of area {claim.design.area}, and none{within(claim)} below {claim.bound}"
    return f"no {kind}{within(claim)} has an area below {claim.bound}"


def within(claim: Claim) -> str:
    most = largest_box(claim.spec)
    return _qualified(claim) + (f" that fits in {most}" if most else "")


def _qualified(claim: Claim) -> str:
    is_free_of_hazards = bool(claim.spec.tilt_table) and claim.scope != ANY_SIZE
    return " with any pieces" * claim.any_pieces + " free of hazards" * is_free_of_hazards


def _held(claim: Claim) -> Spec:
    """The spec with the ranges of pieces that the claim speaks of."""
    return claim.spec.with_any_pieces() if claim.any_pieces else claim.spec


def _impossibility(claim: Claim) -> str:
    kind, scope = claim.spec.kind + _qualified(claim), str(claim.scope)
    if scope == ANY_SIZE:
        clocks = ", with any clock or number of cycles" * ("clock" in claim.spec.settings())
        return f"no such {kind} exists at any size{clocks}. {claim.reason}"
    if scope == ANY_BOX_SCOPE:
        held = "" if claim.is_summary else ", with this clock, these cycles and these pieces"
        return f"no {kind} exists in any box{held}"
    if scope.startswith(EXACTLY):
        return f"no {kind} exists in a box of {scope}"
    return f"no {kind} exists in {scope}, or in any box that fits in it"


def _conflict(claim: Claim) -> str:
    rows, every = claim.rows, len(claim.spec.row_labels)
    if not rows or claim.scope == ANY_SIZE:
        return ""
    if len(rows) < every:
        return f". These {len(rows)} of the {every} rows cannot be obeyed in any box: {'; '.join(rows)}"
    return f". Its {f'{every} rows' if every > 1 else 'row'} cannot be obeyed in any box"


def _remedy(claim: Claim) -> str:
    cases = claim.cases if claim.role == Role.WOULD_WORK else ()
    return "".join(f". With {equations(dict(case.settings))} there is one" for case in cases if case.claim)


def equations(settings: dict[str, Any]) -> str:
    return " and ".join(f"{key} = {value}" for key, value in settings.items())


def _summary(claim: Claim) -> str:
    every, settled = len(claim.cases), [case.claim for case in claim.cases if case.claim]
    if claim.design:
        found = sum(bool(each.design) for each in settled)
        return f"{found} of {every} cases have a design; the one shown has clock {claim.design.clock}"
    if claim.role == Role.SWEPT and claim.status == Status.IMPOSSIBLE:
        return f"in all {every} cases, {_impossibility(claim)}"
    if claim.role == Role.SWEPT:
        return f"{every - len(settled)} of {every} cases were not settled in time"
    choices = f"{every} choices {'of residents that psynth' if 'residents' in claim.varied else 'that --auto'} tries"
    if claim.status == Status.IMPOSSIBLE:
        tried = f"any of the {choices}"
        return f"no {claim.spec.kind} fits in {claim.scope} with {tried}; dearer ones may work"
    return f"{len(settled)} of the {choices} are ruled out"


def assumptions(claim: Claim, format: int = FORMAT) -> str | None:
    """All that it holds fixed. Manifests say what is absent from format 3 on, and the kind's conventions from 4 on."""
    spec = claim.spec
    if not is_searchable(spec):
        return None
    counting = counting_for(spec)
    parts = counting.pieces() | (counting.absent() if format >= 3 else {})
    parts = {"pieces": "any numbers of particles and sliders"} if claim.any_pieces else parts
    if claim.scope != ANY_SIZE:
        parts = {**counting.timing(), **parts, **counting.rules()}
        parts |= {"template": "the spec's template"} if spec.bounds.template else {}
        parts |= {"tilt_table": f"no hazard for the table {spec.tilt_table!r}"} if spec.tilt_table else {}
    parts |= counting.conventions() if format >= 4 else {}
    varied = {key: f"{key} {' or '.join(map(str, values))}" for key, values in claim.varied.items()}
    if "sliders" in varied and (size := spec.settings()["slider_size"]) != spec.defaults()["slider_size"]:
        varied.setdefault("slider_size", f"slider_size {size}")
    return ("; " if varied else ", ").join((parts | varied).values())


def coverage(claim: Claim) -> str:
    """Why the boxes that a folder lists are enough."""
    spec = searchable(_held(claim))
    if claim.rows or claim.scope == ANY_BOX_SCOPE:
        return "The formula has a model if any box holds a design that obeys the listed rows."
    claimed = f"of area below {claim.bound}" if claim.design else f"that fits in {largest_box(spec)}"
    least = f"Counting ports, pieces and fixed cells rules out any box narrower or lower than {smallest_box(spec)}."
    if not spec.can_grow:
        return f"{least} Every other box {claimed} that the spec allows is listed."
    growth = f"{counting_for(spec).growth} So a listed box that is empty settles every box that fits in it."
    if spec.bounds.size and not claim.design:
        return f"{growth} Every box {claimed} fits in a listed one."
    return f"{growth} {least} Every other box {claimed} within the bounds fits in a listed one."


def statement(claim: Claim) -> dict[str, Any]:
    """The claim as JSON. Its `task` and `assumes` together are a spec; a case's `settings` go on top."""
    spec = _held(claim)
    assumes = {key: value for key, value in spec.settings().items() if key not in claim.varied}
    if claim.scope == ANY_SIZE:
        assumes = {key: assumes[key] for key in counting_for(spec).piece_keys}
    document = _verdict(claim) | {
        "task": dict(spec.task),
        "assumes": {key: value for key, value in assumes.items() if value is not None},
    }
    if claim.role:
        cases = [{"settings": dict(case.settings)} | _verdict(case.claim) for case in claim.cases]
        document |= {"role": claim.role, "is_summary": claim.is_summary, "cases": cases}
    return document


def _verdict(claim: Claim | None) -> dict[str, Any]:
    if claim is None:
        return {"status": Status.UNKNOWN}
    area = claim.design and claim.design.area
    keys = {"scope": claim.scope, "area": area, "lower_bound": claim.bound, "rows": list(claim.rows)}
    keys["any_pieces"] = claim.any_pieces
    return {"status": claim.status} | {key: value for key, value in keys.items() if value}
