"""Methods, the policy that shares time among them, and the table of tuned numbers."""

import re
from pathlib import Path

from helpers import ROOT, shipped

from psynth import Options, search
from psynth.synth import tuning
from psynth.synth.policy import one_spec

TABLE = Path(tuning.__file__)


def test_every_tuned_number_has_a_unit_and_a_meaning_and_is_used():
    lines = [line for line in TABLE.read_text().splitlines() if re.match(r"[A-Z_]+ =", line)]
    source = "".join(path.read_text() for path in TABLE.parent.rglob("*.py"))
    assert len(lines) == sum(name.isupper() for name in vars(tuning))
    for line in lines:
        assert re.search(r"  # [^:]+: \w", line) and re.search(rf"tuning\.{line.split()[0]}\b", source), line


def test_the_manuals_new_method_takes_one_line_of_policy(monkeypatch):
    module, line = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text(), re.DOTALL)
    exec(module, names := vars(one_spec).copy())
    added = eval(line.strip().rstrip(","), names)
    monkeypatch.setattr(one_spec, "SMALLEST", one_spec.SMALLEST._replace(lines=[added, *one_spec.SMALLEST.lines]))
    result = search(shipped("latch"), Options(time_limit=600, stats=True))
    assert result.status == "optimal" and added.method.name in [row["method"] for row in result.details["stats"]]
