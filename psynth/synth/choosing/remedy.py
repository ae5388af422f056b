"""The least change of settings that mends a spec for which no box will do."""

from psynth.proofs import claims
from psynth.proofs.claims import Case, Claim, Role
from psynth.proofs.kinds import counting_for
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import Region, can_be_searched
from psynth.synth.kinds import tactics_for
from psynth.synth.policy.cases import FirstToWork
from psynth.synth.state.run import Run


def with_remedy(run: Run, ledger: Ledger, claim: Claim, seconds: float) -> Claim:
    """The claim with the least change under which a design was found and verified in the time, if there is one."""
    tactics = tactics_for(ledger.spec)
    specs = [spec for spec in tactics.changes() if not counting_for(spec).obstruction() and can_be_searched(spec)]
    ledgers = [Ledger(spec, Region.of(spec)) for spec in specs]
    run.work(FirstToWork(run, ledgers), ledger.standing, seconds)
    for changed in ledgers:
        if changed.best:
            settings = dict(sorted(tactics_for(changed.spec).choosable().items() - tactics.choosable().items())[::-1])
            case = Case(settings, claims.of_design(changed.best, changed.spec))
            return claims.with_cases(claim, ledger.spec, Role.WOULD_WORK, [case])
    return claim
