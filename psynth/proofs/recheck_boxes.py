"""Checking the boxes of a proof folder: each formula is made again and its proof checked, or its census repeated."""

from collections.abc import Callable
from pathlib import Path

from psynth import encodings
from psynth.encodings import boxless
from psynth.encodings.boxless.differences import is_lemma
from psynth.formats import fields
from psynth.formats.fields import Document
from psynth.formats.kinds.counter import parse_count
from psynth.model.errors import InputError
from psynth.model.geometry import Box
from psynth.model.specs import SearchSpec
from psynth.proofs import census
from psynth.proofs.census import Census
from psynth.proofs.ledger import Conflict, Ledger, Proof
from psynth.proofs.manifests import census_entry, digest, formula_text
from psynth.proofs.region import MAX_AREA, check_formula_size, smallest_box
from psynth.solvers.drat import Checker, best_checker, is_text
from psynth.verifier.contract import Wrong


class BoxChecker:
    """The checker of a folder's empty boxes. `used` names what has checked any box."""

    def __init__(self, note: Callable[[str], None], deadline: float) -> None:
        self._note, self._deadline = note, deadline
        self.used: dict[str, None] = {}

    def add_proven(self, folder: Path, manifest: Document, ledger: Ledger) -> None:
        """Enter each of the manifest's boxes in the ledger as empty, once its proof has passed."""
        version = fields.mapping(fields.required(manifest, "versions"), "versions").get("encoding")
        if version != encodings.VERSION:
            raise InputError(
                f"was written with encoding {version}, and this psynth regenerates encoding {encodings.VERSION}"
            )
        spec, checker = ledger.spec, best_checker()
        for item in fields.array(fields.required(manifest, "boxes"), "boxes"):
            entry = fields.mapping(item, "boxes")
            box = fields.parse_extent(fields.required(entry, "box"), "box")
            if "census" in entry:
                ledger.add_census(box, self._recounted(spec, box, entry))
                continue
            check_formula_size(spec)
            self.used[checker.name] = None
            rows = _rows(spec, entry) if "boxless" in entry else None
            if rows is not None:
                ledger.conflicts[box] = Conflict(rows)
            elif box.area > MAX_AREA or not smallest_box(spec).fits_in(box):
                raise Wrong(f"{box} is not a box that a search for this spec could try")
            self._note(f"checking {box} in {folder} with {checker.name}")
            _check_box(folder, spec, box, rows, entry, checker, self._deadline)
            ledger.add_proven(box)

    def _recounted(self, spec: SearchSpec, box: Box, entry: Document) -> Census:
        from psynth.proofs.recount import check_census  # late, as it loads compiled code

        if entry["census"] != census.VERSION:
            raise InputError(f"has version {fields.shown(entry['census'])} of the census; this psynth has 1")
        if not (
            census.applies(spec) and census.can_take(spec, box) and smallest_box(spec.with_any_pieces()).fits_in(box)
        ):
            raise Wrong(f"{box} is not a box that a census for this spec could take")
        particles, sliders = (parse_count(fields.required(entry, key), key) for key in ("particles", "sliders"))
        taken = Census(particles, sliders, census.read_cycles(fields.required(entry, "cycles")))
        if not taken.covers(spec) or entry != census_entry(spec, box, taken):
            raise Wrong(f"the census of {box} is not for all the grids and pieces that the spec allows")
        self._note(f"counting {box} again")
        self.used["a second census"] = None
        check_census(spec, box, taken, self._deadline)
        return taken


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
