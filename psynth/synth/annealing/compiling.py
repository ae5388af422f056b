"""Compiling with numba, where its cache may have no place to go."""

import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba


def cached(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`njit` with a cache: where numba would put it, or else in a temporary folder, or else not at all."""

    def decorate(function: Callable[..., Any]) -> Any:
        with suppress(RuntimeError):
            return numba.njit(cache=True, **options)(function)
        with suppress(RuntimeError, OSError):
            numba.config.CACHE_DIR = str(_private_folder())  # type: ignore[attr-defined]
            return numba.njit(cache=True, **options)(function)
        return numba.njit(**options)(function)

    return decorate


def _private_folder() -> Path:
    """The cache holds code, so nobody else may be able to write there."""
    # Not gettempdir(), which in a pool's process is a folder that goes when the search ends.
    folder = Path(os.environ.get("TMPDIR") or "/tmp", f"psynth-cache-{os.getuid()}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077:
            return folder
    return Path(tempfile.mkdtemp(prefix="psynth-cache-"))
