"""The time of one tilt, beside TumbleTiles' if a checkout of it is given."""

import contextlib
import importlib
import io
import random
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

import psynth
from benchmarks.harness import ROOT, Settings, heading, row
from psynth.model.geometry import Box, Cell
from psynth.model.workspace import Piece, Workspace
from psynth.sim.board import Board, Swarm
from psynth.sim.feeding import fed

MOVES = "dlur" * 2
_COMPASS = dict(zip("udlr", "NSWE"))


def _random_board(side: int, particles: int, seed: int) -> Workspace:
    box = Box(side, side)
    cells = random.Random(seed).sample(list(box.cells()), box.area // 10 + particles)
    return Workspace(box, frozenset(cells[particles:]), pieces=tuple(Piece(*cell) for cell in cells[:particles]))


def _our_tilt(workspace: Workspace) -> float:
    board, swarm = Board(workspace), Swarm.of(workspace.pieces)
    board.run(swarm, MOVES)  # sorts the obstacles, which is part of loading
    start = time.perf_counter()
    for _ in range(25):
        board.run(swarm, MOVES)
    return (time.perf_counter() - start) / (25 * len(MOVES))


def _in_tumbletiles(checkout: Path, workspace: Workspace, moves: str) -> tuple[float, list[list[Cell]]]:
    """Load our export with its own reader, as its window does. Returns the seconds a tilt, and the pieces after."""
    if str(checkout) not in sys.path:
        sys.path.append(str(checkout))
    core: Any = importlib.import_module("tumbletiles")
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        psynth.save_workspace(workspace, path := Path(folder, "board.xml"))
        board, glues, *_ = importlib.import_module("getFile").parseFile(str(path))
        core.GLUEFUNC = {label: int(strength) for label, strength in glues.items()}
        board.relistPolyominoes()
    start = time.perf_counter()
    for move in moves:
        board.Tumble(_COMPASS[move])
    seconds = (time.perf_counter() - start) / len(moves)
    return seconds, sorted(sorted((t.x, board.Rows - 1 - t.y) for t in piece.Tiles) for piece in board.Polyominoes)


def _checked_beside_ours(checkout: Path, workspace: Workspace, moves: str) -> float:
    seconds, theirs = _in_tumbletiles(checkout, workspace, moves)
    closed = Workspace(workspace.box, workspace.obstacles)
    ours = Board(closed).run(Swarm.of(workspace.pieces), moves).pieces()
    assert theirs == sorted(list(piece.cells) for piece in ours), "the two simulators disagree"
    return seconds


def simulator(settings: Settings) -> None:
    heading(
        "One tilt, with 10% obstacles",
        "board",
        "particles",
        "psynth",
        "against a tenth of the particles",
        "TumbleTiles",
        "ratio",
    )
    previous = None
    for side, particles in ((256, 500), (256, 5000), (1024, 5000), (1024, 50_000)):
        boards = [_random_board(side, particles, seed) for seed in range(settings.seeds)]
        ours = median(map(_our_tilt, boards))
        growth = f"{ours / previous[1]:.1f}×" if previous and previous[0] == side else ""
        beside = ["", ""]
        if settings.tumbletiles and (side, particles) == (256, 5000):
            theirs = median(_checked_beside_ours(settings.tumbletiles, board, MOVES) for board in boards)
            beside = [f"{theirs * 1000:.0f} ms", f"{theirs / ours:,.0f}×"]
        row(f"{side}×{side}", f"{particles:,}", f"{ours * 1000:.3f} ms", growth, *beside)
        previous = side, ours
    if settings.tumbletiles:
        gate = psynth.load_workspace(ROOT / "records" / "fanout2.json")
        for bit in (0, 1):
            for moves in range(1, 6):
                _checked_beside_ours(settings.tumbletiles, fed(gate, {"A": bit}), "dlurd"[:moves])
        print("\nThe exported fan-out loads in TumbleTiles, and on both rows its pieces match ours after every move.")
