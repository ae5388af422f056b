"""--auto: the search with the cheapest choice of the settings that a spec leaves out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import le
from typing import Any

from psynth.formats.boards.workspace_json import to_document
from psynth.formats.kinds.gate import slider_size
from psynth.formats.workspaces import embedded_spec
from psynth.model.errors import InputError
from psynth.model.results import Result
from psynth.model.specs import SearchSpec
from psynth.proofs import claims
from psynth.proofs.claims import Case, Claim, Role
from psynth.proofs.region import Region, largest_box
from psynth.proofs.reporting import COMPILED
from psynth.proofs.wording import assumptions
from psynth.synth.choosing.clocks import every_clock
from psynth.synth.concluding import concluded
from psynth.synth.kinds import tactics_for
from psynth.synth.options import Options
from psynth.synth.policy.choices import Chooser, Found
from psynth.synth.state.run import Run

MAX_CHOICES = 5000


def choose(run: Run, spec: SearchSpec) -> Result:
    if largest_box(spec) or spec.bounds.template:
        Region.of(spec)  # bounds that cannot be met are the user's to mend
    chooser = Chooser(run, spec, _choices(spec, run.options))
    run.work(chooser, chooser.standing)
    if not chooser.best:
        with run.attempting():
            chooser.compiler.finished()
    found = chooser.found()
    cheaper = [c for c in chooser.choices if not c.area and (not found or c.tier < found[0].tier)]
    cases = [Case(_chosen(choice.spec), choice.refutation) for choice in cheaper]
    if not found:
        return concluded(run, _nothing_found(spec, cases)).noting(alternatives=[])
    best = found[0]
    if best.ledger:
        result = concluded(run, claims.with_cases(claims.of_ledger(best.ledger), spec, Role.RULED_OUT, cases))
    else:
        obeyed = embedded_spec(best.design)
        assert obeyed
        claim = claims.of_design(best.design, replace(obeyed, bounds=spec.bounds), spec)
        result = concluded(run, claims.with_cases(claim, spec, Role.RULED_OUT, cases), COMPILED)
        result = result.noting(cycles=best.design.cycles)
    return result.noting(alternatives=list(_alternatives(found)))


def _alternatives(found: Sequence[Found]) -> Iterator[dict[str, Any]]:
    """The designs worth listing: after the first, each that no other equals or beats on all of cycles, sliders and
    area.
    """
    costs = [(*each.tier, each.design.area) for each in found]
    for place, each in enumerate(found):
        # In either order of preference, one that beats it stands before it.
        if place and not any(all(map(le, other, costs[place])) for other in costs[:place]):
            yield each.tier._asdict() | {"area": each.design.area, "workspace": to_document(each.design)}


def _nothing_found(spec: SearchSpec, cases: list[Case]) -> Claim:
    """Stated settings or bounds may rule out the compiler's design too. One claim may speak for all the choices."""
    first = cases[0].claim
    if first and all(claim and assumptions(claim) == assumptions(first) for _, claim in cases):
        return claims.with_cases(first, spec, Role.RULED_OUT, cases)
    return claims.of_cases(spec, Role.RULED_OUT, cases)


def _chosen(spec: SearchSpec) -> dict[str, Any]:
    settings = spec.settings()
    return tactics_for(spec).choosable() | {
        key: settings[key] for key in ("clock", "slider_size") if key in spec.stated
    }


def _choices(spec: SearchSpec, options: Options) -> list[SearchSpec]:
    given = options.slider_sizes
    sizes = [
        slider_size(size, "--slider-sizes") for size in (given.split(",") if isinstance(given, str) else given) if size
    ]
    clocks = [] if options.clocks_up_to is None else list(every_clock(options.clocks_up_to, spec))
    for key, flag, widened in (("clock", "--clocks-up-to", clocks), ("slider_size", "--slider-sizes", sizes)):
        if widened and key in spec.stated:
            raise InputError(f"states its {key}, so {flag} has nothing to choose; leave one of them out")
    if len(clocks) * max(1, len(sizes)) > MAX_CHOICES:
        raise InputError(f"the clocks and slider sizes make more choices than the limit of {MAX_CHOICES:,}")
    return list(tactics_for(spec).choices(clocks, list(dict.fromkeys(sizes))))
