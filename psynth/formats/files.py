"""Bytes to text and back: the one place that opens users' files."""

import codecs
import json
import os
import secrets
from pathlib import Path
from typing import Any

from psynth.model.errors import InputError

MAX_FILE_BYTES = 200_000_000

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: PathLike, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            data = b"" if (size := os.fstat(file.fileno()).st_size) > limit else file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if max(size, len(data)) > limit:
        raise InputError(f"is larger than the limit of {limit // 1_000_000} MB")
    return data


def decode(data: bytes, declared: str = "utf-8") -> str:
    """Text with plain line ends and spaces. A byte-order mark overrules the declared encoding."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or declared)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not valid {error.encoding} text: save the file as UTF-8") from None
    except LookupError:
        raise InputError(f"declares the unknown encoding {declared!r}: save the file as UTF-8") from None
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")


def decode_code(data: bytes) -> str:
    """For formats that are ASCII outside their comments, where any reading of a legacy code page will do."""
    return decode_guessing(data)[0]


def decode_guessing(data: bytes) -> tuple[str, bool]:
    """The text, and whether Windows-1252 had to be assumed. A byte that it lacks becomes U+FFFD."""
    try:
        return decode(data), False
    except InputError:
        if data.startswith(tuple(mark for mark, _ in _MARKS)) or b"\0" in data[:2]:
            raise
        return decode(data.decode("cp1252", errors="replace").encode()), True


def read_text(path: PathLike, limit: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(path, limit))


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise InputError("has JSON that is nested too deeply or a number that is too long") from None


def check_writable(path: PathLike) -> None:
    """Fail now, and not after a long search."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: is a folder; give the name of a file")
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{path}: cannot be written: permission denied")


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace a file in one step, so that a failure leaves the old one whole."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".psynth-{secrets.token_hex(6)}.tmp")
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a device or a pipe must not be replaced
            return
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        if draft.exists():
            draft.unlink()
