"""The editor's verdict after an edit, in a real browser; and `repair` on records with some cells spoilt."""

import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path
from threading import Thread
from typing import Any
from unittest.mock import patch

import psynth
from benchmarks.harness import ROOT, Settings, heading, row
from psynth.editor.starting import serving
from psynth.model.geometry import Cell
from psynth.model.specs import GateSpec
from psynth.model.workspace import Workspace
from psynth.synth import repairing
from psynth.verifier.contract import cells_of

_EDITS_A_SEED, _REPAIR_SECONDS = 3, 10
_TIMED_EDIT = """async (request) => {
  const started = performance.now();
  await edit(request);
  while (byId("verdict").classList.contains("stale")) await new Promise((done) => setTimeout(done));
  await new Promise(requestAnimationFrame);
  const milliseconds = performance.now() - started;
  await change("undo");
  while (isJudging) await new Promise((done) => setTimeout(done));
  return milliseconds;
}"""


def _records(kind: str) -> dict[str, Workspace]:
    files = (path for path in sorted((ROOT / "records").glob("*.json")) if path.stem != "counters")
    designs = {path.stem: psynth.load_workspace(path) for path in files}
    return {name: design for name, design in designs.items() if (design.spec or {}).get("kind", "gate") == kind}


def _open_cells(design: Workspace) -> list[Cell]:
    taken = cells_of(piece for pieces in (design.pieces, *design.states.values()) for piece in pieces)
    return sorted(set(design.box.interior()).difference(taken, design.readout))


def _command(*arguments: object) -> tuple[float, dict[str, Any]]:
    started = time.perf_counter()
    ran = subprocess.run([sys.executable, "-m", "psynth", *map(str, arguments), "--json"], capture_output=True)
    return time.perf_counter() - started, json.loads(ran.stdout)


def editor(settings: Settings) -> None:
    from playwright.sync_api import sync_playwright

    if not (program := os.environ.get("PSYNTH_BROWSER") or shutil.which("chromium")):
        return print("\n(editor needs Chromium, on PATH or in PSYNTH_BROWSER)")
    heading("From an edit to its verdict", "records", "edits", "median", "slowest", "`psynth verify`", "ratio")
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.dict(os.environ, XDG_STATE_HOME=folder),
        sync_playwright() as tool,
    ):
        page = tool.chromium.launch(executable_path=program).new_page(viewport={"width": 1280, "height": 800})
        for kind, has_spec in (
            ("gate", True),
            ("counter", True),
            ("gate", False),
            ("counter", False),
            ("gadget", True),
        ):
            times, commands = list[float](), list[float]()
            for name, design in (designs := _records(kind)).items():
                psynth.save_workspace(
                    design if has_spec else replace(design, spec=None), path := Path(folder, f"{name}.json")
                )
                cells = random.Random(name).choices(_open_cells(design), k=_EDITS_A_SEED * settings.seeds)
                times += _timed_edits(page, path, design, cells)
                commands.append(1000 * _command("verify" if has_spec else "identify", path)[0])
            ours, theirs = statistics.median(times), statistics.median(commands)
            title = f"{len(designs)} {kind}s" + ", with no spec" * (not has_spec)
            row(
                title, len(times), f"{ours:.0f} ms", f"{max(times):.0f} ms", f"{theirs:.0f} ms", f"{theirs / ours:.1f}×"
            )


def _timed_edits(page: Any, path: Path, design: Workspace, cells: list[Cell]) -> list[float]:
    with serving(path) as server:
        Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        page.goto(server.url)
        page.wait_for_selector("#verdict[data-revision]")
        edits = ({"do": "erase" if cell in design.obstacles else "wall", "cells": [list(cell)]} for cell in cells)
        times = [page.evaluate(_TIMED_EDIT, request) for request in edits]
        server.shutdown()
    return times


def _spoilt(design: Workspace, count: int, rng: random.Random) -> Workspace:
    """With so many cells changed at random, in a way that breaks it."""
    while True:
        broken = design.with_obstacles(design.obstacles ^ set(rng.sample(_open_cells(design), count)))
        if psynth.verify(broken).status == psynth.Status.FAILED:
            return broken


def repair(settings: Settings) -> None:
    """The time is the whole command's. Without the formula it runs in this process, and on the first seed alone."""
    specs = {name: psynth.parse_spec(gate.spec or {}) for name, gate in _records("gate").items()}
    small = [name for name, spec in specs.items() if isinstance(spec, GateSpec) and len(spec.input_signals) <= 3]
    gates = {name: gate for name, gate in _records("gate").items() if name in small}
    columns = "records", "cells spoilt", "runs", f"`optimal` in {_REPAIR_SECONDS} s", "median", "slowest of those"
    heading("Repair", *columns, "`optimal` with no formula")
    cases = (
        ("gates", gates, 3),
        ("gates", gates, 10),
        ("counters", _records("counter"), 3),
        ("gadgets", _records("gadget"), 1),
    )
    for title, designs, count in cases:
        times, without = list[float](), Counter[str]()
        for name, design in designs.items():
            for seed in range(settings.seeds):
                broken = _spoilt(design, min(count, len(_open_cells(design))), random.Random(f"{name} {seed}"))
                times.append(_timed_repair(broken, count))
                if not seed:
                    with patch.object(repairing, "_MOST_PAIR_MOVES", -1):
                        without[psynth.repair(broken, time_limit=_REPAIR_SECONDS).status] += 1
        done = [seconds for seconds in times if seconds <= _REPAIR_SECONDS]
        seconds = f"{statistics.median(times):.2f} s", f"{max(done, default=0):.2f} s"
        alone = f"{without[psynth.Status.OPTIMAL]} of {without.total()}"
        row(f"{len(designs)} {title}", count, len(times), len(done), *seconds, alone)


def _timed_repair(broken: Workspace, most: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        psynth.save_workspace(broken, path := Path(folder, "broken.json"))
        seconds, report = _command("repair", path, "--time-limit", _REPAIR_SECONDS)
    assert report["status"] != "impossible" and (report["status"] != "optimal" or len(report["changed"]) <= most)
    return seconds if report["status"] == "optimal" else float("inf")
