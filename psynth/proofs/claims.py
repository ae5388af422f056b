"""A ledger's facts as a result: the status, and the claim in words with everything that it assumes."""

from dataclasses import replace

from psynth.model.geometry import ANY_BOX, Box
from psynth.model.results import ANY_BOX_SCOPE, ANY_SIZE, Result, Status
from psynth.model.specs import SearchSpec
from psynth.proofs.counting import Obstruction, counted
from psynth.proofs.kinds import counting_for
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import MAX_AREA, smallest_box


def assumptions(spec: SearchSpec) -> str:
    """All that a claim about boxes holds fixed."""
    counting = counting_for(spec)
    parts = [f"clock {spec.clock}", counted(spec.cycles, "cycle"), *counting.pieces(), *counting.rules()]
    return ", ".join(parts + ["the spec's template"] * bool(spec.bounds.template))


def any_size_result(spec: SearchSpec, found: Obstruction) -> Result:
    held = ", ".join(counting_for(spec).pieces())
    message = f"no such {spec.kind} exists at any size, with any clock or number of cycles. {found.reason}"
    return Result(Status.IMPOSSIBLE, message, scope=ANY_SIZE, details={"rows": found.rows, "assumes": held})


def claimed_boxes(ledger: Ledger) -> list[Box]:
    """The boxes whose emptiness is the claim: that the best design is smallest, or that there is none."""
    if ledger.best is None:
        return ledger.region.cover() if ledger.region.most else [ANY_BOX]
    return replace(ledger.region, least=smallest_box(ledger.spec)).cover(ledger.best.area)


def search_result(ledger: Ledger, stopped_by: str | None = None) -> Result:
    """`stopped_by` says why the search ended, should the ledger not settle the question."""
    stopped_by = stopped_by or f"the search reached its limit of {MAX_AREA:,} cells"
    spec, best, most = ledger.spec, ledger.best, ledger.region.most
    still_open = [str(box) for box in ledger.open_boxes()]
    bound = ledger.lower_bound()
    details: dict[str, object] = {"assumes": assumptions(spec)}
    within = f" that fits in {most}" if most else ""
    if best is None and most is None and ledger.is_empty(ANY_BOX):
        message = f"no {spec.kind} exists in any box, with this clock, these cycles and these pieces"
        return _with_conflict(Result(Status.IMPOSSIBLE, message, scope=ANY_BOX_SCOPE, details=details), ledger)
    if best is None and most and not still_open:
        if spec.bounds.size and not ledger.region.monotone and spec.bounds.anchor:
            message, scope = f"no {spec.kind} exists in a box of exactly {most}", f"exactly {most}"
        else:
            message, scope = f"no {spec.kind} exists in {most}, or in any box that fits in it", str(most)
        return _with_conflict(Result(Status.IMPOSSIBLE, message, scope=scope, details=details), ledger)
    if best is None:
        message = f"{stopped_by} before a {spec.kind} was found or ruled out; none{within} has an area below {bound}"
        message += counting_for(spec).advice
        return Result(Status.UNKNOWN, message, lower_bound=bound, details=details | {"open": still_open})
    if bound >= best.area:
        message = f"no {spec.kind}{within} has an area below {best.area}"
        details["empty"] = [str(box) for box in claimed_boxes(ledger)]
        return Result(Status.OPTIMAL, message, best, lower_bound=bound, details=details)
    why = stopped_by if still_open else "no other box was tried"
    message = f"not proven smallest, as {why}; no {spec.kind}{within} has an area below {bound}"
    return Result(Status.FEASIBLE, message, best, lower_bound=bound, details=details | {"open": still_open})


def _with_conflict(result: Result, ledger: Ledger) -> Result:
    """Name the rows that no box can hold together, where those are known."""
    if not (conflict := ledger.conflicts.get(ANY_BOX)) or not conflict.rows:
        return result
    rows, every = conflict.rows, len(ledger.spec.row_labels)
    why = (
        f"These {len(rows)} of the {every} rows"
        if len(rows) < every
        else f"Its {every} rows"
        if every > 1
        else "Its row"
    )
    listed = f": {'; '.join(rows)}" * (len(rows) < every)
    return replace(result, message=f"{result.message}. {why} cannot be obeyed in any box{listed}").noting(rows=rows)
