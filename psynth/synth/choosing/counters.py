"""The search for a counter, which may choose its numbers of pieces."""

from math import inf

from psynth.builders.counters.assembling import MAX_AREA, MAX_PIECE_COUNTS
from psynth.builders.counters.demands import Demand
from psynth.model.errors import InputError
from psynth.model.results import Result
from psynth.model.specs import CounterSpec
from psynth.proofs import claims
from psynth.proofs.region import check_formula_size
from psynth.proofs.reporting import TOO_LARGE
from psynth.solvers import ANNEAL
from psynth.synth import tuning
from psynth.synth.annealing.ladders import MOST_CELLS, MOST_CODED_COUNTS, MOST_COUNTS, can_aim_at
from psynth.synth.annealing.limits import MOST_PIECES, WORD
from psynth.synth.concluding import concluded
from psynth.synth.methods.census import EveryPicture
from psynth.synth.methods.loading import CounterKernel
from psynth.synth.policy import counters as policy
from psynth.synth.policy.portfolio import Portfolio
from psynth.synth.state.pieces import CounterSearch
from psynth.synth.state.run import Run


def search_counter(run: Run, spec: CounterSpec) -> Result:
    if run.options.clocks_up_to is not None or run.options.slider_sizes:
        raise InputError("--clocks-up-to and --slider-sizes are for gates")
    search = CounterSearch(run, spec)
    portfolio = Portfolio(search, policy.SMALLEST)
    census = portfolio.method(EveryPicture)
    if not (search.ledger.best or policy.anneals(portfolio) or census.seconds_needed() < inf):
        _check_limits(search)

    def is_compiling() -> bool:
        loading = [CounterKernel] * portfolio.is_ready(CounterKernel) + [EveryPicture] * (not census.is_loaded)
        return any(portfolio.seconds(kind) > tuning.SAY_COMPILING_AFTER for kind in loading)

    run.work(portfolio, lambda: search.ledger.standing(), is_compiling=is_compiling)
    is_too_large = search.is_too_large_for_sat and not census.is_ready()
    result = concluded(run, claims.of_ledger(search.ledger), TOO_LARGE if is_too_large else None)
    if search.is_last_resort:
        note = f"no counter was found with up to {spec.particles[-1]} particles, the default, so this one has more"
        result = result.with_notes(note + "; --auto may choose sliders too" * ("sliders" not in spec.stated))
    return result.noting(ruled_out=[]) if search.is_auto else result


def _check_limits(search: CounterSearch) -> None:
    """With no closed form and no annealing, it is up to SAT."""
    if search.options.solver == ANNEAL:
        raise InputError(
            f"--solver anneal takes up to {MOST_PIECES} pieces, {WORD} cells a side and a period of "
            f"{MOST_COUNTS:,}; with a code, up to {MOST_CELLS} cells and a period of {MOST_CODED_COUNTS}"
        )
    if "particles" in search.open_keys and search.is_too_large_for_sat and not can_aim_at(Demand.of(search.spec)):
        raise InputError(
            f"too large to build: the limits are an area of {MAX_AREA:,}, and {MAX_PIECE_COUNTS:,} for the period "
            f"times the particles{'' if search.is_auto else '; sliders need less of both, so try --auto'}"
        )
    check_formula_size(search.ledger.spec)
