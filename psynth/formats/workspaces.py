"""Workspace files of every format, told apart by extension."""

from typing import NamedTuple

from psynth.formats.files import PathLike, decode, decode_code, parse_json, read_bytes
from psynth.formats.matlab import looks_like_matrix, parse_matrix
from psynth.formats.specs import find_input, parse_spec
from psynth.formats.text_board import parse_board
from psynth.formats.tumbletiles import MAX_XML_BYTES, Glues, parse_tumbletiles
from psynth.formats.workspace_json import from_document
from psynth.model.errors import InputError, located
from psynth.model.specs import Spec
from psynth.model.workspace import Workspace

TEXT_SUFFIXES = (".txt", ".board")
MATRIX_SUFFIXES = (".m", ".csv", ".tsv")


class Loaded(NamedTuple):
    """A workspace, and the glues on its pieces if it came from TumbleTiles."""

    workspace: Workspace
    glues: Glues = Glues()


def read_workspace(path: PathLike) -> Loaded:
    found = find_input(path)
    suffix = found.suffix.lower()
    with located(path):
        if suffix == ".xml":
            return Loaded(*parse_tumbletiles(read_bytes(found, MAX_XML_BYTES)))
        if suffix in MATRIX_SUFFIXES:
            return Loaded(parse_matrix(decode_code(read_bytes(found))))
        text = decode(read_bytes(found))
        if suffix == ".toml":
            raise InputError("is a spec, and a workspace goes here; make one with `psynth gate SPEC -o FILE.json`")
        if suffix == ".json" or text.lstrip().startswith("{"):
            return Loaded(from_document(parse_json(text)))
        if text.strip() and looks_like_matrix(text):
            return Loaded(parse_matrix(text))
        return Loaded(parse_board(text))


def load_workspace(path: PathLike) -> Workspace:
    """Read JSON, a text board, TumbleTiles XML or a 0/1 matrix."""
    return read_workspace(path).workspace


def embedded_spec(workspace: Workspace) -> Spec | None:
    with located("its spec"):
        return None if workspace.spec is None else parse_spec(workspace.spec)
