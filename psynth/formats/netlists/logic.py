"""What the readers of circuits take and return."""

from pathlib import Path
from typing import NamedTuple

from psynth.formats.files import decode_code, read_bytes
from psynth.model.netlist import Netlist

MAX_SOURCE_BYTES = 5_000_000


class Logic(NamedTuple):
    """A circuit, and remarks for the user.

    `free` has the netlist's inputs, and tells for each output where the file does not care about it. With
    `free_rows_occur` false, a row in which all are free is one that never occurs.
    """

    name: str
    netlist: Netlist
    notes: tuple[str, ...] = ()
    free: Netlist | None = None
    free_rows_occur: bool = False


def read_source(path: Path) -> str:
    return decode_code(read_bytes(path, MAX_SOURCE_BYTES))
