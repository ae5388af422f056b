"""Checking a proof folder, trusting nothing in it but the spec."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from psynth import encodings
from psynth.encodings import boxless
from psynth.encodings.boxless.differences import is_lemma
from psynth.formats import fields
from psynth.formats.boards.workspace_json import from_document
from psynth.formats.fields import Document
from psynth.formats.files import PathLike, parse_json, read_text
from psynth.formats.specs import parse_spec
from psynth.model.errors import InputError, located
from psynth.model.geometry import Box
from psynth.model.results import ANY_SIZE, Result, Status
from psynth.model.specs import SearchSpec
from psynth.proofs.claims import any_size_result, search_result
from psynth.proofs.folders import FORMATS, MANIFEST, digest, formula_text
from psynth.proofs.kinds import counting_for, searchable
from psynth.proofs.ledger import Conflict, Ledger, Proof
from psynth.proofs.region import MAX_AREA, Region, smallest_box
from psynth.solvers.drat import Checker, NoVerdict, best_checker, is_text
from psynth.verifier.checks import check
from psynth.verifier.contract import Wrong


def check_proof(folder: PathLike, note: Callable[[str], None] = lambda _: None, time_limit: float = math.inf) -> Result:
    """Re-derive the folder's claim: `ok` with that claim, `failed` with the first fault, or else `unknown`."""
    deadline = time.monotonic() + fields.seconds(time_limit, "--time-limit")
    path = Path(folder, MANIFEST)
    with located(path):
        manifest = fields.mapping(parse_json(read_text(path)), "the manifest")
        if manifest.get("psynth_proof") not in FORMATS:
            raise InputError("is not a proof manifest of format 1 or 2")
        spec = searchable(parse_spec(fields.mapping(fields.required(manifest, "spec"), "spec")))
        try:
            claim, checker = _derive(Path(folder), manifest, spec, note, deadline)
            stated = manifest.get("status"), manifest.get("scope")
            if claim.status not in (Status.OPTIMAL, Status.IMPOSSIBLE):
                missing = ", ".join(claim.details["open"]) or "the smaller ones"
                raise Wrong(f"the boxes do not cover the claim: no proof for {missing}")
            if stated != (claim.status, claim.scope):
                raise Wrong(f"the manifest claims something else than the folder shows, which is: {claim.message}")
        except Wrong as wrong:
            return Result(Status.FAILED, str(wrong))
        except NoVerdict as cause:
            return Result(Status.UNKNOWN, f"{cause}, so the folder is neither confirmed nor shown wrong")
    details = {"claim": claim.status, "assumes": claim.details["assumes"], "checker": checker}
    return Result(Status.OK, f"checked with {checker}: {claim.message}", claim.workspace, claim.scope, details=details)


def _derive(
    folder: Path, manifest: Document, spec: SearchSpec, note: Callable[[str], None], deadline: float
) -> tuple[Result, str]:
    if manifest.get("scope") == ANY_SIZE:
        if (found := counting_for(spec).obstruction()) is None:
            raise Wrong("the any-size argument does not apply to this spec")
        return any_size_result(spec, found), "a count on the spec"
    version = fields.mapping(fields.required(manifest, "versions"), "versions").get("encoding")
    if version != encodings.VERSION:
        raise InputError(
            f"was written with encoding {version}, and this psynth regenerates encoding {encodings.VERSION}"
        )
    ledger = Ledger(spec, Region.of(spec))
    if "workspace" in manifest:
        # A list of moves of its own would let the design off the spec's clock, which the claim assumes.
        ledger.add_design(replace(from_document(manifest["workspace"]), sequences=()), check)
    checker = best_checker()
    entries = [fields.mapping(item, "boxes") for item in fields.array(fields.required(manifest, "boxes"), "boxes")]
    for entry in entries:
        box = fields.parse_extent(fields.required(entry, "box"), "box")
        if "boxless" in entry:
            ledger.conflicts[box] = Conflict(_rows(spec, entry))
        elif box.area > MAX_AREA or not smallest_box(spec).fits_in(box):
            raise Wrong(f"{box} is not a box that a search for this spec could try")
        note(f"checking {box} with {checker.name}")
        _check_box(folder, spec, box, entry, checker, deadline)
        ledger.add_empty(box)
    return search_result(ledger), checker.name


def _rows(spec: SearchSpec, entry: Document) -> tuple[str, ...]:
    if entry["boxless"] != boxless.VERSION:
        raise InputError(f"has version {fields.shown(entry['boxless'])} of the formula with no box; this psynth has 1")
    rows = tuple(fields.strings(fields.required(entry, "rows"), "rows"))
    if not boxless.applies(spec) or not set(rows) <= set(spec.row_labels) or len(set(rows)) < len(rows):
        raise Wrong("the formula with no box does not apply to this spec, or to the rows that the manifest lists")
    if boxless.slides(spec.with_rows(rows)) > boxless.MAX_SLIDES:
        raise Wrong("the formula with no box is larger than a search would make it")
    return rows


def _lemmas(cnf: Path, spec: SearchSpec, box: Box) -> list[tuple[int, ...]]:
    """The file's clauses past the spec's own. Each must hold for all integers."""
    formula = boxless.encode(spec, box).formula
    lines, bounds = cnf.read_bytes().splitlines()[1 + len(formula.clauses) :], formula.bounds()
    try:
        lemmas = [tuple(map(int, line.split()[:-1])) for line in lines]
    except ValueError:
        raise Wrong(f"{cnf.name} is not the formula that the spec gives for {box}") from None
    for lemma in lemmas:
        if not is_lemma(lemma, bounds):
            raise Wrong(f"{cnf.name} adds a clause that does not hold for all integers: {fields.shown(lemma)}")
    return lemmas


def _check_box(folder: Path, spec: SearchSpec, box: Box, entry: Document, checker: Checker, deadline: float) -> None:
    cnf, drat = folder / f"{box}.cnf", folder / f"{box}.drat"
    for path in (cnf, drat):
        if not path.is_file():
            raise Wrong(f"{path.name} is missing")
    proof = Proof(b"")
    if "boxless" in entry:
        proof = Proof(b"", rows := _rows(spec, entry), _lemmas(cnf, spec.with_rows(rows), box))
    if cnf.read_bytes() != formula_text(spec, box, proof):
        raise Wrong(f"{cnf.name} is not the formula that the spec gives for {box}")
    for path, key in ((cnf, "cnf_sha256"), (drat, "drat_sha256")):
        if digest(path.read_bytes()) != entry.get(key):
            raise Wrong(f"{path.name} does not have the hash that the manifest records")
    if not (is_text(drat.read_bytes()) and checker.accepts(cnf, drat, deadline)):
        raise Wrong(f"{drat.name} does not prove that {cnf.name} is unsatisfiable")
