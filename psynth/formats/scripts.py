"""Moves that are kept in a file, as TumbleTiles keeps its scripts."""

import os
import re
from collections.abc import Callable

from psynth.formats import fields
from psynth.formats.files import decode_code, read_bytes
from psynth.model.errors import InputError, located

MAX_SCRIPT_BYTES = 20_000_000


def moves_or_script(text: str, note: Callable[[str], None]) -> str:
    """The moves that the text spells, or else those in the file that it names. There # starts a comment."""
    try:
        moves = fields.script(text, "--moves")
    except InputError as error:
        if not os.path.exists(text):
            raise InputError(f"{error}; nor is there a file of that name") if "." in text else error from None
        with located(text):
            return fields.parse_script(re.sub("#.*", "", decode_code(read_bytes(text, MAX_SCRIPT_BYTES))))
    if os.path.isfile(text):
        note(f"--moves {text} is taken as moves; for the file of that name, write ./{text}")
    return moves
