"""What a drawing starts from: an expression, a table, a period, a spec, a record or a file."""

import re
import shlex
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psynth
from psynth.editor.drawing import EMPTY_BOX, MAX_DRAWN_CELLS, Drawing, layers_of, with_layers
from psynth.formats import fields
from psynth.formats.fields import Document
from psynth.formats.files import PathLike, decode
from psynth.formats.kiss import KISS_SUFFIXES
from psynth.formats.sources import CIRCUIT_SUFFIXES, TABLE_SUFFIXES, WORKBOOK_SUFFIXES
from psynth.formats.specs import find_input
from psynth.model.errors import InputError, Question, located
from psynth.model.geometry import Box
from psynth.model.specs import GateSpec, Spec
from psynth.model.workspace import Workspace
from psynth.proofs.kinds import is_searchable
from psynth.proofs.region import largest_box, smallest_box

_SPEC_SUFFIXES = (".toml", ".md", ".markdown", ".cnf", *WORKBOOK_SUFFIXES, *KISS_SUFFIXES, *CIRCUIT_SUFFIXES)
_TABLE_FLAGS = ("inputs", "sheet", "state", "ignore", "missing", "radix")


def typed_spec(request: Document) -> Spec:
    """The spec that the page's form gives."""
    text, form = (fields.string(fields.required(request, key), key) for key in ("text", "form"))
    if not text.strip():
        raise InputError("type something first")
    if form == "expression":
        return psynth.parse_expressions(*filter(str.strip, re.split(r"[;\n]", text)))
    if form == "table":
        spec = uploaded("table", text.encode(), request.get("flags", ""), is_table=True)
        assert not isinstance(spec, Workspace)
        return spec
    if form == "counter":
        period: Any = int(text) if re.fullmatch(r"\s*[0-9]{1,18}\s*", text) else text.strip()
        shows = fields.string(request.get("shows", "binary"), "shows")
        key = "display" if shows in ("digits", "dice") else "readout"
        return psynth.parse_spec({"kind": "counter", "period": period, key: shows})
    return psynth.parse_spec(text)


def read(path: PathLike, is_table: bool = False, **flags: Any) -> Workspace | Spec:
    """A layout or a spec. A text file may be either, and is a table if it is no board, or one with no obstacle."""
    suffix = find_input(path).suffix.lower()
    if is_table or flags or suffix in _SPEC_SUFFIXES:
        return psynth.load_spec(path, **flags)
    try:
        board = psynth.load_workspace(path)
    except InputError as as_layout:
        if suffix not in TABLE_SUFFIXES:
            raise
        try:
            return psynth.load_spec(path)
        except Question:
            raise
        except InputError as as_table:
            cause = str(as_table).removeprefix(f"{path}: ")
            raise InputError(f"{as_layout}. Nor is it a table: {cause}") from None
    if suffix in TABLE_SUFFIXES and not board.obstacles:  # a table's letters and bits pass for labelled particles
        with suppress(InputError):
            return psynth.load_spec(path)
    return board


def uploaded(name: str, data: bytes, flags: Any, is_table: bool = False) -> Workspace | Spec:
    """A file that the browser has sent. Formats that can name other files are read without those, or not at all."""
    suffix = match[0].lower() if (match := re.search(r"\.[A-Za-z0-9]{1,10}$", name)) else ".txt" * is_table
    with located(name):
        if suffix == ".toml":
            return psynth.parse_spec(decode(data))
        if suffix in CIRCUIT_SUFFIXES:
            raise InputError("a circuit may include other files, so give it on the command line: psynth edit FILE")
    with TemporaryDirectory() as folder:
        stem = re.sub(r"[^\w-]", "_", Path(name).stem)[:60] or "file"
        (path := Path(folder, stem + suffix)).write_bytes(data)
        try:
            return read(path, is_table, **_keywords(fields.string(flags, "flags")))
        except Question as question:
            raise Question(question.cause.replace(str(path), name), question.answers) from None
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from None


def _keywords(flags: str) -> dict[str, Any]:
    """A table's flags, as a question's answers write them."""
    try:
        words = shlex.split(flags)
    except ValueError as error:
        raise InputError(f"the flags: {error}") from None
    given: dict[str, list[str]] = {}
    for flag, value in zip(words[::2], [*words[1::2], ""]):
        given.setdefault(fields.choice(flag.removeprefix("--"), "a table's flag", _TABLE_FLAGS), []).append(value)
    return {key: values if key in ("state", "ignore") else values[-1] for key, values in given.items()}


def drawing_of(source: Workspace | Spec) -> Drawing:
    """A layout as it is; and for a spec, an empty board that is large enough to begin with, or its template."""
    if isinstance(source, Workspace):
        return Drawing(replace(source, notes=()))
    least = smallest_box(source) if is_searchable(source) else EMPTY_BOX
    box = largest_box(source) or Box(max(EMPTY_BOX.width, least.width + 4), max(EMPTY_BOX.height, least.height + 2))
    if box.area > MAX_DRAWN_CELLS:
        raise InputError(f"{box} is past the limit of {MAX_DRAWN_CELLS:,} cells for drawing")
    board, fixed = Drawing.empty(box).workspace, source.bounds.fixed_cells(box)
    walls = (board.obstacles - fixed.keys()) | {cell for cell, is_solid in fixed.items() if is_solid}
    unknown = frozenset(box.cells()).difference(fixed) if fixed else frozenset()
    return with_spec(
        Drawing(replace(board, obstacles=frozenset(filter(box.holds, walls)), clock=source.clock), unknown), source
    )


def with_spec(drawing: Drawing, spec: Spec | None) -> Drawing:
    """The drawing, to be held to this spec. It takes the clock and the cycles that are stated, and a layer a state."""
    workspace = replace(drawing.workspace, spec=spec.embedded if spec else None)
    if spec and not workspace.is_gadget:
        clock = spec.clock if "clock" in spec.stated or not workspace.clock else workspace.clock
        workspace = replace(workspace, clock=clock, cycles=spec.cycles if "cycles" in spec.stated else workspace.cycles)
    old = layers_of(workspace)
    if isinstance(spec, GateSpec) and not set(old) <= set(spec.states) and len(spec.states) + len(old) > 2:
        spare = iter([pieces for name, pieces in old.items() if name not in spec.states])
        workspace = with_layers(
            workspace, {name: old[name] if name in old else next(spare, ()) for name in spec.states}
        )
    return drawing.on(workspace)
