"""Bytes to text and back: the one place that opens users' files."""

import codecs
import json
import os
import re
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
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_KINDS = {
    **dict.fromkeys(("xlsx", "xls", "ods"), "a workbook"),
    **dict.fromkeys(("png", "jpg", "gif", "bmp", "tif", "webp", "heic"), "an image"),
    **dict.fromkeys(("pdf", "rtf", "doc", "docx", "odt", "pptx"), "a document"),
    **dict.fromkeys(("zip", "gz", "bz2", "xz", "7z", "tar", "rar"), "an archive"),
}


class NotText(InputError):
    """No encoding would help."""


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
    _check_is_text(data)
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


def seeming_type(data: bytes) -> str | None:
    """The usual extension of such a file, by its first bytes."""
    import filetype

    return filetype.guess_extension(data[:8192])


def _check_is_text(data: bytes) -> None:
    start = data[:4096]
    if start.startswith(tuple(mark for mark, _ in _MARKS)):
        return
    is_utf16 = b"\0" in start[:2] and not _CONTROLS.search(start[1::2] if start[0] == 0 else start[::2])
    if is_utf16 or not (b"\0" in start or len(_CONTROLS.findall(start)) > 2 or start.startswith((b"%PDF-", b"{\\rtf"))):
        return
    if (kind := seeming_type(data)) is None:
        raise NotText("is not text, and of no kind that psynth knows")
    raise NotText(f"is not text: it seems to be {_KINDS.get(kind, 'a file')} of the type .{kind}")


def decode_code(data: bytes) -> str:
    """For formats that are ASCII outside their comments, where any reading of a legacy code page will do."""
    return decode_guessing(data)[0]


def decode_guessing(data: bytes) -> tuple[str, bool]:
    """The text, and whether Windows-1252 had to be assumed. A byte that it lacks becomes U+FFFD."""
    try:
        return decode(data), False
    except NotText:
        raise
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
