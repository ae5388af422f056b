"""Public circuit files as psynth reads them, against ABC's reading of the same files."""

import random
import shutil
import subprocess
import tempfile
import time
from collections import Counter
from importlib.util import find_spec
from pathlib import Path

from benchmarks.harness import Settings, heading, row
from psynth import InputError
from psynth.formats.netlists.blif import blif_text
from psynth.formats.netlists.logic import Logic
from psynth.formats.netlists.reading import read_logic
from psynth.formats.sources import load_circuit
from psynth.model.netlist import Netlist

SETS = ("mcnc/Combinational/blif/*.blif", "lgsynth91/pla/*.pla", "iscas85/bench/*.bench")


def abc_program() -> str | None:
    found = find_spec("pyosys")
    bundled = found and found.origin and shutil.which("yosys-abc", path=Path(found.origin).parent)
    return bundled or shutil.which("yosys-abc") or shutil.which("berkeley-abc")


def agrees_with_abc(path: Path, logic: Logic) -> bool | None:
    """By ABC's equivalence check, of the logic and of a BLIF's don't-cares. None if ABC cannot read the file."""
    parts = {"exdc_free": logic.netlist} | ({"exdc_get": logic.free} if logic.free and path.suffix == ".blif" else {})
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(path, Path(folder, f"theirs{path.suffix}"))
        for part, netlist in parts.items():
            Path(folder, "ours.blif").write_text(blif_text(netlist))
            pick = f"{part}; " * (len(parts) > 1)
            command = [abc_program() or "abc", "-c", f"read theirs{path.suffix}; {pick}cec -n -T 600 ours.blif"]
            said = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
            if "Networks are equivalent" not in said:
                return None if "Reading network from file has failed" in said else False
    return True


def _agrees_on_random_rows(minimized: Netlist, logic: Logic, rows: int = 4096) -> bool:
    """What is compiled may differ from what was read only where the file does not care."""
    rng = random.Random(0)
    words = [rng.getrandbits(rows) for _ in minimized.inputs]
    ours, read = (netlist.evaluate(words, rows=rows)[0] for netlist in (minimized, logic.netlist))
    free = logic.free.evaluate(words, rows=rows)[0] if logic.free else [0] * len(read)
    return not any((a ^ b) & ~either for a, b, either in zip(ours, read, free))


def public_circuits(settings: Settings) -> None:
    if not settings.hdl_benchmarks:
        return print("\n(public-circuits needs --hdl-benchmarks)")
    outcomes = {True: "equal", False: "different", None: "ABC cannot read"}
    heading("Public circuits, beside ABC", "files", "in all", *outcomes.values(), "refused", "slowest read")
    for pattern in SETS:
        tally, slowest = Counter[str](), 0.0
        for path in sorted(settings.hdl_benchmarks.glob(pattern)):
            start = time.perf_counter()
            try:
                netlist = load_circuit(path).netlist
                slowest = max(slowest, time.perf_counter() - start)
                logic = read_logic(path)
                tally[outcomes[_agrees_on_random_rows(netlist, logic) and agrees_with_abc(path, logic)]] += 1
            except InputError:
                tally["refused"] += 1
        row(f"`{pattern}`", tally.total(), *(tally[key] for key in (*outcomes.values(), "refused")), f"{slowest:.1f} s")
