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
from psynth.kits.cases import cases_of, check_size
from psynth.kits.physics import Errors, Rig
from psynth.kits.reports import caveats, first_failure, trial_message, trial_report
from psynth.kits.shapes import kit_document, layers_of, needed_blocks
from psynth.kits.sizes import OWN, TABLES
from psynth.kits.trials import FEWEST_TRIALS, USUAL_TRIALS, Bench
from psynth.model.errors import InputError, import_extra
from psynth.model.results import Result, Status
from psynth.model.specs import shape_name
from psynth.synth.options import Options, Size
from psynth.verifier.checks import contract_for
from psynth.workers.pool import LocalPool, all_cores

MAX_TRIALS = 100_000
_LIBRARIES = ("pymunk", "shapely", "manifold3d", "trimesh", "ezdxf")


def kit(
    workspace: GivenWorkspace,
    folder: PathLike,
    *,
    table: str | None = None,
    trials: int = USUAL_TRIALS,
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
        check_size(board)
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
    shown = first_failure(verdict)
    report = trial_report(verdict, rig, cases, seed)
    status = Status.OK if verdict.passes else Status.FAILED
    result = Result(status, trial_message(verdict, rig, cases, table, is_filmed=True), board)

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
    return result.noting(folder=str(folder), **details).with_notes(*caveats(cases))


def _amount(value: float, flag: str, most: float) -> float:
    if not 0 <= value <= most:
        raise InputError(f"{flag} is {value}; the limits are 0 to {most:g}")
    return value


def _bed(given: Size | None) -> tuple[float, float] | None:
    from psynth.kits.tiles import LEAST_BED

    if (bed := None if given is None else fields.parse_box(given, "--bed")) and min(bed) < LEAST_BED:
        raise InputError(f"--bed is {bed}, and must be at least {LEAST_BED} mm a side")
    return bed
