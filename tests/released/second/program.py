"""A user's program, written against the second release. It must run, as it stands, on every later one."""

import sys
from pathlib import Path

import psynth
from psynth import Options

files, scratch = Path(__file__).parent, Path(sys.argv[1])
notes, seen = [], []

copy = psynth.parse_expressions("Y = A", "Z = A")
options = Options(auto=True, clocks_up_to=None, slider_sizes=["2x1"], proof=scratch / "auto", time_limit=600)
chosen = psynth.search(copy, options)
(cheaper,) = chosen.details["ruled_out"]
assert (chosen.status, chosen.workspace.area, chosen.workspace.spec["sliders"]) == ("optimal", 60, 1)
assert (cheaper["sliders"], cheaper["cycles"], cheaper["scope"]) == (0, 1, "any size")
checked = psynth.check_proof(folder=scratch / "auto", time_limit=600, note=notes.append)
assert (checked.status, checked.details["claim"], checked.workspace.area) == ("ok", "optimal", 60) and notes
assert psynth.check_proof(cheaper["proof"]).scope == "any size" and checked.details["checker"]

refuted = psynth.prove(files / "swap.toml", Options(time_limit=600))
assert (refuted.scope, refuted.details["would_work"]) == ("any box", {"cycles": 2})
assert len(refuted.details["rows"]) == 3 and refuted.details["next"].endswith("--auto")

bounded = Options(lemma=False, max_size="5x4", proof=scratch / "sweep", time_limit=600)
swept = psynth.sweep(files / "invert.toml", bounded, clocks=["dlur", "dldr"], clocks_up_to=None, cycles_up_to=1)
assert (swept.status, swept.scope) == ("impossible", "5x4")
assert [(case["clock"], case["cycles"]) for case in swept.details["sweep"]] == [("dlur", 1), ("dldr", 1)]
assert all(psynth.check_proof(case["proof"]).scope == "5x4" for case in swept.details["sweep"])
assert psynth.export_cnf({"inputs": ["A"], "outputs": {"Y": "A"}}, size="5x4").details["cnf"].startswith("p cnf")

quick = Options(auto=True, time_limit=0, progress=seen.append)
counter = psynth.search({"kind": "counter", "period": 5, "readout": "gray"}, quick)
assert counter.status in ("feasible", "optimal") and counter.details["ruled_out"] == []
assert counter.workspace.spec["particles"] + counter.workspace.spec["sliders"] == len(counter.workspace.pieces)
assert all(progress.is_compiling in (True, False) for progress in seen)

turned = psynth.permute({"kind": "permutation", "source": ["ab"], "target": ["ba"]}, method="four-move", options=None)
assert turned.status == "ok" and len(turned.details["sequences"][0]) == 4

(table := scratch / "and.csv").write_text("A,B,Y\n0,0,0\n0,1,0\n1,0,0\n1,1,1\n")
built = psynth.compile_circuit(table, inputs="A,B", note=notes.append, time_limit=0, jobs=1, seed=1, progress=None)
assert built.details["equivalent"] and built.details["verified"] and built.details["cycles"] == built.workspace.cycles
assert psynth.verify(built.workspace, psynth.load_spec(table, inputs=["A", "B"])).status == "ok"
assert psynth.build_fanout(copies=3).status == psynth.build_memory(bits=1, time_limit=0).status == "ok"
assert psynth.build_counter(2, time_limit=0).details["next"].startswith("psynth counter")

maze = psynth.build_maze({"kind": "maze", "variables": 2, "clauses": [[1], [-2]]}, assignment=[1, -2])
assert maze.details["satisfied"] and psynth.verify(maze.workspace).status == "ok"
assert psynth.verify(maze.workspace, moves=maze.details["moves"], step=False, bond=None).status == "ok"
assert psynth.plan(maze.workspace, method="bfs", time_limit=600, jobs=1).details["assignment"] == [1, -2]

board = psynth.load_workspace(files / "gathering.json", matrix=None, threshold=128, invert=False)
gathered = psynth.gather(board, step=True, time_limit=600, jobs=1, seed=0)
assert (gathered.status, len(gathered.details["moves"]), gathered.details["particles"]) == ("optimal", 3, 5)
assert len(psynth.run(board, "l", repeat=2, step=True).workspace.pieces) == 3

made = psynth.factory(["##"], copies=2, join=False, time_limit=0, jobs=1, seed=0)
assert (made.status, made.details["tiles"], made.details["copies"]) == ("feasible", 2, 2)
assert psynth.draw(chosen.workspace, scratch / "gate.svg", view="paths", inputs={"A": 1}).details["file"]
assert psynth.convert(source=made.workspace, target=scratch / "factory.txt").status == "ok"
assert "xor.toml" in psynth.shipped_specs().details["specs"] and psynth.shipped_specs(name="xor").details["text"]
print("done")
