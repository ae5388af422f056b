"""Counters in closed form."""

import random

import pytest
from helpers import spec_of

from psynth.builders.counters.assembling import assembled, closed_ways
from psynth.builders.counters.demands import Demand, split
from psynth.builders.counters.dividers import divider
from psynth.builders.counters.division import Division
from psynth.builders.counters.showing import showing
from psynth.verifier.checks import passes

ANY_PIECES = {"particles": [0, 100_000], "sliders": [0, 100_000]}


def every_form(**keys):
    spec = spec_of(kind="counter", **ANY_PIECES | keys)
    divisions = (Division(spec, way) for way in closed_ways(spec))
    designs = [assembled(parts, spec) for each in divisions if (parts := each.parts(each.best_runs()))]
    assert all(passes(design, spec) for design in designs), keys
    return designs


def area(period, readout):
    spec = spec_of(kind="counter", period=period, readout=readout, **ANY_PIECES)
    (division := Division(spec, closed_ways(spec)[0])).add_drums()
    return assembled(division.parts(division.best_runs()), spec).area


@pytest.mark.parametrize("readout", ["binary", "gray", "unary", "one-hot", "pulse", "none"])
def test_every_code_has_a_form_with_no_slider(readout):
    for period in [*range(2, 14), 32]:
        assert any(all(p.is_particle for p in design.pieces) for design in every_form(period=period, readout=readout))


def test_patterns_with_equal_turned_and_constant_columns():
    rng = random.Random(1)
    for _ in range(25):
        period = rng.choice([4, 6, 9, 12])
        short = rng.choice([n for n in range(1, period + 1) if period % n == 0])
        column = ("1" + "".join(rng.choices("01", k=short - 1))) * (period // short)
        columns = rng.choices([column, column[1:] + column[0], "1" * period, "1".ljust(period, "0")], k=3)
        assert every_form(period=period, readout=list(map("".join, zip(*columns))))


@pytest.mark.parametrize("clock", ["dlur", "lurd", "urdl", "rdlu", "drul", "ruld", "uldr", "ldru", "dlurd", "dldrulur"])
def test_other_clocks_and_cycles(clock):
    for period, readout, cycles in ((9, "unary", 1), (40, "pulse", 1), (3, "binary", 2)):
        assert every_form(period=period, readout=readout, clock=clock, cycles=cycles)


@pytest.mark.parametrize("clock", ["lr", "dlr", "dlul", "dlrur"])
def test_a_clock_that_takes_no_particle_round_has_no_form(clock):
    assert not every_form(period=3, clock=clock)


@pytest.mark.slow
def test_dividers_make_every_period_and_every_square_wave():
    for count in range(7, 50):
        for demand in (Demand(count, ("1".ljust(count, "0"),)), Demand(2 * count, ("0" * count + "1" * count,))):
            design = showing(divider(demand), demand)
            assert passes(design, spec_of(kind="counter", period=demand.period, readout=demand.code, **ANY_PIECES))


@pytest.mark.parametrize(("readout", "short", "long"), [("pulse", 127, 1021), ("gray", 128, 1024)])
def test_eight_times_the_period_is_far_from_eight_times_the_area(readout, short, long):
    assert area(long, readout) < 3 * area(short, readout)


def test_unary_takes_a_row_for_each_count():
    assert [area(period, "unary") for period in (8, 9, 12, 64)] == [72, 88, 104, 520]


def test_a_period_with_no_readout_is_a_product_of_powers_of_primes():
    assert [demand.period for demand in split(Demand(360))] == [5, 8, 9]
    assert [demand.period for demand in split(Demand(12, ("01" * 6,)))] == [2, 3, 4]


def test_pieces_that_the_spec_demands_are_parked_and_a_size_is_filled():
    design, *_ = every_form(period=3, readout="pulse", particles=4, sliders=2, size="30x12")
    assert (len(design.pieces), design.box) == (6, (30, 12))
