"""--auto: the search with the cheapest choice of the settings that a spec leaves out."""

from dataclasses import replace
from typing import Any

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
from psynth.synth.policy.choices import Chooser
from psynth.synth.state.run import Run

MAX_CHOICES = 5000


def choose(run: Run, spec: SearchSpec) -> Result:
    if largest_box(spec) or spec.bounds.template:
        Region.of(spec)  # bounds that cannot be met are the user's to mend
    chooser = Chooser(run, spec, _tiers(spec, run.options))
    run.work(chooser, chooser.standing)
    best = chooser.best
    cases = [Case(_chosen(c.spec), c.refutation) for c in chooser.choices if best is None or c.tier < best.tier]
    if best and best.ledger:
        return concluded(run, claims.with_cases(claims.of_ledger(best.ledger), spec, Role.RULED_OUT, cases))
    if (design := chooser.compiler.finished()) and (obeyed := embedded_spec(design)):
        obeyed = replace(obeyed, bounds=spec.bounds)
        claim = claims.with_cases(claims.of_design(design, obeyed, spec), spec, Role.RULED_OUT, cases)
        return concluded(run, claim, COMPILED).noting(cycles=design.cycles)
    return concluded(run, _nothing_found(spec, cases))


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


def _tiers(spec: SearchSpec, options: Options) -> list[list[SearchSpec]]:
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
