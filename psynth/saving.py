"""Writing a workspace in the format that a file's extension names."""

from pathlib import Path

from psynth import render
from psynth.formats.files import PathLike, check_writable, write_atomically
from psynth.formats.text_board import board_text
from psynth.formats.tumbletiles import tumbletiles_xml
from psynth.formats.workspace_json import to_json
from psynth.formats.workspaces import TEXT_SUFFIXES, embedded_spec
from psynth.model.errors import InputError, located
from psynth.model.workspace import Workspace
from psynth.render.palette import piece_colours

SUFFIXES = (".json", *TEXT_SUFFIXES, ".xml", *render.SUFFIXES)


def check_output(path: PathLike) -> None:
    if (suffix := Path(path).suffix.lower()) not in ("", *SUFFIXES):
        raise InputError(f"{path}: cannot write {suffix} files; use one of {' '.join(SUFFIXES)}")
    check_writable(path)


def save_workspace(workspace: Workspace, path: PathLike) -> None:
    """Write JSON, a text board, TumbleTiles XML, a picture, the player or a part, by the file's extension."""
    save_styled(workspace, path, render.Style())


def save_styled(workspace: Workspace, path: PathLike, style: render.Style) -> None:
    check_output(path)
    suffix = Path(path).suffix.lower()
    with located(path):
        if suffix in render.SUFFIXES:
            content = render.render(workspace, embedded_spec(workspace), suffix, style)
        elif suffix == ".xml":
            content = tumbletiles_xml(workspace, piece_colours(workspace, workspace.residents))
        else:
            content = board_text(workspace) if suffix in TEXT_SUFFIXES else to_json(workspace)
    write_atomically(path, content)
