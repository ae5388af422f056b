"""The only files that the editor writes: the one that the user named, and a draft of work that is not saved."""

import json
import os
from contextlib import suppress
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import BinaryIO

import psynth
from psynth.editor.drawing import Drawing
from psynth.formats.boards.instances import is_instance
from psynth.formats.boards.text_board import board_text
from psynth.formats.files import read_bytes, read_text, write_atomically
from psynth.formats.workspaces import TEXT_SUFFIXES
from psynth.model.errors import InputError
from psynth.model.workspace import Workspace

SAVED_SUFFIXES = (".json", *TEXT_SUFFIXES)  # the formats that lose nothing
DRAFT_FORMAT = 1


class Conflict(Exception):
    """Saving would overwrite something that the drawing does not hold."""


class Target:
    """The file that Save writes. `seen` is a hash of what it held when it was last read or written, if it was there."""

    def __init__(self, path: Path) -> None:
        self.path, self.seen = path, _hash_of(path)
        self.was_loaded = self._holds_more = False

    def note_loaded(self, workspace: Workspace) -> None:
        """A report, an instance or a board with comments is read as a workspace, but holds more than one."""
        self.was_loaded = True
        with suppress(ValueError):
            text = read_text(self.path)
            if text.lstrip().startswith("{"):
                self._holds_more = "status" in (document := json.loads(text)) or is_instance(document)
            else:
                self._holds_more = text.split() != board_text(workspace).split()

    def save(self, workspace: Workspace, is_confirmed: bool) -> None:
        if not is_confirmed and _hash_of(self.path) not in (self.seen, None):
            raise Conflict(f"{self.path} has changed on disk since it was opened.")
        if not is_confirmed and self._holds_more:
            raise Conflict(f"{self.path} may hold comments or other keys, and saving keeps only the workspace.")
        psynth.save_workspace(workspace, self.path)
        self.seen, self._holds_more = _hash_of(self.path), False


def _hash_of(path: Path) -> str | None:
    return sha256(read_bytes(path)).hexdigest() if path.exists() else None


def drafts_folder() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state", "psynth", "drafts")


class Draft:
    """Work that is not saved, for one file or for none. Each editor that is open has a draft of its own, by a lock."""

    def __init__(self, about: Path | None) -> None:
        name = sha256(os.fsencode(about.resolve())).hexdigest()[:24] if about else "untitled"
        self._lock: BinaryIO | None = None
        self.path: Path | None = None
        self.trouble: str | None = None  # why it cannot be kept
        try:
            self.path = self._claimed(name)
        except (OSError, RuntimeError, ImportError) as error:
            self.trouble = str(error)

    def _claimed(self, name: str) -> Path:
        import fcntl

        (folder := drafts_folder()).mkdir(0o700, parents=True, exist_ok=True)
        for number in count(1):
            self._lock = (folder / f"{name}-{number}.lock").open("wb")
            with suppress(BlockingIOError):
                fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            self._lock.close()
        return folder / f"{name}-{number}.json"

    def recovered(self) -> tuple[Drawing, str | None] | None:
        """The drawing that an earlier editor left, and the hash of the file that it began from."""
        if not (self.path and self.path.exists()):
            return None
        try:
            document = json.loads(read_text(self.path))
            if document["format"] != DRAFT_FORMAT:
                raise ValueError("it has a later format")
            return Drawing.of_text(document["drawing"]), document["seen"]
        except (ValueError, KeyError, TypeError) as error:
            self.path.replace(aside := self.path.with_suffix(".unread"))
            raise InputError(f"a draft could not be read ({error}), and is kept as {aside}") from None

    def keep(self, drawing: Drawing | None, seen: str | None) -> None:
        """Keep this drawing, or with None nothing."""
        if not self.path:
            return
        try:
            if drawing:
                write_atomically(self.path, json.dumps({"format": DRAFT_FORMAT, "seen": seen, "drawing": drawing.text}))
            else:
                self.path.unlink(missing_ok=True)
            self.trouble = None
        except (InputError, OSError) as error:
            self.trouble = str(error)

    def close(self) -> None:
        if self._lock:
            self._lock.close()
