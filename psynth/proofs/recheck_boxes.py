"""Checking the boxes of a proof folder: each formula is made again from the spec, and each proof is checked."""

from collections.abc import Callable
from pathlib import Path

from psynth import encodings
from psynth.encodings import boxless
from psynth.encodings.boxless.differences import is_lemma
from psynth.formats import fields
from psynth.formats.fields import Document
from psynth.model.errors import InputError
from psynth.model.geometry import Box
from psynth.model.specs import SearchSpec
from psynth.proofs.ledger import Conflict, Ledger, Proof
from psynth.proofs.manifests import digest, formula_text
from psynth.proofs.region import MAX_AREA, smallest_box
from psynth.solvers.drat import Checker, best_checker, is_text
from psynth.verifier.contract import Wrong


class BoxChecker:
    """`used` names the proof checker, once one has been asked."""

    def __init__(self, note: Callable[[str], None], deadline: float) -> None:
        self._note, self._deadline = note, deadline
        self.used: str | None = None

    def add_proven(self, folder: Path, manifest: Document, ledger: Ledger) -> None:
        """Enter each of the manifest's boxes in the ledger as empty, once its proof has passed."""
        version = fields.mapping(fields.required(manifest, "versions"), "versions").get("encoding")
        if version != encodings.VERSION:
            raise InputError(
                f"was written with encoding {version}, and this psynth regenerates encoding {encodings.VERSION}"
            )
        spec, checker = ledger.spec, best_checker()
        self.used = checker.name
        for item in fields.array(fields.required(manifest, "boxes"), "boxes"):
            entry = fields.mapping(item, "boxes")
            box = fields.parse_extent(fields.required(entry, "box"), "box")
            rows = _rows(spec, entry) if "boxless" in entry else None
            if rows is not None:
                ledger.conflicts[box] = Conflict(rows)
            elif box.area > MAX_AREA or not smallest_box(spec).fits_in(box):
                raise Wrong(f"{box} is not a box that a search for this spec could try")
            self._note(f"checking {box} in {folder} with {checker.name}")
            _check_box(folder, spec, box, rows, entry, checker, self._deadline)
            ledger.add_empty(box)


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


def _check_box(
    folder: Path,
    spec: SearchSpec,
    box: Box,
    rows: tuple[str, ...] | None,
    entry: Document,
    checker: Checker,
    deadline: float,
) -> None:
    cnf, drat = folder / f"{box}.cnf", folder / f"{box}.drat"
    for path in (cnf, drat):
        if not path.is_file():
            raise Wrong(f"{path.name} is missing")
    proof = Proof(b"", rows, () if rows is None else _lemmas(cnf, spec.with_rows(rows), box))
    if cnf.read_bytes() != formula_text(spec, box, proof):
        raise Wrong(f"{cnf.name} is not the formula that the spec gives for {box}")
    for path, key in ((cnf, "cnf_sha256"), (drat, "drat_sha256")):
        if digest(path.read_bytes()) != entry.get(key):
            raise Wrong(f"{path.name} does not have the hash that the manifest records")
    if not (is_text(drat.read_bytes()) and checker.accepts(cnf, drat, deadline)):
        raise Wrong(f"{drat.name} does not prove that {cnf.name} is unsatisfiable")
