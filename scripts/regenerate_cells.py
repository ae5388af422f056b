"""Synthesize the compiler's cell library again, each cell from the spec beside it.

Usage: python scripts/regenerate_cells.py [SECONDS_PER_CELL] [NAME ...]
"""

import random
import sys
from dataclasses import replace
from pathlib import Path

import psynth
from psynth.circuits.library import FOLDER
from psynth.circuits.stacking import STACKED, stacked
from psynth.circuits.stretching import elastic
from psynth.model.geometry import Box
from psynth.model.specs import GateSpec
from psynth.model.workspace import Workspace
from psynth.proofs.kinds import searchable
from psynth.solvers.interface import Request
from psynth.synth.finishing.tidy import filled, shrunk
from psynth.synth.methods.box_tasks import SolveBox
from psynth.synth.tuning import FIRST_SOLVER
from psynth.verifier.checks import certify

_TRIES = 30


def _rank(gate: Workspace) -> tuple[bool, int]:
    part = elastic(gate)
    return not part.is_free, part.size


def write_loose(path: Path, smallest: Workspace, tries: int = _TRIES) -> None:
    """Stretched, a gate counts by its runs and stops. One from a roomier box may have fewer than the smallest."""
    spec, rng, best = searchable(psynth.load_spec(path)), random.Random(0), smallest
    for seed in range(1, tries + 1):
        box = Box(smallest.box.width + rng.randint(0, 3), smallest.box.height + rng.randint(0, 1))
        if found := SolveBox(spec, box, Request(FIRST_SOLVER, seed)).run().design:
            best = min(best, replace(shrunk(found, spec), spec=spec.document), key=_rank)
    certify(best, spec)
    loose = path.with_suffix(".loose.json")
    loose.unlink(missing_ok=True)
    if best is not smallest:
        psynth.save_workspace(best, loose)


def write_stacked(name: str) -> bool:
    """The whole is checked against the shipped spec of the same name."""
    upper, lower = (psynth.load_spec(STACKED / f"{name}.{half}.toml") for half in ("upper", "lower"))
    assert isinstance(upper, GateSpec) and isinstance(lower, GateSpec)
    if not (cell := stacked(upper, lower, Request("cadical195"))):
        return False
    spec = psynth.parse_spec({**psynth.load_spec(f"specs/{name}.toml").document, "waste": 1})
    certify(cell := replace(filled(cell, searchable(spec)), spec=spec.document), spec)
    psynth.save_workspace(cell, STACKED / f"{name}.json")
    print(name, cell.box, flush=True)
    return True


def main(seconds: float, names: list[str]) -> int:
    stacks = [path.name.split(".")[0] for path in STACKED.glob("*.upper.toml")]
    missing = sum(not write_stacked(name) for name in stacks if not names or name in names)
    for path in sorted(path for path in FOLDER.glob("*.toml") if not names or path.stem in names):
        result = psynth.search(psynth.load_spec(path), psynth.Options(time_limit=seconds))
        print(path.stem, result.status, result.workspace.box if result.workspace else "", flush=True)
        if result.workspace is None:
            missing += 1
            continue
        psynth.save_workspace(result.workspace, path.with_suffix(".json"))
        # Where even the smallest could not be settled, single boxes may take very long.
        if "." not in path.stem and (result.status == "optimal" or len(result.workspace.inputs) <= 4):
            write_loose(path, result.workspace)
    return int(missing > 0)


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]) if sys.argv[1:] else 120, sys.argv[2:]))
