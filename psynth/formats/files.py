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
# What a file that is not text begins with; and what it then is, with its usual extension.
_SIGNATURES = {
    rb"PK\x03\x04.*xl/": "a workbook of the type .xlsx",
    rb"PK\x03\x04.*opendocument\.spreadsheet": "a workbook of the type .ods",
    rb"PK\x03\x04.*word/": "a document of the type .docx",
    rb"PK\x03\x04.*opendocument\.text": "a document of the type .odt",
    rb"PK\x03\x04": "an archive of the type .zip",
    rb"\xd0\xcf\x11\xe0": "an Office file such as .xls or .doc",
    rb"\x89PNG": "an image of the type .png",
    rb"\xff\xd8\xff": "an image of the type .jpg",
    rb"GIF8": "an image of the type .gif",
    rb"BM": "an image of the type .bmp",
    rb"II\*\0|MM\0\*": "an image of the type .tif",
    rb"RIFF....WEBP": "an image of the type .webp",
    rb"....ftyp(hei|mif)": "an image of the type .heic",
    rb"%PDF-": "a document of the type .pdf",
    rb"\{\\rtf": "a document of the type .rtf",
    rb"\x1f\x8b": "an archive of the type .gz",
    rb"7z\xbc\xaf": "an archive of the type .7z",
}


class NotText(InputError):
    """A file is not text, so no encoding would help."""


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
    """What such a file is, by its first bytes."""
    return next((kind for start, kind in _SIGNATURES.items() if re.match(start, data[:8192], re.DOTALL)), None)


def _check_is_text(data: bytes) -> None:
    start = data[:4096]
    if start.startswith(tuple(mark for mark, _ in _MARKS)):
        return
    is_utf16 = b"\0" in start[:2] and not _CONTROLS.search(start[1::2] if start[0] == 0 else start[::2])
    if is_utf16 or not (b"\0" in start or len(_CONTROLS.findall(start)) > 2 or start.startswith((b"%PDF-", b"{\\rtf"))):
        return
    if (kind := seeming_type(data)) is None:
        raise NotText("is not text, and of no kind that psynth knows")
    raise NotText(f"is not text: it seems to be {kind}")


def decode_code(data: bytes) -> str:
    """Decode a file, for formats that are ASCII outside their comments, where any reading of a legacy code page will
    do.
    """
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
