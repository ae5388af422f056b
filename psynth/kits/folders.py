"""Writing a kit's folder, which may hold an earlier kit, and nothing else that would be lost."""

import json
from collections.abc import Mapping
from pathlib import Path

from psynth.formats.files import read_text, write_atomically
from psynth.model.errors import InputError

MANIFEST = "kit.json"


def earlier_files(folder: Path) -> list[Path]:
    """The files of the kit that is there. Refuses a folder that has other things, and no kit."""
    if not folder.exists():
        if not folder.parent.is_dir():
            raise InputError(f"{folder}: the folder {folder.parent} does not exist")
        return []
    if not folder.is_dir():
        raise InputError(f"{folder}: is a file; give the name of a folder")
    try:
        listed = set(json.loads(read_text(folder / MANIFEST))["files"])
    except (ValueError, KeyError, TypeError):
        if any(folder.iterdir()):
            raise InputError(f"{folder}: is not empty, and holds no kit; give a new folder") from None
        return []
    return [
        path
        for pattern in ("*", "*/*")
        for path in folder.glob(pattern)
        if path.is_file() and path.relative_to(folder).as_posix() in listed
    ]


def write_kit(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """The manifest goes first, so that a folder that is cut short is still known for a kit's."""
    stale = set(earlier_files(folder)) - {folder / name for name in files}
    for name in sorted(files, key=lambda name: name != MANIFEST):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / name, files[name])
    for path in stale:
        path.unlink()
