"""The search for a counter, which may choose its numbers of pieces."""

from math import inf

from psynth.builders.counters.demands import Demand
from psynth.builders.counters.plans import MAX_AREA, MAX_PIECE_COUNTS
from psynth.model.errors import InputError
from psynth.model.results import Result
from psynth.model.specs import CounterSpec
from psynth.proofs import claims
from psynth.proofs.census import can_take
from psynth.proofs.region import MAX_PAIR_MOVES, Region, check_formula_size, largest_box, pair_moves
from psynth.proofs.reporting import ONE_IS_ENOUGH, TOO_LARGE
from psynth.solvers import ANNEAL, AUTO
from psynth.synth.annealing.counters.precursors import MOST_CELLS, MOST_CODED_COUNTS, MOST_COUNTS, can_aim_at
from psynth.synth.annealing.limits import MOST_PIECES, WORD
from psynth.synth.choosing import plain
from psynth.synth.concluding import concluded
from psynth.synth.methods.census import TakingCensus
from psynth.synth.policy import counters as policy
from psynth.synth.policy import one_spec
from psynth.synth.policy.portfolio import Portfolio
from psynth.synth.state.pieces import CounterSearch
from psynth.synth.state.run import Run, Search


def search(run: Run, spec: CounterSpec, minimize: bool) -> Result:
    if not (minimize or _is_for_a_census_alone(run, spec)):
        return plain.search(run, spec, minimize)
    return plain.refuted_by_counting(run, spec) or (_smallest if minimize else _by_census)(run, spec)


def _is_for_a_census_alone(run: Run, spec: CounterSpec) -> bool:
    """Whether it has too many pieces for a formula, and a box that is small enough."""
    if run.options.solver != AUTO or pair_moves(spec) <= MAX_PAIR_MOVES:
        return False
    return (most := largest_box(spec)) is not None and can_take(spec, most)


def _by_census(run: Run, spec: CounterSpec) -> Result:
    ledger = run.ledger_for(spec, Region.of_any_formula(spec))
    run.work(Portfolio(Search(run, ledger), one_spec.CENSUS_ALONE), ledger.standing)
    return concluded(run, claims.of_ledger(ledger), ONE_IS_ENOUGH if ledger.best else None)


def _smallest(run: Run, spec: CounterSpec) -> Result:
    if run.options.clocks_up_to is not None or run.options.slider_sizes:
        raise InputError("--clocks-up-to and --slider-sizes are for gates")
    search = CounterSearch(run, spec)
    is_too_large = False
    with run.attempting():
        portfolio = Portfolio(search, policy.SMALLEST)
        census = portfolio.method(TakingCensus)
        if not (search.ledger.best or policy.anneals(portfolio) or census.seconds_needed() < inf):
            _check_limits(search)
        run.work(portfolio, lambda: search.ledger.standing())
        is_too_large = search.is_too_large_for_sat and not census.is_ready()
    result = concluded(run, claims.of_ledger(search.ledger), TOO_LARGE if is_too_large else None)
    if search.is_last_resort:
        note = f"no counter was found with up to {spec.particles[-1]} particles, the default, so this one has more"
        result = result.with_notes(note + "; --auto may choose sliders too" * ("sliders" not in spec.stated))
    return result.noting(ruled_out=[]) if search.is_auto else result


def _check_limits(search: CounterSearch) -> None:
    """Refuse a counter that no method can take. With no closed form and no annealing, it is up to SAT."""
    if search.options.solver == ANNEAL:
        raise InputError(
            f"--solver anneal takes up to {MOST_PIECES} pieces, {WORD} cells a side and a period of "
            f"{MOST_COUNTS:,}; with a code, up to {MOST_CELLS} cells and a period of {MOST_CODED_COUNTS}"
        )
    if "particles" in search.open_keys and search.is_too_large_for_sat and not can_aim_at(Demand.of(search.spec)):
        raise InputError(
            f"too large to build: the limits are an area of {MAX_AREA:,}, and {MAX_PIECE_COUNTS:,} for the period "
            f"times the pieces{'' if search.is_auto else '; sliders need less of both, so try --auto'}"
        )
    check_formula_size(search.ledger.spec)
