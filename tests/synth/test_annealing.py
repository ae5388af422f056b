import os
import random
import subprocess
import sys
from collections import Counter

import pytest
from helpers import psynth, random_gate_spec, refusal, report, shipped, spec_of

from psynth import Options, search
from psynth.synth import mixed_strategies
from psynth.synth.kinds import tactics_for
from psynth.verifier.checks import passes


def counter(**keys):
    return spec_of(kind="counter", **keys)


def first_design(annealer):
    return next(design for _ in range(200) if (design := annealer.attempt(0.3)))


@pytest.mark.parametrize(
    "keys",
    [
        {"period": 5, "particles": 1},
        {"period": 4, "particles": 2, "sliders": 1, "readout": "binary"},
        {"period": 4, "particles": [2, 4], "sliders": [0, 1], "readout": "gray"},
        {"period": 4, "particles": 3, "sliders": 1, "readout": "unary"},
        {"period": 3, "particles": 1, "readout": "one-hot", "clock": "urdl"},
        {"period": 3, "particles": 3, "readout": ["110", "001", "000"]},
        {"period": 3, "particles": 2, "cycles": 2, "clock": "dlurdrul"},
        {"period": 2, "particles": 0, "sliders": 2},
        pytest.param(
            {"period": 70, "particles": [3, 6], "sliders": [0, 1], "readout": "pulse"}, marks=pytest.mark.slow
        ),
        {"period": 3, "particles": 2, "template": ["?????", "?#.??", "??#??", "?????"], "anchor": "top-right"},
        {"period": 3, "particles": 2, "size": "7x9"},
    ],
    ids=lambda keys: " ".join(map(str, keys.values()))[:30],
)
def test_what_the_kernel_proposes_passes_the_verifier(keys):
    spec = counter(**keys)
    annealer = tactics_for(spec).annealer(seed=1)
    found = first_design(annealer)
    assert passes(found, spec)
    if spec.period < 10:
        smaller = annealer.shrink(found)
        assert passes(smaller, spec) and smaller.area <= found.area


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("xor", {}),
        ("fanout3", {}),
        ("fanout2", {"sliders": 2}),
        ("and", {"cycles": 2}),
        ("not", {"clock": "dldr"}),
        pytest.param("latch", {}, marks=pytest.mark.slow),
        ("or3-single-rail", {}),
        ("not", {"pins": {"A": 7, "Y": 5}, "input_order": ["~A", "A"]}),
        ("not", {"template": ["##.", "???", "#??"], "anchor": "top-left"}),
    ],
)
def test_the_gates_that_the_kernel_proposes_pass_too(name, keys):
    spec = spec_of(**shipped(name).document | keys)
    annealer = tactics_for(spec).annealer(seed=1)
    found = first_design(annealer)
    smaller = annealer.shrink(found)
    assert passes(found, spec) and passes(smaller, spec) and smaller.area < found.area


def test_annealing_joins_a_gate_search_that_is_stuck(monkeypatch):
    monkeypatch.setattr(mixed_strategies, "_STUCK_AFTER", 0.0)
    result = search(shipped("xor3"), Options(size="24x12", time_limit=600))
    assert result.status == "feasible" and result.workspace.cycles == 2
    assert "sliders are 2x1" in refusal("perm", "specs/reverse3.toml", "--method", "smallest", "--solver", "anneal")


def test_gates_with_state_waste_and_dont_cares_are_annealed_too():
    rng, features = random.Random(1), Counter()
    for _ in range(60):
        spec = random_gate_spec(rng)
        annealer = tactics_for(spec).annealer(seed=1)
        if found := next(filter(None, (annealer.attempt(0.01) for _ in range(4))), None):
            assert passes(found, spec), spec.document
            open_rails = {len(group) for row in spec.rows for group in row.open_outputs}
            has = {
                "state": len(spec.states) > 1,
                "waste": spec.waste,
                "single": 1 in open_rails,
                "dual": 2 in open_rails,
            }
            features.update(name for name, present in has.items() if present)
    assert all(features[name] >= 2 for name in ("state", "waste", "single", "dual")), features


@pytest.mark.slow
def test_shrinking_brings_the_binary_counter_under_the_papers_size():
    annealer = tactics_for(shipped("counter-binary")).annealer(seed=1)
    assert min(annealer.shrink(first_design(annealer)).area for _ in range(2)) < 196 * 0.6


@pytest.mark.parametrize(
    "keys", [{"period": 2, "particles": 1}, {"period": 3, "particles": [1, 2], "readout": "pulse"}]
)
@pytest.mark.slow
def test_small_cases_end_optimal_and_both_engines_agree(keys):
    results = [
        search(counter(**keys), Options(solver=solver, time_limit=600)) for solver in ("auto", "glucose", "cpsat")
    ]
    assert {(result.status, result.workspace.area) for result in results} == {("optimal", results[0].lower_bound)}


def test_a_seed_fixes_the_result_with_one_job():
    def found(seed):
        return search(
            shipped("counter-one-particle"), Options(seed=seed, jobs=1, size="13x13", time_limit=600)
        ).workspace

    assert found(7) == found(7) != found(8)


@pytest.mark.slow
def test_failed_annealing_proves_nothing_but_sat_does():
    flags = ["specs/counter-one-particle.toml", "--max-size", "6x6"]
    assert report("counter", *flags, "--solver", "anneal", "--time-limit", 1, code=3)["status"] == "unknown"
    assert report("counter", *flags, "--time-limit", 600, code=1)["scope"] == "6x6"
    assert "proves nothing" in refusal("prove", *flags, "--solver", "anneal")


NO_PLACE_FOR_A_CACHE = """
import numba.core.caching as caching

def refuse(locator):
    raise PermissionError("as for a root-owned install, and a user with no home")

for locator in (caching.InTreeCacheLocator, caching.UserWideCacheLocator):
    locator.ensure_cache_path = refuse
from psynth.synth.annealing import kernel
rows = kernel.np.zeros((2, 2), "int64")
kernel._flip(rows, 1, 0)
print(rows[0, 0], kernel._flip.stats.cache_path)
"""


@pytest.mark.parametrize("shared", [False, True])
def test_the_kernel_runs_where_numba_has_no_place_for_its_cache(tmp_path, shared):
    usual = tmp_path / f"psynth-cache-{os.getuid()}"
    if shared:
        usual.mkdir()
        usual.chmod(0o777)
    environment = os.environ | {"TMPDIR": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    bit, cache = subprocess.check_output([sys.executable, "-c", NO_PLACE_FOR_A_CACHE], env=environment).decode().split()
    assert bit == "2" and cache.startswith(f"{tmp_path}/") and cache.startswith(f"{usual}/") != shared


def test_the_output_has_a_line_for_each_count():
    lines = psynth("counter", "specs/counter-gray.toml", "--size", "14x14", "--time-limit", 600).stdout.splitlines()
    table = lines[lines.index(next(line for line in lines if line.startswith("count "))) + 1 :][:8]
    assert [line.split()[1] for line in table] == ["000", "100", "110", "010", "011", "111", "101", "001"]
    assert any(line.startswith("readout cells: 0 at") for line in lines)
