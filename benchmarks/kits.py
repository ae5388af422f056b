"""Every record as a kit of its own, and on the authors' table."""

import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import psynth
from benchmarks.harness import ROOT, Settings, heading, row
from psynth.kits.cases import cases_of
from psynth.kits.physics import Rig
from psynth.kits.shapes import layers_of
from psynth.kits.sizes import TABLES
from psynth.kits.trials import Bench
from psynth.model.workspace import Workspace
from psynth.workers.pool import LocalPool, all_cores


def _designs() -> dict[str, Workspace]:
    files = (path for path in sorted((ROOT / "records").glob("*.json")) if path.stem != "counters")
    digits = psynth.search({"kind": "counter", "display": "digits"}, psynth.Options(auto=True)).workspace
    assert digits
    return {path.stem: psynth.load_workspace(path) for path in files} | {"ten digits": digits}


def kits(settings: Settings) -> None:
    """The seed is not the default, and a kit's trials never share a seed with those that chose it."""
    columns = "record", "sizes", "passed", "at half the step", "verdict", "time"
    heading("Kits", *columns, "on the authors' table")
    for name, design in _designs().items():
        with TemporaryDirectory() as folder:
            started, result = time.perf_counter(), psynth.kit(design, Path(folder, "kit"), seed=1)
        seconds, trial = time.perf_counter() - started, result.details["trial"]
        passes = f"{trial['passed']} of {trial['trials']}", trial.get("passed_at_half_step", "")
        row(name, result.details["sizes"]["name"], *passes, result.status, f"{seconds:.0f} s", _on_their_table(design))


def _on_their_table(design: Workspace) -> str:
    cases, sizes = cases_of(design, psynth.parse_spec(design.spec or {})), TABLES["authors"]
    with closing(LocalPool(all_cores())) as pool:
        rig = Rig(design.box, layers_of(design, cases.shapes, sizes), sizes)
        return str(Bench(pool, cases, 1, lambda purpose, done, total: None).verdict(rig, 100).tally)
