import os
import random
import subprocess
import sys
from collections import Counter

import pytest
from helpers import random_gate_spec, refusal, shipped, spec_of

from psynth import Options, search
from psynth.synth import tuning
from psynth.synth.kinds import tactics_for
from psynth.verifier.checks import passes

pytestmark = pytest.mark.slow  # the kernel takes a quarter of a minute to compile


def first_design(annealer):
    return next(design for _ in range(200) if (design := annealer.attempt(0.3)))


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("xor", {}),
        ("fanout3", {}),
        ("fanout2", {"sliders": 2}),
        ("and", {"cycles": 2}),
        ("not", {"clock": "dldr"}),
        ("latch", {}),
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
    monkeypatch.setattr(tuning, "ANNEALING_AFTER", 0.0)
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


NO_PLACE_FOR_A_CACHE = """
import numba.core.caching as caching

def refuse(locator):
    raise PermissionError("as for a root-owned install, and a user with no home")

for locator in (caching.InTreeCacheLocator, caching.UserWideCacheLocator):
    locator.ensure_cache_path = refuse
from psynth.synth.annealing import gate_kernel as kernel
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
