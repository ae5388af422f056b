"""A user's program, written against the first release. It must run, as it stands, on every later one."""

import dataclasses
import sys
from pathlib import Path

import psynth
from psynth import InputError, Options, Result, Status, Workspace

files, scratch = Path(__file__).with_name("files"), Path(sys.argv[1])

spec = psynth.load_spec(files / "not.toml")
assert spec == psynth.parse_spec('inputs = ["A"]\n[outputs]\nY = "~A"')
assert spec == psynth.parse_spec(source={"inputs": ["A"], "outputs": {"Y": "~A"}}, folder=None)

seen = []
options = Options(
    size=None,
    max_size=(12, 6),
    time_limit=600,
    solver="glucose",
    jobs=1,
    seed=1,
    lemma=True,
    fewest_obstacles=True,
    proof=scratch / "proof",
    save=scratch / "saved",
    scheduler=None,
    progress=seen.append,
)
result = psynth.search(spec=spec, options=options)
assert isinstance(result, Result) and result.status is Status.OPTIMAL and result.status == "optimal"
assert (result.lower_bound, result.scope) == (27, None) and result.message
assert {"assumes", "empty", "table", "proof", "obstacles", "obstacles_proven_fewest"} <= set(result.details)
best, lower_bound, open_boxes, seconds_left = seen[-1]
assert (best, lower_bound) == (seen[-1].best, seen[-1].lower_bound) and open_boxes >= 0 and seconds_left > 0

gate = result.workspace
assert isinstance(gate, Workspace) and gate.box == (9, 3) and (gate.box.width, gate.area) == (9, 27)
assert set(gate.inputs) == {"A", "~A"} and set(gate.outputs) == {"Y", "~Y"} and (0, 0) in gate.obstacles
assert (gate.clock, gate.cycles, gate.pieces, gate.readout, gate.goals) == ("dlur", 1, (), (), ())
assert len(gate.rows()) == 3 and gate._repr_svg_().count("<svg") == result._repr_svg_().count("<svg") == 1
assert psynth.verify(gate).status == psynth.verify(workspace=gate, spec=spec).status == "ok"
assert psynth.verify(dataclasses.replace(gate, clock="d")).status == "failed"
assert Workspace(gate.box, gate.obstacles, "dlur", 1, gate.inputs, gate.outputs, {}, (), (), (), gate.spec, ()) == gate

ran = psynth.run(workspace=gate, moves="d,l,u,r,d", inputs={"A": 1}, state=None)
assert ran.details["exits"] == [{"move": 5, "port": "~Y"}] and ran.workspace.pieces == ()

latch = psynth.load_workspace(path=files / "latch.json")
(slider,) = latch.states["1"]
assert slider.cells == ((slider.x, slider.y), (slider.x + 1, slider.y)) and slider.label is None
assert psynth.run(latch, "dlurd", inputs={"R": 1}, state="1").details["exits"][0]["port"] == "M"
for name in ("gate.json", "gate.txt", "gate.xml"):
    psynth.save_workspace(workspace=gate, path=scratch / name)
    assert psynth.load_workspace(str(scratch / name)) == gate

refuted = psynth.prove(psynth.load_spec(files / "xor.toml"), Options(max_size="12x5", time_limit=600))
assert (refuted.status, refuted.scope, refuted.workspace) == ("impossible", "12x5", None)
assert psynth.prove(psynth.parse_spec({"inputs": ["A"], "outputs": {"Y": "A", "Z": "A"}})).scope == "any size"
assert Result(Status.UNKNOWN, "mine", None, None, 3, {"a": 1}).noting(b=2).details == {"a": 1, "b": 2}

try:
    psynth.parse_spec({"inputs": ["A"]})
except InputError as error:
    assert isinstance(error, ValueError)
    print("done")
