"""The same question for many clocks and numbers of cycles."""

from collections.abc import Sequence
from itertools import product

from psynth.encodings import boxless
from psynth.formats.specs import MAX_CLOCK
from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.specs import SearchSpec, Spec
from psynth.proofs import claims
from psynth.proofs.claims import Case, Claim, Role
from psynth.proofs.kinds import searchable
from psynth.proofs.region import Region
from psynth.proofs.reporting import swept
from psynth.solvers import AUTO
from psynth.synth.concluding import concluded
from psynth.synth.options import Options
from psynth.synth.policy.cases import EveryCase
from psynth.synth.policy.one_spec import check_proves
from psynth.synth.state.run import Run

MAX_CASES = 20_000


def sweep(given: Spec, clocks: Sequence[str], cycles: Sequence[int], options: Options) -> Result:
    """Do what `prove` does for each clock with each number of cycles, within one time limit."""
    with Run(options) as run:
        spec = run.options.bounded(searchable(given))
        for clock in clocks:
            if not clock or not clock.startswith(spec.first_move):
                raise InputError(f"--clock {clock}: a clock needs moves, and a gate's must start with d")
            if len(clock) > MAX_CLOCK:
                raise InputError(f"--clock has {len(clock)} moves; the limits are 1 to {MAX_CLOCK}")
        settings = [{"clock": clock, "cycles": count} for clock, count in dict.fromkeys(product(clocks, cycles))]
        if len(settings) > MAX_CASES:
            raise InputError(f"{len(settings):,} cases are more than the limit of {MAX_CASES:,}")
        if options.lemma and (claim := claims.by_counting(spec)):
            return concluded(run, claim).noting(sweep=[swept(Case(each, claim)) for each in settings])
        check_proves(run.options)
        region = Region.of(spec.stating(clock=max(clocks, key=len), cycles=max(cycles)))
        if region.most is None and not (run.options.solver == AUTO and boxless.applies(spec)):
            raise InputError("a sweep needs --max-size WxH")
        specs = [spec.stating(**each) for each in settings]
        run.work(strategy := EveryCase(run, specs), strategy.standing)
        cases = [Case(each, _claim(run, varied)) for each, varied in zip(settings, specs)]
        return concluded(run, claims.of_cases(spec, Role.SWEPT, cases))


def _claim(run: Run, spec: SearchSpec) -> Claim | None:
    claim = claims.of_ledger(run.ledgers[spec]) if spec in run.ledgers else None
    return None if claim is None or claim.status == Status.UNKNOWN else claim
