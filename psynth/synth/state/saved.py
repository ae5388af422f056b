"""Saved searches: a file that gains a line for each fact, so that a killed search can go on.

A line is a checksum and a JSON record. Lines are only ever appended, under a lock, so runs can share a file.
"""

import dataclasses
import fcntl
import hashlib
import json
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from psynth import encodings
from psynth.encodings import boxless
from psynth.formats import fields
from psynth.formats.boards.workspace_json import from_document, to_document
from psynth.formats.files import check_writable, parse_json
from psynth.model.errors import InputError, located
from psynth.model.geometry import ANY, Box
from psynth.model.specs import SearchSpec
from psynth.model.trust import DENSE, UNRECORDED, Z3
from psynth.model.workspace import Workspace
from psynth.proofs import census
from psynth.proofs.ledger import Ledger
from psynth.solvers import dense
from psynth.verifier.checks import check
from psynth.verifier.contract import Wrong

HEADER = b"psynth saved search, format 1\n"


def meaning_of(spec: SearchSpec) -> str:
    return hashlib.sha256(json.dumps(spec.meaning(), sort_keys=True, default=list).encode()).hexdigest()[:32]


def _versions(solver: str, box: Box) -> dict[str, int]:
    """The versions of the code that a solver's word on a box rests on.

    A saved fact counts while they are the current ones.
    """
    if solver == DENSE:
        return {"boxless": boxless.VERSION, "dense": dense.VERSION}
    return {"boxless": boxless.VERSION} if solver == Z3 or ANY in box else {"encoding": encodings.VERSION}


class SavedSearch:
    """Loads a file's facts about the ledger's spec into the ledger, and can then be its journal."""

    def __init__(self, path: Path, ledger: Ledger) -> None:
        check_writable(path)
        self._path, self._key = path, meaning_of(ledger.spec)
        with self._reporting():
            self._load(ledger)

    def add_design(self, design: Workspace) -> None:
        self._append({"design": to_document(dataclasses.replace(design, spec=None))})

    def add_empty(self, box: Box, cube: str, solver: str) -> None:
        self._append({**_versions(solver, box), "solver": solver, "empty": str(box), "cube": cube})

    def add_tried(self, box: Box, grids: range, cycles: census.Cycles) -> None:
        place = {"box": str(box), "first": grids.start, "end": grids.stop}
        self._append({"census": census.VERSION, **place, "cycles": census.written_cycles(cycles)})

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        with located(self._path):
            try:
                yield
            except OSError as error:
                raise InputError(f"cannot be used: {error.strerror}") from None

    @contextmanager
    def _locked(self) -> Iterator[tuple[BinaryIO, bytes]]:
        """Open the file under its lock, and give all that follows its header."""
        with open(self._path, "a+b", buffering=0) as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            file.seek(0)
            if not (data := file.read()):
                file.write(data := HEADER)
            if not data.startswith(HEADER):
                raise InputError("is not a saved search that this psynth reads; give --save another file")
            yield file, data.removeprefix(HEADER)

    def _append(self, record: dict[str, Any]) -> None:
        body = json.dumps({"spec": self._key, **record}).encode()
        with self._reporting(), self._locked() as (file, data):
            # A write that a crash cut short leaves a line with no end. It was never a fact, so it goes.
            file.truncate(len(HEADER) + data.rfind(b"\n") + 1)
            file.write(b"%08x %s\n" % (zlib.crc32(body), body))
            os.fsync(file.fileno())

    def _load(self, ledger: Ledger) -> None:
        with self._locked() as (_, data):
            *lines, unfinished = data.split(b"\n")
        if not re.fullmatch(rb"[0-9a-f]{0,8}|[0-9a-f]{8} (\{.*)?", unfinished):
            lines.append(unfinished)
        for number, line in enumerate(lines, 2):
            try:
                self._restore(line, ledger)
            except (InputError, Wrong) as cause:
                advice = "delete that line, or the file to start again"
                raise InputError(f"line {number} is damaged ({cause}); {advice}") from None

    def _restore(self, line: bytes, ledger: Ledger) -> None:
        checksum, _, body = line.partition(b" ")
        if checksum != b"%08x" % zlib.crc32(body):
            raise InputError("its checksum is wrong")
        record = fields.mapping(parse_json(body.decode(errors="replace")), "a record")
        if record.get("spec") != self._key:
            return
        if "design" in record:
            design = from_document(record["design"])
            if ledger.region.holds(design.box):
                ledger.add_design(design, check)
        elif record.get("census") == census.VERSION and census.applies(ledger.spec):
            box = fields.parse_box(record.get("box"), "box")
            grids = census.grids_of(ledger.spec, box) if census.can_take(ledger.spec, box) else 0
            first = fields.integer(record.get("first"), "first", 0, grids - 1)
            end = fields.integer(record.get("end"), "end", first + 1, grids)
            ledger.add_tried(box, range(first, end), census.read_cycles(record.get("cycles")))
        elif "empty" in record:
            box = fields.parse_extent(record["empty"], "empty")
            solver = fields.string(record.get("solver", UNRECORDED), "solver")
            if _versions(solver, box).items() <= record.items():
                ledger.add_empty(box, solver, fields.string(record.get("cube"), "cube"))
