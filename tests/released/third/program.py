"""A user's program, written against the third release. It must run, as it stands, on every later one."""

import sys
from pathlib import Path

import psynth
from psynth import Options

files, scratch = Path(__file__).parent, Path(sys.argv[1])
designs = []

valve = psynth.gadget(files / "valve.toml", Options(proof=scratch / "valve", time_limit=600, on_design=designs.append))
assert (valve.status, valve.workspace.area, set(valve.workspace.doors)) == ("optimal", 12, {"in", "out"})
assert designs[-1].area == 12 and psynth.check_proof(scratch / "valve").details["claim"] == "optimal"
assert psynth.verify(valve.workspace, max_pictures=1000).details["pictures"] > 0

named = psynth.identify(files / "gadget.json", step=False, max_pictures=1000)
assert named.details["gadget"] == "1-toggle" and len(named.details["state_pictures"]) == 2
assert psynth.verify(named.workspace, psynth.parse_spec(named.details["spec_text"])).status == "ok"

counted = psynth.search({"kind": "counter", "period": 3}, Options(auto=True, time_limit=600, stats=True))
assert counted.status == "optimal" and counted.details["any_pieces"] and "census" in counted.details["rests_on"]
assert counted.details["statement"]["task"]["period"] == 3 and "seconds" in counted.details["stats"][0]

machine = psynth.controlled_counter(period=3, control="enable")
built = psynth.compile_circuit(machine, time_limit=0)
assert built.status == "ok" and sorted(built.details["state_codes"]) == ["0", "1", "2"]

(table := scratch / "two.md").write_text("# and\n\n|A|B|Y|\n|-|-|-|\n|0|0|0|\n|0|1|0|\n|1|0|0|\n|1|1|1|\n")
gate = psynth.search(psynth.load_spec(table, sheet=1), Options(auto=True, prefer="area", time_limit=0))
assert gate.status in ("feasible", "optimal") and psynth.run(gate.workspace, inputs={"A": 1, "B": 1}).details["exits"]

board = psynth.load_workspace(files / "assembly.json")
planned = psynth.plan(board, one_piece=True, time_limit=600, memory_limit=1000, jobs=1)
assert planned.status in ("ok", "optimal") and psynth.run(board, planned.details["moves"]).status == "ok"
print("done")
