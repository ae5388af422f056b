"""Methods, the policy that shares time among them, and the table of tuned numbers."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import PSYNTH, ROOT, shipped

from psynth import Options
from psynth.synth import tuning
from psynth.synth.methods.lns import NeighbourhoodSearch, Walked
from psynth.synth.state.run import Run, Search

TABLE = Path(tuning.__file__)


def test_every_tuned_number_has_a_unit_and_a_meaning_and_is_used():
    lines = [line for line in TABLE.read_text().splitlines() if re.match(r"[A-Z_]+ =", line)]
    source = "".join(path.read_text() for path in TABLE.parent.rglob("*.py"))
    assert len(lines) == sum(name.isupper() for name in vars(tuning))
    for line in lines:
        assert re.search(r"  # [^:]+: \S", line) and re.search(rf"tuning\.{line.split()[0]}\b", source), line


@pytest.mark.slow
def test_the_manuals_new_method_is_one_module_and_one_line_of_policy(tmp_path):
    module, line = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text(), re.DOTALL)
    package = shutil.copytree(ROOT / "psynth", tmp_path / "psynth", ignore=shutil.ignore_patterns("__pycache__"))
    (package / "synth" / "methods" / "compacting.py").write_text(module)
    policy = package / "synth" / "policy" / "one_spec.py"
    source = policy.read_text().replace("Share(Boxes, _boxes),", f"Share(Boxes, _boxes), {line},")
    policy.write_text(f"from psynth.synth.methods.compacting import Compacting\n{source}")
    command = [
        *PSYNTH,
        "gate",
        ROOT / "specs" / "latch.toml",
        "--stats",
        "--json",
        "--jobs",
        "8",
        "--time-limit",
        "600",
    ]
    result = json.loads(subprocess.check_output(command, cwd=tmp_path))
    assert result["status"] == "optimal" and "compacting" in [row["method"] for row in result["stats"]]


def test_two_tasks_may_call_one_source_of_windows_hopeless_at_once():
    run = Run(Options())
    windows = NeighbourhoodSearch(Search(run, run.ledger_for(shipped("xor"))))
    first, second, *_ = windows.jobs({}, 2)
    for job in (first, second):
        windows.learn(job, Walked(is_hopeless=True))
    assert all(job.account[0] is not first.account[0] for job in windows.jobs({}, 2))
