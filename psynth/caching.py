"""numba's cache of compiled functions, made safe: an entry that is stale, damaged or unwritable only costs time."""

import hashlib
import inspect
import os
import pickle
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, types

_DIGEST_BYTES = hashlib.sha256().digest_size


def cache_for(function: Callable[..., Any]) -> Any:
    """The function's cache: where numba would put it, or else in a temporary folder, or else nowhere."""
    with suppress(RuntimeError):
        return _Cache(function)
    with suppress(RuntimeError, OSError):
        numba.config.CACHE_DIR = str(_private_folder())  # type: ignore[attr-defined]
        return _Cache(function)
    return caching.NullCache()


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


class _Files(caching.IndexDataCacheFile):
    """Each entry holds its own key, and ends in a checksum. So machine code that is not the right one never runs."""

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        own_key, data = super().load(key) or (None, None)
        return data if own_key == key else None

    def _load_index(self) -> Any:
        with suppress(Exception):  # unpickling garbage may raise anything
            return dict(super()._load_index())
        return {}

    def _save_data(self, name: str, data: Any) -> None:
        pickled = self._dump(data)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(pickled + hashlib.sha256(pickled).digest())

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        pickled, digest = stored[:-_DIGEST_BYTES], stored[-_DIGEST_BYTES:]
        return pickle.loads(pickled) if hashlib.sha256(pickled).digest() == digest else None


class _Cache(caching.FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(self._cache_path, self._impl.filename_base, self._impl.locator.get_source_stamp())

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """numba notices changes to the function's own file alone, and knows a named tuple only by its class's name."""
        arguments = getattr(signature, "args", signature)
        return *super()._index_key(signature, codegen), fingerprint(self._py_func), tuple(_field_names(arguments))

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


def _field_names(kinds: Any) -> Iterator[str]:
    for kind in kinds:
        if isinstance(kind, types.BaseTuple):
            yield from getattr(kind, "fields", ())
            yield from _field_names(kind)


def fingerprint(function: Callable[..., Any]) -> str:
    """A hash of all that may go into its code: the source and the constants of each module whose functions it reaches,
    and every value that those functions take from elsewhere."""
    package, seen = function.__module__.partition(".")[0], set[int]()
    digest = hashlib.sha256(Path(__file__).with_name("compiling.py").read_bytes())

    def add(value: Any, names: tuple[str, ...] = ()) -> None:
        """Add a value to the fingerprint.

        `names` are those that the function which refers to it uses, and so may be attributes of it.
        """
        value = getattr(value, "py_func", None) or getattr(value, "_defn", value)  # compiled, or an intrinsic
        if isinstance(value, ModuleType):
            if value.__name__.partition(".")[0] == package:
                for member in (vars(value)[name] for name in names if name in vars(value)):
                    add(member)
        elif isinstance(value, FunctionType):
            if value.__module__.partition(".")[0] == package and id(value) not in seen:
                seen.add(id(value))
                add_function(value)
        elif isinstance(value, tuple | list | dict):
            digest.update(repr(getattr(value, "_fields", len(value))).encode())
            for item in value.items() if isinstance(value, dict) else value:
                add(item)
        elif isinstance(value, np.ndarray):
            digest.update(repr((value.dtype, value.shape)).encode() + value.tobytes())
        elif isinstance(value, int | float | str | bytes | np.generic | np.dtype):
            digest.update(repr(value).encode())
        elif isinstance(value, type):
            digest.update(repr([getattr(value, key, None) for key in ("_fields", "_field_defaults")]).encode())

    def add_function(reached: FunctionType) -> None:
        module, names = sys.modules[reached.__module__], tuple(_names_in(reached.__code__))
        if id(module) not in seen:
            seen.add(id(module))
            digest.update(Path(inspect.getfile(module)).read_bytes())
            add([value for name, value in vars(module).items() if name.isupper()])
        for name in (name for name in names if name in vars(module)):
            add(vars(module)[name], names)
        add([cell.cell_contents for cell in reached.__closure__ or ()])

    add(function)
    return digest.hexdigest()


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
