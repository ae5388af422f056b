"""Update records/counters.json, and print the tables of docs/counter-records.md. It takes some minutes.

One census seeks every counter at once, up to an area.
"""

import json
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import product
from math import ceil, prod
from pathlib import Path
from typing import Any

import click

import psynth
from psynth.builders.counters.demands import Demand
from psynth.formats.boards.workspace_json import from_document, to_document
from psynth.formats.files import write_atomically
from psynth.model.geometry import Box
from psynth.model.specs import CounterSpec
from psynth.model.workspace import Workspace
from psynth.proofs.census import grids_of
from psynth.synth.census.boxes import BoxCensus
from psynth.synth.census.costs import seconds_for
from psynth.verifier.checks import certify

FILE = Path(__file__).parent.parent / "records" / "counters.json"
CODES, PERIODS, LONGEST = ("none", "pulse", "binary", "gray", "unary", "one-hot"), range(2, 41), 512
SECONDS_A_PART = 4


@cache
def spec_of(period: int, code: str) -> CounterSpec:
    spec = psynth.parse_spec({"kind": "counter", "period": period, "readout": code})
    assert isinstance(spec, CounterSpec)
    return spec.with_any_pieces()


def found_in(box: Box, part: int, parts: int) -> dict[Demand, Workspace]:
    wanted = {Demand.of(spec_of(*each)) for each in product(PERIODS, CODES)} | set(map(Demand, range(2, LONGEST + 1)))
    census, grids = BoxCensus(spec_of(2, "none"), box, list(wanted)), grids_of(spec_of(2, "none"), box)
    census.run(range(grids * part // parts, grids * (part + 1) // parts))
    return dict(census.designs())


def by_census(most: int) -> dict[Box, dict[Demand, Workspace]]:
    """For each box from the smallest up, the counters that need all of it, and perhaps some that do not."""
    sizes = (size for size in product(range(3, most // 3 + 1), repeat=2) if prod(size) <= most)
    boxes = sorted(map(Box._make, sizes), key=lambda box: (box.area, box.height))
    found: dict[Box, dict[Demand, Workspace]] = {box: {} for box in boxes}
    with ProcessPoolExecutor() as pool:
        parts = {box: ceil(seconds_for(spec_of(2, "none"), box) / SECONDS_A_PART) for box in boxes}
        tasks = [(box, pool.submit(found_in, box, part, n)) for box, n in parts.items() for part in range(n)]
        for box, task in tasks:
            found[box] |= task.result()
    return found


def entry(period: int, code: str, design: Workspace) -> dict[str, Any]:
    certify(design, spec_of(period, code))
    return {"period": period, "readout": code, "workspace": to_document(replace(design, spec=None))}


def records_in(found: dict[Box, dict[Demand, Workspace]]) -> dict[str, Any]:
    least, longest = [], []
    for key in product(PERIODS, CODES):
        demand = Demand.of(spec_of(*key))
        if designs := [each[demand] for each in found.values() if demand in each]:
            least.append(entry(*key, min(designs, key=lambda design: design.area)))
    for box in found:
        if inside := [item for other in found if other.fits_in(box) for item in found[other].items()]:
            demand, design = max(inside, key=lambda item: (item[0].period, not item[0].columns))
            longest.append(entry(demand.period, "none", design) | {"box": list(box)})
    return {"least": least, "longest": longest}


def print_tables(records: dict[str, Any]) -> None:
    boxes = {(each["period"], each["readout"]): from_document(each["workspace"]).box for each in records["least"]}
    print("| period | " + " | ".join(f"`{code}`" for code in CODES) + " |\n" + "| --- " * (len(CODES) + 1) + "|")
    for period in PERIODS:
        cells = (boxes.get((period, code)) for code in CODES)
        shown = (f"{box.width}×{box.height} = {box.area}" if box else "" for box in cells)
        print(f"| {period} | " + " | ".join(shown) + " |")
    longest = {Box(*each["box"]): each["period"] for each in records["longest"]}
    widths, heights = (range(4, max(box[axis] for box in longest) + 1) for axis in (0, 1))
    print("\n| height \\ width | " + " | ".join(map(str, widths)) + " |\n" + "| --- " * (len(widths) + 1) + "|")
    for height in heights:
        print(f"| {height} | " + " | ".join(str(longest.get(Box(width, height), "")) for width in widths) + " |")


@click.command()
@click.option("--area", default=48, help="The census takes every box of up to so many cells. With 0, it is not run.")
def main(area: int) -> None:
    if area:
        text = json.dumps(records_in(by_census(area)), separators=(",", ":"))
        write_atomically(FILE, text.replace('{"period"', '\n{"period"') + "\n")
    print_tables(json.loads(FILE.read_text()))


if __name__ == "__main__":
    main()
