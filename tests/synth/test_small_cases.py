"""One quick case for each compiled method. Their other tests are among the slow ones."""

from helpers import shipped, spec_of

from psynth import Options, search
from psynth.builders.counters.demands import Demand
from psynth.model.geometry import Box
from psynth.proofs.census import grids_of
from psynth.synth.census.boxes import BoxCensus
from psynth.synth.methods.box_tasks import SolveDensely
from psynth.verifier.checks import passes


def test_the_dense_solver_finds_the_smallest_xor_and_nothing_narrower():
    spec = shipped("xor")
    assert passes(SolveDensely(spec, Box(13, 5), 0).run().design, spec)
    assert SolveDensely(spec, Box(12, 5), 0).run().empty


def test_the_census_finds_the_smallest_pulse_of_six_and_nothing_narrower():
    spec = spec_of(kind="counter", period=6, readout="pulse", particles=[0, 99], sliders=[0, 99])
    found = []
    for box in (Box(5, 5), Box(6, 5)):
        (census := BoxCensus(spec, box, [Demand.of(spec)])).run(range(grids_of(spec, box)))
        found.append([passes(design, spec) for _, design in census.designs()])
    assert found == [[], [True]]


def test_annealing_beats_a_counters_closed_form():
    areas = []

    def stop_at_the_first_gain(design):
        areas.append(design.area)
        if len(areas) == 2:
            raise KeyboardInterrupt

    options = Options(auto=True, solver="anneal", jobs=1, time_limit=600, on_design=stop_at_the_first_gain, stats=True)
    result = search(spec_of(kind="counter", period=8, readout="binary"), options)
    assert result.workspace.area < areas[0]
    assert [row["designs"] > 0 for row in result.details["stats"] if row["method"] == "annealing"] == [True]
