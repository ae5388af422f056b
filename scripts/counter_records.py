"""Update records/counters.json, and print the tables of docs/counter-records.md. It takes some minutes.

One census seeks every counter at once, up to an area. Each that it does not find then gets a short search, and keeps
its layout from the file if that is no worse.
"""

import json
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from copy import deepcopy
from dataclasses import replace
from functools import cache, partial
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
from psynth.proofs.census import grids_of, with_any_pieces
from psynth.synth.census.boxes import BoxCensus
from psynth.synth.census.costs import seconds_for
from psynth.synth.policy.counters import SMALLEST
from psynth.synth.policy.portfolio import Portfolio
from psynth.synth.state.pieces import CounterSearch
from psynth.synth.state.run import Run
from psynth.verifier.checks import certify

FILE = Path(__file__).parent.parent / "records" / "counters.json"
CODES, PERIODS, LONGEST = ("none", "pulse", "binary", "gray", "unary", "one-hot"), range(2, 41), 512
SECONDS_A_PART = 4


@cache
def spec_of(period: int, code: str) -> CounterSpec:
    spec = psynth.parse_spec({"kind": "counter", "period": period, "readout": code})
    assert isinstance(spec, CounterSpec)
    return with_any_pieces(spec)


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


def annealed(key: tuple[int, str], seconds: float, seed: int) -> Workspace | None:
    """The search's tasks are run right here, so that the kernels are loaded once for all counters."""
    run, spent = (
        Run(psynth.Options(auto=True, solver="anneal", time_limit=seconds, seed=seed)),
        defaultdict[Any, float](float),
    )
    portfolio = Portfolio(search := CounterSearch(run, spec_of(*key)), SMALLEST)
    while run.seconds_left > 0 and (jobs := portfolio.jobs(spent, 1)):
        job = max(jobs, key=lambda job: job.weight)
        spent[job.account] += job.effort or 0
        portfolio.learn(job, deepcopy(job.task).run())  # as if it were sent: a task may change its own data
    return search.ledger.best


def entry(period: int, code: str, design: Workspace) -> dict[str, Any]:
    certify(design, spec_of(period, code))
    return {"period": period, "readout": code, "workspace": to_document(replace(design, spec=None))}


def print_tables(records: dict[str, Any]) -> None:
    boxes = {(each["period"], each["readout"]): from_document(each["workspace"]).box for each in records["least"]}
    print("| period | " + " | ".join(f"`{code}`" for code in CODES) + " |\n" + "| --- " * (len(CODES) + 1) + "|")
    for period in PERIODS:
        cells = (boxes[period, code] for code in CODES)
        shown = (("**{}**" if b.area <= records["bound"] else "{}").format(f"{b[0]}×{b[1]} = {b.area}") for b in cells)
        print(f"| {period} | " + " | ".join(shown) + " |")
    longest = {Box(*each["box"]): each["period"] for each in records["longest"]}
    widths, heights = (range(4, max(box[axis] for box in longest) + 1) for axis in (0, 1))
    print("\n| height \\ width | " + " | ".join(map(str, widths)) + " |\n" + "| --- " * (len(widths) + 1) + "|")
    for height in heights:
        print(f"| {height} | " + " | ".join(str(longest.get(Box(width, height), "")) for width in widths) + " |")


@click.command()
@click.option("--area", default=48, help="The census takes every box of up to so many cells. With 0, it is not run.")
@click.option("--seconds", default=4.0, help="On one core, for each of the other counters.")
@click.option("--up-to", default=PERIODS[-1], help="Only counters of up to this period get those seconds.")
@click.option("--seed", default=0)
def main(area: int, seconds: float, up_to: int, seed: int) -> None:
    records: dict[str, Any] = json.loads(FILE.read_text()) if FILE.exists() else {"least": []}
    best = {(each["period"], each["readout"]): from_document(each["workspace"]) for each in records["least"]}

    def keep(key: tuple[int, str], design: Workspace | None) -> None:
        if design and (key not in best or design.area < best[key].area):
            best[key] = design

    def save() -> None:
        records["least"] = [entry(*key, best[key]) for key in product(PERIODS, CODES) if key in best]
        write_atomically(FILE, json.dumps(records, separators=(",", ":")).replace('{"period"', '\n{"period"') + "\n")

    if area:
        found = by_census(area)
        for key, designs in product(product(PERIODS, CODES), found.values()):
            keep(key, designs.get(Demand.of(spec_of(*key))))
        records["longest"] = []
        for box in found:
            inside = [item for other in found if other.fits_in(box) for item in found[other].items()]
            if inside:
                demand, design = max(inside, key=lambda item: (item[0].period, not item[0].columns))
                records["longest"].append(entry(demand.period, "none", design) | {"box": list(box)})
        records["bound"] = min(w * h for w, h in product(range(3, area), repeat=2) if w * h > area)
        save()
    keys = product(range(PERIODS[0], up_to + 1), CODES)
    unproven = [key for key in keys if key not in best or best[key].area > records["bound"]]
    with ProcessPoolExecutor() as pool:
        for key, searched in zip(unproven, pool.map(partial(annealed, seconds=seconds, seed=seed), unproven)):
            keep(key, searched)
    save()
    print_tables(records)


if __name__ == "__main__":
    main()
