import json

import pytest
from helpers import design, report, shipped, spec_of

from psynth import Options, prove, search, verify
from psynth.model.errors import EngineError
from psynth.model.geometry import Box
from psynth.proofs.ledger import Ledger
from psynth.proofs.region import Region
from psynth.synth import tuning
from psynth.synth.finishing.tidy import filled
from psynth.verifier.checks import passes

PATIENT = Options(time_limit=600)
HARD = "specs/full-adder.toml"


@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("not", 27),
        ("xor", 65),
        ("fanout2", 60),
        ("latch", 60),
        pytest.param("half-adder", 98, marks=pytest.mark.slow),
        ("reverse3", 35),
        ("transpose3", 150),
    ],
)
def test_known_minima(name, area):
    result = search(shipped(name), PATIENT)
    assert (result.status, result.workspace.area, result.lower_bound) == ("optimal", area, area)
    assert verify(result.workspace).status == "ok"


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["cpsat", "cadical", "kissat", "cadical300"])
def test_back_ends_give_the_same_verdicts(solver):
    def verdict(name, size):
        return search(shipped(name), Options(size=size, solver=solver, seed=1, time_limit=600)).status

    assert [verdict("xor", "13x5"), verdict("xor", "12x5")] == ["feasible", "impossible"]
    assert [verdict("latch", "10x6"), verdict("latch", "9x6")] == ["feasible", "impossible"]


def test_bounds_give_scoped_answers():
    assert report("gate", "specs/xor.toml", "--max-size", "12x5", code=1)["scope"] == "12x5"
    low = report("gate", "specs/not.toml", "--max-size", "8x9")
    assert (low["status"], low["size"]) == ("optimal", [8, 4]) and "fits in 8x9" in low["message"]
    roomy = report("gate", "specs/xor.toml", "--size", "15x6")
    assert (roomy["status"], roomy["size"], roomy["lower_bound"]) == ("feasible", [15, 6], 27)


def test_pins_and_orders_are_obeyed():
    spec = spec_of(inputs=["A"], outputs={"Y": "~A"}, pins={"A": 9, "Y": 1}, input_order=["~A", "A"])
    gate = search(spec, PATIENT).workspace
    assert (gate.inputs["A"], gate.outputs["Y"]) == (9, 1) and gate.inputs["~A"] < 9


@pytest.mark.parametrize("anchor", [None, "top-left", "bottom-right"])
def test_a_template_fixes_cells_and_the_minimum_matches_a_plain_sweep(anchor):
    keys = {"template": ["?????????", "??#??.???", "????#????", "?????????", "?????????"]}
    spec = spec_of(inputs=["A"], outputs={"Y": "~A"}, **keys, **({"anchor": anchor} if anchor else {}))
    result = search(spec, PATIENT)
    boxes = sorted((Box(w, h) for w in range(9, 14) for h in range(5, 8)), key=lambda box: box.area)
    assert result.status == "optimal" and passes(result.workspace, spec)
    assert result.workspace.area == next(box.area for box in boxes if design(spec, box))


def test_results_are_filled_in_or_have_the_fewest_obstacles():
    spec = shipped("xor")
    tidy = search(spec, PATIENT).workspace
    assert filled(tidy, spec) == tidy
    bare = search(spec, Options(fewest_obstacles=True, time_limit=600))
    gate = bare.workspace
    assert bare.details["obstacles_proven_fewest"] and gate.inner_obstacles <= tidy.inner_obstacles
    inner = gate.obstacles.intersection(gate.box.interior())
    assert inner and not any(passes(gate.with_obstacles(gate.obstacles - {cell}), spec) for cell in inner)


def test_shrinking_stops_at_a_box_with_an_inside():
    assert search(spec_of(rails="single", inputs=["A"], outputs={"Y": "0"})).workspace.box == (5, 3)


@pytest.mark.parametrize(("size", "status"), [("13x7", "impossible"), ("14x7", "feasible")])
@pytest.mark.slow
def test_idle_slots_split_a_box_into_cubes(monkeypatch, started, size, status):
    monkeypatch.setattr(tuning, "HARD_AFTER", 0.01)
    assert search(shipped("half-adder"), Options(size=size, jobs=5, solver="glucose", time_limit=600)).status == status
    assert {"", "0", "1"} <= {cube for _, cube in started}


def test_the_cover_accounts_for_every_smaller_box():
    region = Region(Box(5, 3), None, monotone=True)
    for area in range(16, 120):
        cover = region.cover(area)
        smaller = [Box(w, h) for w in range(5, 40) for h in range(3, 25) if w * h < area]
        assert all(box.area < area for box in cover)
        assert all(any(box.fits_in(larger) for larger in cover) for box in smaller)


def test_a_design_that_fails_the_verifier_is_never_kept():
    spec = shipped("xor")
    ledger = Ledger(spec, Region.of(spec))
    with pytest.raises(EngineError):
        ledger.add_design(design(shipped("and"), (14, 6)))
    assert ledger.best is None


def test_a_time_out_is_unknown_and_points_to_compile():
    result = report("gate", HARD, "--time-limit", "0.5", code=3)
    assert result["status"] == "unknown" and "psynth compile" in result["message"]
    assert "impossible" not in json.dumps(result)
    assert prove(shipped("full-adder"), Options(max_size="30x14", time_limit=0.3)).status == "unknown"


def test_solver_anneal_gives_a_gate_and_says_how():
    result = search(shipped("not"), Options(solver="anneal", time_limit=600))
    assert result.workspace.area == 27 and "ran the default search" in result.details["notes"][0]


@pytest.mark.slow
def test_a_hard_gate_is_found_in_one_roomy_size():
    result = search(shipped("xor3"), Options(size="24x12", time_limit=600))
    assert result.status == "feasible" and result.workspace.box == (24, 12)
