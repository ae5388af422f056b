"""The search for counters."""

import random
import subprocess
import sys
import time

import pytest
from helpers import psynth, refusal, report, shipped, spec_of

from psynth import Options, build_counter, check_proof, prove, search, verify
from psynth.builders.counters.assembling import assembled
from psynth.builders.counters.demands import Demand
from psynth.builders.counters.showing import showing
from psynth.model.geometry import Box
from psynth.synth.annealing.counters.crowds import annealed
from psynth.synth.annealing.counters.precursors import precursors_of
from psynth.synth.annealing.counters.sketches import Crowd, Populations, Sketch
from psynth.synth.annealing.counters.walks import CounterAnnealer
from psynth.synth.kinds import tactics_for
from psynth.synth.methods.crowds import Crowds
from psynth.synth.methods.lns import Improve
from psynth.verifier.checks import passes

pytestmark = pytest.mark.slow  # the kernels take half a minute to compile

ANY_PIECES = {"particles": [0, 60], "sliders": [0, 60]}


def counter(**keys):
    return spec_of(kind="counter", **keys)


def until(area, spec, **options):
    """Search until a design is this small."""

    def stop(progress):
        if progress.best and progress.best.area <= area:
            raise KeyboardInterrupt

    return search(spec, Options(time_limit=600, progress=stop, **options))


@pytest.mark.parametrize(
    "keys",
    [
        {"period": 5, "particles": 1},
        {"period": 4, "particles": 2, "sliders": 1, "readout": "binary"},
        {"period": 4, "particles": [2, 4], "sliders": [0, 1], "readout": "gray"},
        {"period": 6, "particles": 5, "sliders": 1, "readout": "unary"},
        {"period": 3, "particles": 1, "readout": "one-hot", "clock": "urdl"},
        {"period": 3, "particles": 3, "readout": ["110", "001", "000"]},
        {"period": 3, "particles": 2, "cycles": 2, "clock": "dlurdrul"},
        {"period": 2, "particles": 0, "sliders": 2},
        {"period": 72, "readout": "pulse", **ANY_PIECES},
        {"period": 66, "readout": ["1", "1", "0"] * 22, **ANY_PIECES},
        {"period": 3, "particles": 20, "sliders": 1, "readout": "pulse"},
        {"period": 3, "particles": 2, "template": ["?????", "?#.??", "??#??", "?????"], "anchor": "top-right"},
        {"period": 3, "particles": 2, "size": "7x9"},
    ],
    ids=lambda keys: " ".join(map(str, keys.values()))[:30],
)
def test_whatever_the_kernel_proposes_passes_the_verifier(keys):
    spec = counter(**keys)
    annealer, whole = CounterAnnealer(spec, 1, Populations()), Demand.of(spec)
    while not annealer.populations.get(whole):
        assert annealer.seconds < 30
        annealer.find(whole)
    for _ in range(3):
        annealer.shrink(whole)
    for sketch in annealer.populations[whole]:
        assert passes(assembled([(whole, showing(sketch.workspace(spec.clock, spec.cycles), whole))], spec), spec)


def test_a_line_put_into_a_sketch_can_be_taken_out_again():
    rng, spec = random.Random(1), counter(period=9, readout="unary", **ANY_PIECES)
    sketch = Sketch.of(search(spec, Options(time_limit=0)).workspace)
    for axis in (0, 1, 1, 0):
        wider = sketch.widened(axis, rng)
        assert wider.box[axis] == sketch.box[axis] + 1 and not (w := wider.workspace("dlur", 1)).misplacement(w.pieces)
        assert sketch in {wider.without_line(axis, line) for line in range(1, wider.box[axis] - 1)}


@pytest.mark.parametrize(("period", "readout"), [(997, "pulse"), (1000, "none"), (24, "gray"), (30, "one-hot")])
def test_every_chain_of_precursors_ends(period, readout):
    rng = random.Random(1)
    for _ in range(20):
        demand = Demand.of(counter(period=period, readout=readout))
        while precursors := precursors_of(demand):
            precursor = rng.choice(precursors)
            assert 2 <= precursor.period < demand.period
            demand = precursor


@pytest.mark.parametrize("readout", ["binary", "gray", "unary", "one-hot", "pulse", "10,01,00,11,10"])
def test_a_period_and_a_readout_are_enough_and_need_no_time(readout):
    result = report("counter", "--period", 5, "--readout", readout, "--time-limit", 0)
    keys = result["workspace"]["spec"]
    assert result["status"] == "feasible" and keys["particles"] + keys["sliders"] == len(result["workspace"]["pieces"])
    assert f"{keys['particles']} particle" in result["assumes"] and result["ruled_out"] == []


def test_auto_chooses_the_pieces_that_a_spec_leaves_out():
    found = until(100, counter(period=8, readout="binary"), auto=True).workspace
    assert found.area <= 100 and found.spec["sliders"] > 0
    assert verify(found).details["notes"] == []
    assert until(80, counter(period=6, readout="pulse", sliders=0), auto=True).workspace.spec["sliders"] == 0


def test_without_auto_there_are_no_sliders_and_more_particles_are_a_last_resort():
    wide = search(counter(period=16, readout="binary"), Options(time_limit=0))
    assert wide.workspace.spec["particles"] == 15 and "--auto" in wide.details["notes"][0]
    assert "15 particles, no sliders" in wide.details["assumes"] and verify(wide.workspace).status == "ok"
    usual = search(counter(period=16, readout="pulse"), Options(time_limit=0))
    assert "1 to 6 particles" in usual.details["assumes"] and "particles" not in usual.workspace.spec


def test_a_stated_number_of_particles_is_never_passed():
    result = search(counter(period=8, readout="binary", particles=3), Options(time_limit=0))
    assert result.status == "unknown" and result.details["next"].endswith("--auto")
    assert search(counter(period=8, readout="binary", particles=2), Options(auto=True)).scope == "any size"


@pytest.mark.parametrize("readout", ["binary", "gray"])
@pytest.mark.parametrize("seconds", [0, 20])
def test_the_compiler_counts_on_every_cycle_with_any_period(readout, seconds):
    for period in (45, 101) if seconds == 0 else (45,):
        spec = counter(period=period, readout=readout, particles=[0, 100_000], sliders=[0, 1000])
        assert passes(tactics_for(spec).constructed(seconds, 0), spec)
    assert tactics_for(counter(period=45, readout="one-hot")).constructed(0, 0) is None


def test_parts_are_annealed_apart_and_put_together():
    assert until(700, counter(period=32, readout="binary"), auto=True).workspace.area <= 700


def test_the_search_stops_once_the_minimum_is_proven(tmp_path):
    result = search(counter(period=3, particles=1), Options(time_limit=600, proof=tmp_path))
    assert result.status == "optimal" and check_proof(tmp_path).details["claim"] == "optimal"


def test_a_counter_can_be_impossible_in_any_box(tmp_path):
    spec = counter(period=4, readout="binary", particles=2)
    assert prove(spec, Options(time_limit=600, proof=tmp_path)).scope == check_proof(tmp_path).scope == "any box"


def test_the_neighbourhood_search_shrinks_a_loop():
    spec = counter(period=6, particles=1, readout="pulse")
    loop = search(spec, Options(time_limit=0)).workspace
    walked = (Improve(spec, loop, seed, 0.5).run().design for seed in range(40))
    assert passes(next(found for found in walked if found.area < loop.area), spec)


def test_a_saved_search_keeps_its_design_whatever_its_pieces(tmp_path):
    spec, path = counter(period=12, readout="pulse"), tmp_path / "saved"
    first = until(100, spec, auto=True, save=path).workspace
    assert search(spec, Options(auto=True, save=path, time_limit=0)).workspace == first


def test_a_seed_fixes_the_result_with_one_job():
    def found(seed):
        options = Options(seed=seed, jobs=1, size="13x13", time_limit=600)
        return search(shipped("counter-one-particle"), options).workspace

    assert found(7) == found(7) != found(8)


@pytest.mark.parametrize("keys", [{"particles": 1}, {"particles": [1, 2], "readout": "pulse"}])
def test_small_cases_end_optimal_and_all_engines_agree(keys):
    spec = counter(period=3, **keys)
    results = [search(spec, Options(solver=solver, time_limit=600)) for solver in ("auto", "glucose", "cpsat")]
    assert {(result.status, result.workspace.area) for result in results} == {("optimal", results[0].lower_bound)}


def test_auto_goes_past_a_minimum_that_other_pieces_beat():
    lone, chosen = (
        search(counter(period=3, **k), Options(auto=True, time_limit=600)) for k in ({"particles": 1, "sliders": 0}, {})
    )
    assert lone.status == chosen.status == "optimal" and chosen.workspace.area < lone.workspace.area


def test_failed_annealing_proves_nothing_but_sat_does():
    flags = ["specs/counter-one-particle.toml", "--max-size", "6x6"]
    assert report("counter", *flags, "--solver", "anneal", "--time-limit", 1, code=3)["status"] == "unknown"
    assert report("counter", *flags, "--time-limit", 600, code=1)["scope"] == "6x6"
    assert "proves nothing" in refusal("prove", *flags, "--solver", "anneal")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([], "give either SPEC"),
        (["specs/counter-gray.toml", "--period", 4], "give either SPEC"),
        (["specs/counter-gray.toml", "--readout", "gray"], "give either SPEC"),
        (["--period", 1], "period"),
        (["--period", 4, "--readout", "grey"], "gray"),
        (["--period", 4, "--readout", "01,10"], "2 patterns"),
        (["--period", 50_001, "--readout", "binary", "--no-auto"], "too large to build"),
    ],
)
def test_bad_requests_are_refused(arguments, said):
    assert said in refusal("counter", *arguments)


def test_the_output_has_a_line_for_each_count():
    lines = psynth("counter", "--period", 8, "--readout", "gray", "--time-limit", 0).stdout.splitlines()
    table = lines[lines.index(next(line for line in lines if line.startswith("count "))) + 1 :][:8]
    assert [line.split()[1] for line in table] == ["000", "100", "110", "010", "011", "111", "101", "001"]
    assert any(line.startswith("readout cells: 0 at") for line in lines)


def test_the_composed_counter_points_to_the_smaller_one():
    composed = build_counter(3, time_limit=0)
    command = composed.details["next"]
    assert command in composed.message
    assert report(*command.split()[1:], "--time-limit", 0)["area"] < composed.workspace.area


@pytest.mark.parametrize(
    ("keys", "box"),
    [
        ({"period": 6, "readout": "binary", **ANY_PIECES}, Box(8, 6)),
        ({"period": 7, "readout": "gray", "clock": "urdl", **ANY_PIECES}, Box(9, 7)),
        ({"period": 3, "readout": "one-hot", "cycles": 2, "particles": [1, 5], "sliders": [0, 1]}, Box(8, 6)),
        ({"period": 23, "readout": "pulse", **ANY_PIECES}, Box(9, 6)),
        ({"period": 36, "clock": "ldru", **ANY_PIECES}, Box(10, 7)),
        ({"period": 4, "readout": "unary", "clock": "dlurdrul", **ANY_PIECES}, Box(11, 9)),
    ],
    ids=str,
)
def test_whatever_a_crowd_finds_passes_the_verifier(keys, box):
    spec, crowd = counter(**keys), Crowd(box, 0.35, 0.2)
    whole, found = Demand.of(spec), []
    for seed in range(200):
        crowd, sketch = annealed(spec, whole, crowd, seed, 0.1)
        if len(found := found + [sketch] * bool(sketch)) == 3:
            break
    assert len(found) == 3 and Crowds(spec, random.Random(0)).suits(whole)
    for sketch in found:
        assert passes(showing(sketch.workspace(spec.clock, spec.cycles), whole), spec)
        assert Sketch.of_boards(box, sketch.boards()) == sketch


@pytest.mark.parametrize(
    "keys",
    [
        {"period": 4, "readout": ["1", "0"] * 2},
        {"period": 3, "readout": ["11", "11", "00"]},
        {"period": 4, "readout": "binary", "sliders": [1, 3]},
    ],
    ids=["a shorter period", "two cells alike", "a least number"],
)
def test_crowds_are_kept_from_what_their_kernel_cannot_see(keys):
    spec = counter(**ANY_PIECES | keys)
    assert not Crowds(spec, random.Random(0)).suits(Demand.of(spec))


def test_the_output_file_has_the_best_design_when_the_search_is_killed(tmp_path):
    path = tmp_path / "best.json"
    command = ["counter", "--period", "1000", "--readout", "pulse", "--time-limit", "600", "-o", path]
    with subprocess.Popen([sys.executable, "-m", "psynth", *command]) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.05)
        assert process.poll() is None
        process.kill()
    assert verify(path).status == "ok"


def test_each_better_design_is_passed_on():
    seen = []
    result = search(counter(period=6, readout="pulse"), Options(auto=True, time_limit=600, on_design=seen.append))
    areas = [design.area for design in seen]
    assert areas == sorted(set(areas), reverse=True) and seen[-1] == result.workspace
