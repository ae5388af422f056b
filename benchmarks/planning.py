"""Gathering; plans in large mazes; and the planner's speed and memory."""

import json
import random
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import psynth
from benchmarks.harness import ROOT, Settings, Timing, heading, middle, python_in, row, timed
from psynth.model.geometry import Box, connected_parts
from psynth.model.workspace import Goal, Piece, Workspace
from psynth.planning.limits import Standing

SECONDS = 5  # short enough that the planner does not fill its memory
# Plans once on a tiny board, so that loading is neither timed nor weighed, and then on the real one.
_PROGRAM = """
import json, sys, time
from click.testing import CliRunner
from psynth.cli.main import cli

def peak():
    return int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0]) * 1024

def plan(path):
    return json.loads(CliRunner().invoke(cli, ["plan", path, "--json", "--time-limit", sys.argv[3]]).stdout)

plan(sys.argv[1])
before, start = peak(), time.perf_counter()
print(plan(sys.argv[2])["states"], time.perf_counter() - start, peak() - before)
"""


def gathering(settings: Settings) -> None:
    if not settings.maps:
        return print("\n(gathering needs --maps)")
    heading("Gathering", "board", "particles", "status", "moves", "lower bound", "time")
    psynth.gather(Workspace(Box(3, 3), frozenset()))
    for path in sorted(settings.maps.glob("*.txt"), key=lambda path: path.read_text().count(".")):
        start = time.perf_counter()
        result = psynth.gather(path)
        found = result.details.get("particles"), result.status, len(result.details.get("moves", "")), result.lower_bound
        row(path.stem, *found, f"{time.perf_counter() - start:.2g} s")


def _maze(side: int, seed: int) -> Workspace:
    """Random obstacles, and all but the largest room filled in."""
    rng, box = random.Random(seed), Box(side, side)
    room = max(connected_parts(cell for cell in box.cells() if rng.random() > 0.3), key=len)
    return Workspace(box, frozenset(box.cells()) - set(room))


def _gathered(path: Path, copies: int) -> tuple[int, int, int | None]:
    """With copies, each cell becomes a block of so many."""
    board, (across, up) = psynth.load_workspace(path), ((1, 1) if copies == 1 else (2, copies // 2))
    obstacles = frozenset(
        (across * x + i, up * y + j) for x, y in board.obstacles for i in range(across) for j in range(up)
    )
    result = psynth.gather(Workspace(Box(across * board.box.width, up * board.box.height), obstacles))
    return result.details["particles"], len(result.details["moves"]), result.lower_bound


def large_maps(settings: Settings) -> None:
    if not settings.maps:
        return print("\n(large-maps needs --maps)")
    path = max(settings.maps.glob("*.txt"), key=lambda path: path.read_text().count("."))
    psynth.gather(Workspace(Box(3, 3), frozenset()))
    heading(f"Gathering {path.stem}, and it stretched", "particles", "moves", "lower bound", "time", "memory", "ratio")
    runs = [timed(600, _gathered, path, copies) for copies in (1, 10)]
    for run in runs:
        row(*run.value, run, f"{run.megabytes:.0f} MB", f"{run.megabytes / runs[0].megabytes:.1f}×")


def labelled_mazes(settings: Settings) -> None:
    def stop_at_a_plan(standing: Standing) -> None:
        if standing.best is not None:
            raise KeyboardInterrupt

    heading("A first plan for labelled particles, by unit steps", "maze", "particles", "with a plan", "median time")
    for side, count in ((40, 3), (120, 2), (120, 3), (120, 4)):
        runs = []
        for seed in range(settings.seeds):
            maze = _maze(side, seed)
            cells = random.Random(seed).sample(sorted(set(maze.box.cells()) - maze.obstacles), 2 * count)
            pieces = tuple(Piece(*cell, label=label) for cell, label in zip(cells[:count], "abcd"))
            goals = tuple(Goal(*cell, label) for cell, label in zip(cells[count:], "abcd"))
            start, limit = time.perf_counter(), 60 * settings.patience
            result = psynth.plan(
                replace(maze, pieces=pieces, goals=goals), step=True, time_limit=limit, progress=stop_at_a_plan
            )
            runs.append(Timing(time.perf_counter() - start, result.details.get("moves")))
        row(Box(side, side), count, f"{sum(run.value is not None for run in runs)} of {len(runs)}", middle(runs))


def _puzzle(seed: int) -> Workspace:
    """With a goal for each label, each in a random cell, so that no plan turns up."""
    box = Box(20, 20)
    cells = random.Random(seed).sample(list(box.cells()), 24 + box.area // 6)
    pieces = tuple(Piece(*cell, label=label) for cell, label in zip(cells, "abcdefghijkl"))
    goals = tuple(Goal(*cell, piece.label) for cell, piece in zip(cells[12:], pieces))
    return Workspace(box, frozenset(cells[24:]), pieces=pieces, goals=goals)


def _measured(workspace: Workspace) -> tuple[float, float]:
    """Boards a second, and bytes a board."""
    with tempfile.TemporaryDirectory() as folder:
        tiny, board = Path(folder, "tiny.txt"), Path(folder, "board.json")
        tiny.write_text("@.\n.*\n")
        psynth.save_workspace(workspace, board)
        printed = python_in(ROOT, "-c", _PROGRAM, str(tiny), str(board), str(SECONDS))
    boards, seconds, memory = map(json.loads, printed.split())
    return boards / seconds, memory / boards


def planner(settings: Settings) -> None:
    heading("12 labelled particles on 20x20", "board", "boards a second", "bytes a board")
    for seed in range(settings.seeds):
        speed, memory = _measured(_puzzle(seed))
        row(seed, f"{speed:,.0f}", f"{memory:.0f}")
