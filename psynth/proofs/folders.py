"""Writing a claim's proof folder, in place of any that was there."""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib import metadata
from pathlib import Path
from typing import Any

from psynth import encodings
from psynth.encodings import boxless
from psynth.formats.files import write_atomically
from psynth.model.errors import InputError
from psynth.model.results import Status
from psynth.model.specs import Spec
from psynth.proofs import claims
from psynth.proofs.claims import Case, Claim
from psynth.proofs.ledger import Ledger
from psynth.proofs.manifests import (
    CASE_KEYS,
    MANIFEST,
    census_entry,
    described,
    digest,
    folder_name,
    formula_text,
)
from psynth.proofs.wording import FORMAT

# The ledger of each spec that was searched.
Ledgers = Mapping[Spec, Ledger]

_BOX_FILE = re.compile(r"(\d+|any)x(\d+|any)\.(cnf|drat)")
_CASE = re.compile(rf"[udlr]+-\d+|(({'|'.join(CASE_KEYS)})-[^-]+-?)+")
_DRAFT = ".psynth-"


@contextmanager
def _reporting(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"--proof {folder}: {error.strerror}") from None


def check_destination(folder: Path) -> None:
    """Fail before the search, and never put a proof among other files."""
    with _reporting(folder):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"--proof {folder}: is a file; give the name of a folder")
        if not next(parent for parent in folder.absolute().parents if parent.exists()).is_dir():
            raise InputError(f"--proof {folder}: part of that path is a file")
        if folder.is_dir() and not has_manifest(folder) and not all(map(_is_ours, folder.iterdir())):
            raise InputError(f"--proof {folder}: holds other files; give a new or empty folder")


def _is_ours(path: Path) -> bool:
    """A proof, a folder of them, or a draft that a crash has left."""
    return path.name.startswith(_DRAFT) or (
        path.is_dir() and (has_manifest(path) or all(map(_is_ours, path.iterdir())))
    )


def has_manifest(folder: Path) -> bool:
    manifest = folder / MANIFEST
    return manifest.is_file() and b'"psynth_proof"' in manifest.read_bytes()[:100]


def inner_folders(folder: Path) -> list[Path]:
    """Those of its cases. A proof under any other name is the user's own."""
    return sorted(path for path in folder.iterdir() if _CASE.fullmatch(path.name) and has_manifest(path))


def provable(claim: Claim, ledgers: Ledgers) -> Claim | None:
    """The part of the claim that a folder can show: its designs, its counts, and the boxes that have their proofs."""
    cases = [Case(settings, case and provable(case, ledgers)) for settings, case in claim.cases]
    own = None if claim.is_summary else _provable_alone(claim, ledgers)
    if not (claim.role and claim.asked):
        return own
    if own:
        return claims.with_cases(own, claim.asked, claim.role, cases)
    return None if claim.role == claims.Role.WOULD_WORK else claims.of_cases(claim.asked, claim.role, cases)


def _provable_alone(claim: Claim, ledgers: Ledgers) -> Claim | None:
    if claim.is_final and not claim.empty:
        return replace(claim, role=None, cases=(), asked=None)
    if claim.is_final and all(map(ledgers[claim.spec].proven_by, claim.empty)):
        return claims.of_ledger(ledgers[claim.spec].as_proven(claim.empty))
    return claims.of_design(claim.design, claim.spec, claim.asked) if claim.design else None


def is_worth_a_folder(claim: Claim) -> bool:
    return claim.is_final or any(case and case.status == Status.IMPOSSIBLE for _, case in claim.cases)


def write(folder: Path, claim: Claim, ledgers: Ledgers) -> None:
    """The claim must be `provable`. All is written aside first, so a failure leaves the old folder whole."""
    with _reporting(folder):
        folder.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(prefix=_DRAFT, dir=folder))
        try:
            _fill(draft, claim, ledgers)
            _clear(folder)
            for path in sorted(draft.rglob("*"), key=lambda path: path == draft / MANIFEST):
                if path.is_file():
                    (target := folder / path.relative_to(draft)).parent.mkdir(exist_ok=True)
                    os.replace(path, target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _clear(folder: Path) -> None:
    """Remove an earlier proof, and nothing that the user has put beside it."""
    for inner in inner_folders(folder):
        if inner.is_symlink():
            inner.unlink()
            continue
        _clear(inner)
        (inner / MANIFEST).unlink()
        with suppress(OSError):
            inner.rmdir()
    for path in list(folder.iterdir()):
        if _BOX_FILE.fullmatch(path.name) and path.suffix == ".drat":
            path.unlink()
            path.with_suffix(".cnf").unlink(missing_ok=True)


def _fill(folder: Path, claim: Claim, ledgers: Ledgers) -> None:
    for settings, case in claim.cases:
        if case:
            (inner := folder / folder_name(claim.role, settings)).mkdir()
            _fill(inner, case, ledgers)
    boxes = _write_boxes(folder, claim, ledgers[claim.spec]) if claim.empty else []
    versions = {"encoding": encodings.VERSION, **{name: _version(name) for name in ("particle-synth", "python-sat")}}
    keys = {key: value for key, value in described(claim).items() if value is not None or key == "scope"}
    manifest = {"psynth_proof": FORMAT, **keys, "versions": versions, "boxes": boxes}
    write_atomically(folder / MANIFEST, json.dumps(manifest, indent=2, ensure_ascii=False) + "\n")


def _write_boxes(folder: Path, claim: Claim, ledger: Ledger) -> list[dict[str, Any]]:
    entries = []
    for box, proof in ledger.as_proven(claim.empty).proofs.items():
        if proof.census:
            entries.append(census_entry(ledger.spec, box, proof.census))
            continue
        cnf = formula_text(ledger.spec, box, proof)
        write_atomically(folder / f"{box}.cnf", cnf)
        write_atomically(folder / f"{box}.drat", proof.drat)
        entry = {"box": str(box), "cnf_sha256": digest(cnf), "drat_sha256": digest(proof.drat)}
        entries.append(entry | ({} if proof.rows is None else {"boxless": boxless.VERSION, "rows": proof.rows}))
    return entries


def _version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "not installed"
