"""A ledger's facts as a result: the status, and the claim in words with everything that it assumes."""

from dataclasses import replace

from psynth.model.geometry import Box
from psynth.model.results import ANY_SIZE, Result, Status
from psynth.model.specs import CounterSpec, GateSpec, SearchSpec
from psynth.synth.ledger import Ledger
from psynth.synth.lemma import Obstruction
from psynth.synth.region import smallest_box


def _counted(count: int | range, noun: str) -> str:
    if isinstance(count, range):
        return _counted(count[0], noun) if len(count) == 1 else f"{count[0]} to {count[-1]} {noun}s"
    return f"{count or 'no'} {noun}{'s' * (count != 1)}"


def assumptions(spec: SearchSpec) -> str:
    """All that a claim about boxes holds fixed."""
    parts = [f"clock {spec.clock}", _counted(spec.cycles, "cycle"), *_pieces(spec)]
    if isinstance(spec, GateSpec):
        parts += [f"{name} pinned at x = {x}" for name, x in spec.pins]
        parts += [f"ports in the order {' '.join(order)}" for order in spec.orders if len(order) > 1]
        parts.append("inputs in the top row and outputs in the bottom row, none in a corner or side by side")
    return ", ".join(parts + ["the spec's template"] * bool(spec.bounds.template))


def _pieces(spec: SearchSpec) -> list[str]:
    if isinstance(spec, CounterSpec):
        return [_counted(spec.particles, "particle"), _counted(spec.sliders, "slider")]
    if not isinstance(spec, GateSpec):
        return []
    ports = {"supply": spec.supply, "spare": spec.spare, "waste": spec.waste}
    return [_counted(spec.sliders, "slider"), *(_counted(n, f"{role} port") for role, n in ports.items() if n)]


def any_size_result(spec: SearchSpec, found: Obstruction) -> Result:
    held = ", ".join(_pieces(spec))
    message = f"no such {spec.kind} exists at any size, with any clock or number of cycles. {found.reason}"
    return Result(Status.IMPOSSIBLE, message, scope=ANY_SIZE, details={"rows": found.rows, "assumes": held})


def claimed_boxes(ledger: Ledger) -> list[Box]:
    """The boxes whose emptiness is the claim: that the best design is smallest, or that there is none."""
    if ledger.best is None:
        return ledger.region.cover()
    return replace(ledger.region, least=smallest_box(ledger.spec)).cover(ledger.best.area)


def search_result(ledger: Ledger, stopped_by: str) -> Result:
    """`stopped_by` says why the search ended, should the ledger not settle the question."""
    spec, best, most = ledger.spec, ledger.best, ledger.region.most
    still_open = [str(box) for box in ledger.open_boxes()]
    bound = ledger.lower_bound()
    details: dict[str, object] = {"assumes": assumptions(spec)}
    within = f" that fits in {most}" if most else ""
    if best is None and most and not still_open:
        if spec.bounds.size and not ledger.region.monotone and spec.bounds.anchor:
            message, scope = f"no {spec.kind} exists in a box of exactly {most}", f"exactly {most}"
        else:
            message, scope = f"no {spec.kind} exists in {most}, or in any box that fits in it", str(most)
        return Result(Status.IMPOSSIBLE, message, scope=scope, details=details)
    if best is None:
        message = f"{stopped_by} before a {spec.kind} was found or ruled out; none{within} has an area below {bound}"
        if isinstance(spec, GateSpec):
            message += ". Allow more with --time-limit, or let `psynth compile` build it from smaller gates"
        return Result(Status.UNKNOWN, message, lower_bound=bound, details=details | {"open": still_open})
    if bound >= best.area:
        message = f"no {spec.kind}{within} has an area below {best.area}"
        details["empty"] = [str(box) for box in claimed_boxes(ledger)]
        return Result(Status.OPTIMAL, message, best, lower_bound=bound, details=details)
    why = stopped_by if still_open else "no other box was tried"
    message = f"not proven smallest, as {why}; no {spec.kind}{within} has an area below {bound}"
    return Result(Status.FEASIBLE, message, best, lower_bound=bound, details=details | {"open": still_open})
