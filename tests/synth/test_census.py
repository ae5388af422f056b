"""The census, held to itself with no pruning, to the second kernel, to SAT and to the verifier."""

import json
import math
import os
import random
import subprocess
import sys
from itertools import product

import pytest
from helpers import ROOT, report, spec_of

from psynth import Options, check_proof, prove, search
from psynth.builders.counters.demands import Demand
from psynth.model.geometry import Box, connected_parts
from psynth.proofs import recount
from psynth.proofs.census import Tried, grids_of
from psynth.solvers.drat import NoVerdict
from psynth.synth import tuning
from psynth.synth.census import kernel
from psynth.synth.census.boxes import BoxCensus
from psynth.synth.census.costs import pictures_of
from psynth.synth.census.rules import Rules, sound_rules
from psynth.synth.census.views import views_of
from psynth.verifier.checks import passes

pytestmark = pytest.mark.slow  # each variant of the kernel takes seconds to compile

ANY = {"particles": [0, 100_000], "sliders": [0, 100_000]}
CLOCKS = ["dlur", "urdl", "ldru", "rdlu", "dlurul", "dlurdlr", "uldlur", "dlurdrul"]


def counter(**keys):
    return spec_of(kind="counter", **keys)


def taken(spec, box, rules=None, demands=None):
    census = BoxCensus(spec, box, demands or [Demand.of(spec)], rules)
    census.run(range(grids_of(spec, box)))
    return census


def holds_one(spec, box, rules=None):
    """In it or in any box that fits in it. Each design that is found must pass."""
    boxes = [box] if spec.bounds.template else map(Box._make, product(*(range(3, side + 1) for side in box)))
    designs = [design for each in boxes for _, design in taken(spec, each, rules).designs()]
    assert all(passes(design, spec) for design in designs)
    return bool(designs)


def random_spec(rng, box):
    period = rng.choice([2, 2, 3, 3, 4, 5, 6])
    columns = [[rng.choice("01") for _ in range(period - 1)] + ["1"] for _ in range(rng.randint(1, 3))]
    readout = rng.choice(["none", "pulse", "binary", "gray", "one-hot", *[list(map("".join, zip(*columns)))] * 4])
    few = {"particles": sorted(rng.choices(range(1, 6), k=2)), "sliders": sorted(rng.choices(range(3), k=2))}
    keys = {"period": period, "readout": readout, "clock": rng.choice(CLOCKS), "cycles": rng.choice([1, 1, 2])}
    if rng.random() < 0.25:
        inside = ("".join(rng.choices("?.#", (7, 2, 1), k=box.width - 2)) for _ in range(box.height - 2))
        keys["template"] = ["?" * box.width, *(f"?{row}?" for row in inside), "?" * box.width]
    return counter(**keys, **rng.choice([ANY, few]))


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("rule", Rules._fields)
def test_no_rule_loses_a_cycle(rule, clock):
    spec, box = counter(period=60, clock=clock, **ANY), Box(6, 5)
    if getattr(sound_rules(spec, [Demand.of(spec)]), rule):
        pruned, whole = taken(spec, box, Rules(**{rule: True})), taken(spec, box, Rules())
        assert pruned.cycles == whole.cycles != {} and pruned.starts < whole.starts == pictures_of(spec, box)
    else:
        assert rule == "half_turn" and clock not in CLOCKS[:4]


def test_the_rules_together_lose_no_counter_and_the_second_kernel_agrees():
    rng, verdicts = random.Random(1), []
    for _ in range(250):
        box = rng.choice([Box(5, 5), Box(6, 5), Box(5, 6), Box(7, 4), Box(4, 7)])
        spec = random_spec(rng, box)
        verdicts.append(found := holds_one(spec, box))
        cycles = recount.cycles_in(spec, box, math.inf)
        assert found == bool(list(taken(spec, box, Rules()).designs())) == (cycles is None), spec.document
        assert found or cycles == taken(spec, box).cycles, spec.document
    assert 50 < sum(verdicts) < 200


def test_sat_agrees():
    rng, verdicts = random.Random(2), []
    while len(verdicts) < 14:
        spec = random_spec(rng, box := rng.choice([Box(5, 5), Box(6, 4), Box(6, 5)]))
        if spec.particles[-1] <= 3 and spec.period * len(spec.moves) <= 16:
            verdicts.append(holds_one(spec, box))
            solved = prove(spec, Options(max_size=box, solver="glucose", jobs=1, time_limit=600, lemma=False))
            assert solved.status in (("feasible", "optimal") if verdicts[-1] else ("impossible",)), spec.document
    assert len(set(verdicts)) == 2


def test_a_grid_whose_rooms_count_only_between_them_is_not_pruned():
    spec, box = counter(period=6, **ANY), Box(11, 5)
    left, right = (next(taken(counter(period=n, **ANY), Box(6, 5)).designs())[1] for n in (2, 3))
    free = set(left.box.cells()) - left.obstacles | {(x + 5, y) for x, y in set(right.box.cells()) - right.obstacles}
    found = []
    for view in views_of(spec.moves)[1]:
        grid = sum(1 << bit for bit in range(27) if view.cell_of(bit, box) in free)
        index = grid * pow(kernel.SHUFFLE, -1, 1 << 27) % (1 << 27)
        (census := BoxCensus(spec, box, [Demand.of(spec)])).run(range(index, index + 1))
        found += [design for _, design in census.designs()]
    (design,) = found
    assert passes(design, spec) and len(connected_parts(set(box.cells()) - design.obstacles)) == 2
    assert {piece.x < 5 for piece in design.pieces} == {True, False}


def test_pieces_that_stand_idle_are_not_pruned_away():
    for keys in ({"particles": 7, "sliders": 0}, {"particles": 1, "sliders": 2}, {"readout": ["111", "011"], **ANY}):
        spec = counter(period=2, **keys)
        assert not sound_rules(spec, [Demand.of(spec)]).rooms
        assert holds_one(spec, Box(6, 5)) == holds_one(spec, Box(6, 5), Rules())


def test_a_large_box_with_few_open_cells_takes_wide_words():
    template = ["#" * 11, *["#" * 11] * 2, *["######????#"] * 3, "#" * 11]
    spec, small = counter(period=6, readout="pulse", template=template, **ANY), counter(period=7, **ANY)
    assert holds_one(spec, Box(11, 7)) and not holds_one(small, Box(6, 5))
    assert not holds_one(counter(period=7, template=template, **ANY), Box(11, 7))


def test_a_machine_with_no_wide_vectors_counts_the_same(tmp_path):
    spec = counter(period=60, **ANY)
    program = (
        "import psynth; from psynth.synth.census.boxes import *;"
        f"spec = psynth.parse_spec({spec.document}); census = BoxCensus(spec, Box(7, 5), [Demand.of(spec)]);"
        "census.run(range(1 << 15)); print(census.cycles)"
    )
    plain = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, env=os.environ | plain, text=True)
    assert printed.strip() == str(taken(spec, Box(7, 5)).cycles)


def test_ranges_are_counted_once_and_leave_their_gaps():
    tried = Tried()
    assert [tried.add(grids, {2: 1}) for grids in map(range, (4, 0, 2, 6, 3, 0), (6, 2, 4, 7, 5, 16))] == [1] * 4 + [
        0
    ] * 2
    assert list(tried.gaps(16)) == [range(7, 16)] and tried.cycles == {2: 4}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proof")
    result = report("counter", "--period", 15, "--readout", "pulse", "--proof", folder, "--time-limit", 600)
    assert (result["status"], result["area"], result["any_pieces"]) == ("optimal", 35, True)
    assert "any numbers of particles and sliders" in result["assumes"] and "census" in result["rests_on"]
    return folder


def test_the_folder_is_checked_by_a_second_census(folder):
    result = check_proof(folder)
    assert result.status == "ok" and result.details["checker"] == "a second census"
    assert result.details["statement"]["any_pieces"] and "with any pieces" in result.message
    assert check_proof(folder, time_limit=0).status == "unknown"


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda boxes: boxes[2]["cycles"].update({"3": 100}), "other cycles"),
        (lambda boxes: boxes[2].update(grids=2048), "all the grids"),
        (lambda boxes: boxes[2].update(sliders=[0, 0]), "all the grids and pieces"),
        (lambda boxes: boxes[2].update(sliders=[0, 50]), "not what the folder shows"),
        (lambda boxes: boxes[2].update(box="7x5", grids=1 << 15), "finds a counter in 7x5"),
        (lambda boxes: boxes[2].update(box="70x50"), "not a box"),
        (lambda boxes: boxes.pop(2), "no proof for 6x5"),
    ],
)
def test_a_spoiled_census_fails(folder, tmp_path, spoil, said):
    manifest = json.loads((folder / "manifest.json").read_text())
    spoil(manifest["boxes"])
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    assert (result := check_proof(tmp_path)).status == "failed" and said in result.message


def test_a_second_census_stops_at_its_deadline():
    with pytest.raises(NoVerdict):
        recount.cycles_in(counter(period=31, **ANY), Box(9, 6), 0)


def test_stated_pieces_are_all_that_is_claimed():
    result = search(counter(period=6, readout="pulse", particles=[1, 4], sliders=[0, 2]), Options(time_limit=600))
    assert (result.status, result.workspace.area, result.details["any_pieces"]) == ("optimal", 35, False)
    assert "1 to 4 particles" in result.details["assumes"]


def test_a_bounded_region_is_empty_for_any_pieces(tmp_path):
    flags = ["--period", 10, "--max-size", "7x5", "--proof", tmp_path, "--time-limit", 600]
    result = report("counter", *flags, code=1)
    assert (result["scope"], result["any_pieces"]) == ("7x5", True) and check_proof(tmp_path).scope == "7x5"


def test_prove_turns_to_the_census_where_sat_is_slow(monkeypatch):
    monkeypatch.setattr(tuning, "HARD_AFTER", 0.01)
    spec = counter(period=23, readout="pulse", particles=[1, 9], sliders=[0, 4])
    result = prove(spec, Options(max_size="8x5", time_limit=600))
    assert result.scope == "8x5" and "census" in result.details["rests_on"]


@pytest.mark.parametrize("keys", [{"size": "9x6"}, {"template": ["???", "?.#", "???"], "anchor": "top-left"}])
def test_a_size_and_an_anchored_template_are_kept(keys):
    spec = counter(period=6, readout="pulse", **keys, **ANY)
    result = search(spec, Options(time_limit=600))
    assert passes(result.workspace, spec) and result.status == ("feasible" if "size" in keys else "optimal")


def test_a_saved_search_goes_on_from_the_ranges_that_it_has(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "CENSUS_EFFORT", 0.05)
    spec, path = counter(period=23, readout="pulse", **ANY), tmp_path / "saved"

    def stop(progress):
        if b'"box": "8x5"' in path.read_bytes():
            raise KeyboardInterrupt

    options = {"max_size": "8x5", "save": path, "time_limit": 600, "jobs": 1}
    assert search(spec, Options(**options, progress=stop)).status == "unknown"
    monkeypatch.setattr(tuning, "CENSUS_EFFORT", 0.2)
    assert search(spec, Options(**options, proof=tmp_path / "proof")).status == "impossible"
    records = [json.loads(line[9:]) for line in path.read_text().splitlines()[1:]]
    parts = [record["end"] - record["first"] for record in records if record.get("box") == "8x5"]
    assert len(parts) > 1 and sum(parts) == 1 << 18
    (entry,) = json.loads((tmp_path / "proof" / "manifest.json").read_text())["boxes"]
    assert entry["cycles"] == {str(period): number for period, number in taken(spec, Box(8, 5)).cycles.items()}
