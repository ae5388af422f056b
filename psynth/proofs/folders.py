"""Proof folders: a formula and a DRAT proof for each box of a claim, and a manifest that ties them to the spec."""

import hashlib
import json
from importlib import metadata
from pathlib import Path
from typing import Any

from psynth import encodings
from psynth.encodings import boxless
from psynth.formats.boards.workspace_json import to_document
from psynth.formats.files import write_atomically
from psynth.model.errors import InputError
from psynth.model.geometry import ANY, Box
from psynth.model.results import Result
from psynth.model.specs import SearchSpec
from psynth.proofs.claims import claimed_boxes
from psynth.proofs.ledger import Ledger, Proof
from psynth.proofs.region import smallest_box

# A folder has the second format only if it has a formula with no box, which the first release cannot check.
FORMATS = (1, 2)
MANIFEST = "manifest.json"


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def check_destination(folder: Path) -> None:
    """Fail before the search, and never mix a proof with other files."""
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"--proof {folder}: is a file; give the name of a folder")
        if not next(parent for parent in folder.absolute().parents if parent.exists()).is_dir():
            raise InputError(f"--proof {folder}: part of that path is a file")
        if folder.is_dir() and any(folder.iterdir()) and not _is_proof_folder(folder):
            raise InputError(f"--proof {folder}: holds other files; give a new or empty folder")
    except OSError as error:
        raise InputError(f"--proof {folder}: {error.strerror}") from None


def _is_proof_folder(folder: Path) -> bool:
    """Whether it is one proof's folder, or a sweep's folder of them."""
    manifest = folder / MANIFEST
    if manifest.is_file():
        return b'"psynth_proof"' in manifest.read_bytes()[:100]
    return folder.is_dir() and all(map(_is_proof_folder, folder.iterdir()))


def write_lemma(folder: Path, spec: SearchSpec, result: Result) -> None:
    """An any-size claim has no formulas: its manifest names the rows, and a check redoes the count."""
    _write(folder, spec, result, {"rows": result.details["rows"], "boxes": []}, {})


def formula_text(spec: SearchSpec, box: Box, proof: Proof) -> bytes:
    """The DIMACS file that a proof refutes."""
    if proof.rows is None:
        return encodings.encode(spec, box).formula.dimacs().encode()
    formula = boxless.encode(spec.with_rows(proof.rows), box).formula
    formula.clauses += proof.lemmas
    return formula.dimacs().encode()


def covering_proof(ledger: Ledger, box: Box) -> Box | None:
    """The box whose proof shows that this one is empty: itself, or one with no bound on a side."""
    return box if box in ledger.proofs else next((b for b in ledger.proofs if ANY in b and box.fits_in(b)), None)


def write_boxes(folder: Path, ledger: Ledger, result: Result) -> None:
    files, entries = {}, []
    for box in dict.fromkeys(covering_proof(ledger, claimed) or claimed for claimed in claimed_boxes(ledger)):
        proof = ledger.proofs[box]
        cnf = files[f"{box}.cnf"] = formula_text(ledger.spec, box, proof)
        files[f"{box}.drat"] = proof.drat
        entry = {"box": str(box), "cnf_sha256": digest(cnf), "drat_sha256": digest(proof.drat)}
        entries.append(entry | ({} if proof.rows is None else {"boxless": boxless.VERSION, "rows": proof.rows}))
    evidence: dict[str, Any] = {"why_the_boxes_cover_it": _coverage(ledger), "boxes": entries}
    if ledger.best:
        evidence["workspace"] = to_document(ledger.best)
    _write(folder, ledger.spec, result, evidence, files)


def _coverage(ledger: Ledger) -> str:
    region = ledger.region
    if ledger.best is None and region.most is None:
        return "The formula has a model if any box holds a design that obeys the listed rows."
    claimed = f"of area below {ledger.best.area}" if ledger.best else f"that fits in {region.most}"
    least = (
        f"Counting ports, pieces and fixed cells rules out any box narrower or lower than {smallest_box(ledger.spec)}."
    )
    if not region.monotone:
        return f"{least} Every other box {claimed} that the spec allows is listed."
    growth = "A design still works with a column added at its right, or with its bottom row repeated."
    return f"{growth} So a listed box that is empty settles every box that fits in it. " + (
        f"Every box {claimed} fits in a listed one."
        if ledger.spec.bounds.size and not ledger.best
        else f"{least} Every other box {claimed} within the bounds fits in a listed one."
    )


def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "not installed"


def _write(folder: Path, spec: SearchSpec, result: Result, evidence: dict[str, Any], files: dict[str, bytes]) -> None:
    manifest = {
        "psynth_proof": FORMATS[any("boxless" in entry for entry in evidence["boxes"])],
        "status": result.status,
        "scope": result.scope,
        "claim": result.message,
        "assumes": result.details["assumes"],
        "spec": spec.document,
        "versions": {"encoding": encodings.VERSION, **{n: _version(n) for n in ("particle-synth", "python-sat")}},
        **evidence,
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--proof {folder}: cannot be made: {error.strerror}") from None
    for name, content in files.items():
        write_atomically(folder / name, content)
    write_atomically(folder / MANIFEST, json.dumps(manifest, indent=2, ensure_ascii=False) + "\n")
