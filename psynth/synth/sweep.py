"""The same question for many clocks and numbers of cycles."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path

from psynth.model.errors import InputError
from psynth.model.results import ANY_SIZE, Result, Status
from psynth.model.specs import GateSpec, SearchSpec, Spec
from psynth.synth.options import Options
from psynth.synth.search import prove, searchable

MAX_CLOCK_LENGTH = 8
MAX_CASES = 20_000


def clocks_up_to(length: int, spec: Spec) -> Iterator[str]:
    """Every clock that the spec's kind allows, shortest first. A move made twice running adds nothing."""
    if not 1 <= length <= MAX_CLOCK_LENGTH:
        raise InputError(f"--clocks-up-to is {length}; the limits are 1 to {MAX_CLOCK_LENGTH}")
    for moves in range(1, length + 1):
        for clock in map("".join, product("dlur", repeat=moves)):
            if all(a != b for a, b in pairwise(clock)) and (clock[0] == "d" or not isinstance(spec, GateSpec)):
                yield clock


def sweep(given: Spec, clocks: Sequence[str], cycles: Sequence[int], options: Options) -> Result:
    """Run `prove` on each clock with each number of cycles, within one time limit.

    A case that exceeds its share of the time waits for a later round, so a hard one cannot starve the rest.
    """
    deadline = time.monotonic() + options.time_limit
    spec = searchable(given)
    if isinstance(spec, GateSpec) and (odd := [clock for clock in clocks if not clock.startswith("d")]):
        raise InputError(f"a gate's clock must start with d, and {odd[0] or 'an empty one'} does not")
    if len(clocks) * len(cycles) > MAX_CASES:
        raise InputError(f"{len(clocks) * len(cycles):,} cases are more than the limit of {MAX_CASES:,}")
    results = dict.fromkeys(product(clocks, cycles), Result(Status.UNKNOWN, "not reached"))
    share = 2.0
    try:
        while pending := [case for case, result in results.items() if result.status == Status.UNKNOWN]:
            for case in pending:
                if (left := deadline - time.monotonic()) <= 0:
                    return _summary(results)
                limit = left if len(pending) == 1 else min(left, share)
                results[case] = result = _case(spec, *case, replace(options, time_limit=limit))
                if result.scope == ANY_SIZE:
                    return _summary(dict.fromkeys(results, result))
                if result.details.get("interrupted"):
                    return _summary(results)
            share *= 4
    except KeyboardInterrupt:
        pass
    return _summary(results)


def _case(spec: SearchSpec, clock: str, cycles: int, options: Options) -> Result:
    variant = replace(spec, clock=clock, cycles=cycles, document={**spec.document, "clock": clock, "cycles": cycles})
    return prove(variant, replace(options, proof=options.proof and Path(options.proof, f"{clock}-{cycles}")))


def _summary(results: dict[tuple[str, int], Result]) -> Result:
    cases = [
        {"clock": clock, "cycles": cycles, "status": result.status}
        | ({"scope": result.scope} if result.scope else {})
        | ({"size": str(result.workspace.box)} if result.workspace else {})
        | ({"proof": result.details["proof"]} if "proof" in result.details else {})
        for (clock, cycles), result in results.items()
    ]
    designs = [result.workspace for result in results.values() if result.workspace]
    unknown = sum(result.status == Status.UNKNOWN for result in results.values())
    if designs:
        best = min(designs, key=lambda design: design.area)
        message = f"{len(designs)} of {len(cases)} cases have a design; the one shown has clock {best.clock}"
        return Result(Status.FEASIBLE, message, best, details={"sweep": cases})
    if unknown:
        return Result(Status.UNKNOWN, f"{unknown} of {len(cases)} cases were not settled in time", details={"sweep": cases})
    first = next(iter(results.values()))
    message = first.message if first.scope == ANY_SIZE else f"in all {len(cases)} cases, {first.message}"
    return Result(Status.IMPOSSIBLE, message, scope=first.scope, details={"sweep": cases})
