"""A kit: sizes that suit a design, a physical trial of them, and the files to make it."""

import json
import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Any

from psynth.api.arguments import GivenWorkspace, opened_workspace
from psynth.api.evidence import judged
from psynth.formats import fields
from psynth.formats.files import PathLike
from psynth.formats.workspaces import embedded_spec
from psynth.kits import folders, instructions
from psynth.kits.cases import MAX_CASES, Cases, cases_of
from psynth.kits.physics import Errors, Rig
from psynth.kits.shapes import kit_document, layers_of, needed_blocks
from psynth.kits.sizes import OWN, TABLES
from psynth.kits.trials import FEWEST_TRIALS, PASS_MARK, Bench, Outcome, Verdict
from psynth.model.errors import InputError, import_extra
from psynth.model.results import Result, Status
from psynth.model.specs import shape_name
from psynth.synth.options import Options, Size
from psynth.verifier.checks import contract_for
from psynth.workers.pool import LocalPool, all_cores

MAX_CELLS, MAX_TRIALS = 4096, 100_000
_LIBRARIES = ("pymunk", "shapely", "manifold3d", "trimesh", "ezdxf")


def kit(
    workspace: GivenWorkspace,
    folder: PathLike,
    *,
    table: str | None = None,
    trials: int = 100,
    tilt_error: float = 1.0,
    friction_error: float = 0.1,
    size_error: float = 0.0,
    kerf: float = 0.0,
    bed: Size | None = None,
    jobs: int | None = None,
    seed: int = 0,
    progress: Callable[[str, int, int], None] | None = None,
) -> Result:
    """Write the files to print or cut a design, and say how it does in a physical simulation: `details["trial"]`.

    With a `table`, such as "authors", it is tried on that, and there is nothing to make. Lengths are in millimetres.
    `progress` is told what is being done, and how many trials of how many.
    """
    for library in _LIBRARIES:
        import_extra(library, "kit")
    Options(jobs=jobs, seed=seed).checked()
    errors = Errors(
        _amount(tilt_error, "--tilt-error", 10),
        _amount(friction_error, "--friction-error", 0.9),
        _amount(size_error, "--size-error", 1),
    )
    count, kerf, room = (
        fields.integer(trials, "--trials", FEWEST_TRIALS, MAX_TRIALS),
        _amount(kerf, "--kerf", 1),
        _bed(bed),
    )
    choices = OWN if table is None else {(name := fields.choice(table, "--table", list(TABLES))): TABLES[name]}
    if table and (kerf or room):
        raise InputError("--kerf and --bed are for parts, and with --table there are none to make")
    folders.earlier_files(Path(folder))
    with opened_workspace(workspace) as board:
        if board.area > MAX_CELLS:
            raise InputError(f"{board.box} is past the limit of {MAX_CELLS:,} cells for a kit")
        spec = embedded_spec(board)
        exact = judged(board, spec) if spec else Result(Status.OK, "", board)
        if exact.status != Status.OK:
            return exact.with_notes("no kit was made, since the design does not obey its spec even in the exact model")
        board = exact.workspace or board
        cases = cases_of(board, spec)
    rigs = {
        name: Rig(board.box, layers_of(board, cases.shapes, sizes), sizes, errors) for name, sizes in choices.items()
    }
    with closing(LocalPool(jobs or all_cores())) as pool:
        bench = Bench(pool, cases, seed, progress or (lambda purpose, done, total: None))
        rig = rigs[chosen := bench.chosen(rigs)]
        verdict = bench.verdict(rig, count)
    shown = _first_failure(verdict)
    report = _trial_report(verdict, rig, cases, seed)
    status = Status.OK if verdict.passes else Status.FAILED
    result = Result(status, _message(verdict, rig, cases, table), board)

    from psynth.kits.film import film
    from psynth.kits.making import files_for

    making = None if table else files_for(board, rig.layers, rig.sizes, cases.shapes, kerf, room)
    files: dict[str, str | bytes] = {each.path: each.content for each in making.files} if making else {}
    name = spec.name if spec else "a workspace"
    files["sheet.html"] = instructions.sheet(
        name, result, rig.sizes, cases.shapes, exact.details.get("table", ()), making
    )
    if instructions.played_moves(board):
        files["tilt/tilt.ino"] = instructions.sketch(board, rig.sizes, bool(spec and contract_for(spec).period))
    if shown:
        files["failure.gif"] = film(rig._replace(step=shown[1]), cases.traces[shown[0].case], shown[0])
    details: dict[str, Any] = {
        "trial": report,
        "sizes": {"name": chosen} | {key: value for key, value in asdict(rig.sizes).items() if key != "is_modular"},
        "pieces": {shape_name(shape): count for shape, count in cases.shapes.items()},
        **({"plate": list(making.size), "tiles": making.tiles} if making else {}),
        **(
            {} if making else {"blocks": len(needed_blocks(board)), "plates": math.prod(instructions.plates_for(board))}
        ),
        "files": sorted([*files, folders.MANIFEST]),
    }
    document = {"format": 1, **kit_document(rig.layers, rig.sizes), **details}
    folders.write_kit(Path(folder), files | {folders.MANIFEST: json.dumps(document) + "\n"})
    notes = ["this is a simulation of rigid bodies, and no such kit has been built"]
    notes += [f"only the first {MAX_CASES} of its rows or counts were tried"] * (not cases.are_all)
    return result.noting(folder=str(folder), **details).with_notes(*notes)


def _amount(value: float, flag: str, most: float) -> float:
    if not 0 <= value <= most:
        raise InputError(f"{flag} is {value}; the limits are 0 to {most:g}")
    return value


def _bed(given: Size | None) -> tuple[float, float] | None:
    from psynth.kits.tiles import LEAST_BED

    if (bed := None if given is None else fields.parse_box(given, "--bed")) and min(bed) < LEAST_BED:
        raise InputError(f"--bed is {bed}, and must be at least {LEAST_BED} mm a side")
    return bed


def _first_failure(verdict: Verdict) -> tuple[Outcome, float] | None:
    """The failure to show, and the time step at which it happened."""
    step = Rig._field_defaults["step"]
    tallies = [(verdict.weakest, step)] * verdict.has_weak_case + [(verdict.tally, step), (verdict.finer, step / 2)]
    return next(((tally.failures[0], at) for tally, at in tallies if tally and tally.failures), None)


def _described(failure: Outcome, cases: Cases) -> dict[str, Any]:
    assert failure.fault
    trace, (move, piece, cause) = cases.traces[failure.case], failure.fault
    start = trace.frames[move - 1][piece]
    assert start
    number, place = trace.numbers[move - 1] if trace.numbers else move, f"{trace.title}, " * bool(trace.title)
    message = f"{place}move {number} ({trace.moves[move - 1]}): {cause}"
    return {"message": message, "case": trace.title, "move": number, "piece": [start.x, start.y]}


def _trial_report(verdict: Verdict, rig: Rig, cases: Cases, seed: int) -> dict[str, Any]:
    tally = verdict.tally
    report = {
        "passed": tally.passed,
        "trials": len(tally.outcomes),
        "share": round(tally.share, 4),
        "interval": list(tally.interval),
    }
    finer = {"passed_at_half_step": verdict.finer.passed} if verdict.finer else {}
    settings = {"cases": len(cases.traces), "errors": rig.errors._asdict(), "step": rig.step, "seed": seed}
    return report | finer | settings | {"failures": [_described(each, cases) for each in tally.failures]}


def _message(verdict: Verdict, rig: Rig, cases: Cases, table: str | None) -> str:
    tally, (tilt, friction, size) = verdict.tally, rig.errors
    errors = f"tilts up to {tilt:g}° off, friction up to {friction:.0%} off" + f", sizes up to {size:g} mm off" * bool(
        size
    )
    where, (low, high) = f" on the table {table!r}" * bool(table), tally.interval
    parts = [f"{tally} simulated trials passed{where} (95% interval: {low:.0%} to {high:.0%}), with {errors}"]
    if verdict.finer:
        parts.append(f"{verdict.finer} passed at half the time step")
    if verdict.has_weak_case:
        parts.append(f"but one case passed only {verdict.weakest} more")
    elif not verdict.passes:
        parts.append(f"a kit needs {PASS_MARK:.0%}")
    if shown := _first_failure(verdict):
        parts.append(f"failure.gif shows {_described(shown[0], cases)['message']}")
    return "; ".join(parts)
