"""Assembly plans beside the planners of Blumenberg, Schmidt and Becker, on instances from their generator.

Their code runs from their checkout, in processes of its own. Each plan of ours is replayed in their simulator.
"""

import json
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import cycle, product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import psynth
from benchmarks.harness import Settings, heading, row
from psynth.kernels import Kernel
from psynth.planning.limits import Standing

INSTANCES, SECONDS, TILES = 60, 20, (5, 10, 13, 15)
_BOARDS, _SUPPLIES = ((False, True), (40, 80, 120)), ((0, 3, 5), (1, 3, 5))
_GENERATING = """
import json, random, sys, numpy
from tiltmp.core import gridcreation, instance_creation, serialization
for seed, (path, is_cave, side, *rest) in enumerate(json.loads(sys.argv[1])):
    random.seed(seed), numpy.random.seed(seed)
    board = gridcreation.random_cave_board if is_cave else gridcreation.random_maze_board
    serialization.write_instance(path, instance_creation.random_instance(board, (side, side), *rest))
"""
# Its imports and its reading are not timed.
_PLANNING = """
import signal, sys
from tiltmp.core.serialization import read_instance
from tiltmp.mp import heuristic, motionplanner as planners
instance = read_instance(sys.argv[1])
signal.setitimer(signal.ITIMER_REAL, float(sys.argv[3]))
if sys.argv[2] == "greedy":
    planner = planners.get_motion_planner(instance, heuristic.GreedyGreatestDistanceHeuristic)
elif hasattr(instance.initial_state, "fixed_tiles"):
    planner = planners.OneTileAtATimeMotionPlanner(instance, heuristic.GreedyDistanceToFixedDestinationHeuristic)
else:
    planner = planners.OneTileAtATimeMotionPlanner(instance)
planner.solve()
print("moves", len(planner.extract_solution()))
"""
_REPLAYING = """
import sys
from tiltmp.core.serialization import read_instance
instance = read_instance(sys.argv[1])
board, target = instance.initial_state, instance.target_shape
for move in sys.argv[2]:
    board.step(dict(zip("urdl", "NESW"))[move])
    board.activate_glues()
assert any(piece.position == target.position and piece.shape_equals(target) for piece in board.polyominoes)
"""


def _theirs(checkout: Path, path: Path, seconds: float) -> int | None:
    """The shorter plan of their two planners, which run at once, on a core each."""
    commands = ([sys.executable, "-c", _PLANNING, str(path), name, str(seconds)] for name in ("greedy", "tiles"))
    runs = [
        subprocess.Popen(each, cwd=checkout, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) for each in commands
    ]
    endings = (run.communicate()[0].split()[-2:] for run in runs)
    return min((int(words[1]) for words in endings if words[:1] == [b"moves"]), default=None)


def _ours(checkout: Path, path: Path, seconds: float, shortens: bool) -> psynth.Result:
    def stop_at_a_plan(standing: Standing) -> None:
        if standing.best is not None and not shortens:
            raise KeyboardInterrupt

    result = psynth.plan(path, time_limit=seconds, jobs=2, progress=stop_at_a_plan)
    if result.workspace:
        subprocess.run([sys.executable, "-c", _REPLAYING, str(path), result.details["moves"]], cwd=checkout, check=True)
    return result


def fresh_instances(settings: Settings) -> None:
    if not (checkout := settings.tilt_planner):
        return print("\n(fresh-instances needs --tilt-planner)")
    Kernel.ASSEMBLING.load()
    seconds, rng = SECONDS * settings.patience, random.Random(0)
    solved, ratios = defaultdict(list), []
    with tempfile.TemporaryDirectory() as folder:
        # The file, whether it is a cave, its side, the target's tiles, the spare ones, the glues, and a seed or none.
        cases: list[tuple[Any, ...]] = [
            (f"{folder}/{n}.json", *map(rng.choice, _BOARDS), tiles, *map(rng.choice, _SUPPLIES), has_seed)
            for n, (tiles, has_seed) in zip(range(INSTANCES), cycle(product(TILES, (True, False))))
        ]
        subprocess.run(
            [sys.executable, "-c", _GENERATING, json.dumps(cases)], cwd=checkout, check=True, capture_output=True
        )
        for name, *_, tiles, _, _, has_seed in cases:
            theirs = _theirs(checkout, Path(name), seconds)
            ours = _ours(checkout, Path(name), seconds, shortens=theirs is not None)
            solved[tiles, has_seed].append((theirs is not None, bool(ours.workspace), ours.status == "impossible"))
            ratios += [len(ours.details["moves"]) / theirs] if theirs and ours.workspace else []
    heading(
        f"{INSTANCES} fresh instances, {seconds:g} s each", "tiles", "seed", "instances", "theirs", "ours", "impossible"
    )
    for (tiles, has_seed), runs in solved.items():
        row(tiles, "yes" if has_seed else "no", len(runs), *map(sum, zip(*runs)))
    print(f"\nWhere both have a plan, ours is {geometric_mean(ratios or [1]):.2f} times as long, as a geometric mean.")


def given_instances(settings: Settings) -> None:
    if not (settings.tilt_planner and settings.instances):
        return print("\n(given-instances needs --tilt-planner and --instances)")
    Kernel.ASSEMBLING.load()
    seconds = 60 * settings.patience
    heading(f"Plans in {seconds:g} s", "instance", "status", "moves", "lower bound")
    for path in sorted(settings.instances.absolute().glob("*.json")):
        result = _ours(settings.tilt_planner, path, seconds, "fixed_tiles" in json.loads(path.read_text())["board"])
        row(path.stem, result.status, len(result.details.get("moves", "")), result.lower_bound)
