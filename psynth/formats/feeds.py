"""The values for a gate's inputs, as a command line gives them."""

import re

from psynth.formats import fields
from psynth.model.errors import InputError

_NO_INPUTS = "-"


def parse_bits(text: str, flag: str) -> dict[str, int]:
    """One row, as in `A=1,B=0`."""
    items = re.sub(r"\s*=\s*", "=", text).replace(",", " ").split()
    if odd := [item for item in items if not re.fullmatch(r".+=[01]", item)]:
        raise InputError(f"{flag}: write {fields.shown(odd[0])} as NAME=0 or NAME=1")
    return {item[:-2]: int(item[-1]) for item in items}


def parse_rows(text: str) -> list[dict[str, int]]:
    """Rows with spaces between them, as in `A=1,B=0 A=0,B=0`; or with semicolons. A dash is a row with no inputs."""
    joined = re.sub(r"\s*([=,])\s*", r"\1", text)
    words = [word.strip() for word in joined.split(";" if ";" in joined else None) if word.strip()]
    if not words:
        raise InputError('--sequence is empty; write rows as in "A=1,B=0 A=0,B=0"')
    rows = [{} if word == _NO_INPUTS else parse_bits(word, "--sequence") for word in words]
    if twice := [word for word, row in zip(words, rows) if len(row) < len(re.findall(r"=[01](?![^,\s])", word))]:
        raise InputError(f"--sequence: {fields.shown(twice[0])} gives an input twice; put a space between two rows")
    return rows
