"""Where kernels are kept, if numba's usual places cannot be written."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

NO_PLACE_FOR_A_CACHE = """
import numba.core.caching as caching

def refuse(locator):
    raise PermissionError("as for a root-owned install, and a user with no home")

for locator in (caching.InTreeCacheLocator, caching.UserWideCacheLocator):
    locator.ensure_cache_path = refuse
from psynth.synth.annealing.counters import judging as kernel
marks = kernel.np.array([2], "int64")
print(kernel.needed_lines(marks, 0, 1), kernel.needed_lines.stats.cache_path)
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
