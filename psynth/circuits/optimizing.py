"""Other netlists for the same function. Which is best shows only after mapping, so all of them are offered."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from psynth.model.netlist import Netlist

WITHOUT_AIGVERSE = (
    "aigverse is not installed, so the netlist is mapped without being rewritten, and may take more room; "
    "`pip install aigverse` builds it from source where it has no wheel"
)


def rewritten(netlist: Netlist, rng: random.Random) -> Iterator[Netlist]:
    """Equivalent netlists: one after each of a few random steps. It needs aigverse."""
    from aigverse.algorithms import aig_cut_rewriting, aig_resubstitution, balancing, cleanup_dangling, sop_refactoring

    from psynth.formats.netlists.aig import from_aig, to_aig

    steps: tuple[Callable[[Any], Any], ...] = (
        aig_cut_rewriting,
        partial(aig_cut_rewriting, allow_zero_gain=True),
        partial(aig_cut_rewriting, preserve_depth=True),
        aig_resubstitution,
        partial(aig_resubstitution, preserve_depth=True, use_dont_cares=True),
        sop_refactoring,
        partial(sop_refactoring, allow_zero_gain=True, use_reconvergence_cut=True, max_pis=8),
        balancing,
        partial(balancing, only_on_critical_path=True),
        partial(balancing, rebalance_function="esop"),
    )
    aig = to_aig(netlist)
    for step in rng.choices(steps, k=rng.randint(2, 5)):
        aig = cleanup_dangling(step(aig) or aig)
        yield from_aig(aig, netlist)
