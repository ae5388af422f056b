"""The cells that circuits are made of. psynth synthesized those in cells/, each from the spec beside it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from psynth.builders.fanout import fanout
from psynth.formats.boards.workspace_json import from_document
from psynth.formats.files import parse_json
from psynth.model.geometry import Box, Cell
from psynth.model.workspace import Piece, Workspace

FOLDER = Path(__file__).parent / "cells"
DELAY = "delay"


@dataclass(frozen=True, eq=False)
class Part:
    """A one-cycle gate, with y counted *down* from its top row, as the compiler counts it."""

    size: Box
    inputs: Mapping[str, int]
    outputs: Mapping[str, int]
    obstacles: tuple[Cell, ...]
    channels: tuple[Cell, ...]
    sliders: tuple[Piece, ...] = ()

    @staticmethod
    def of(gate: Workspace) -> "Part":
        top = gate.box.height - 1
        obstacles = sorted((x, top - y) for x, y in gate.obstacles)
        channels = [(x, top - y) for x, y in gate.box.cells() if (x, y) not in gate.obstacles]
        sliders = tuple(piece.at(piece.x, top - piece.y) for piece in gate.residents)
        return Part(gate.box, gate.inputs, gate.outputs, tuple(obstacles), tuple(channels), sliders)


# The smallest turn of d, l, u, r: it holds one rail back for a cycle, and moves it one column right.
_DELAY = Part(
    Box(5, 4),
    {"A": 2},
    {"Y": 3},
    obstacles=((2, 3), (0, 2), (1, 0), (4, 1)),
    channels=((2, 0), (2, 1), (2, 2), (1, 2), (1, 1), (3, 1), (3, 2), (3, 3)),
)


@cache
def variants(kind: str) -> tuple[Part, ...]:
    """The parts that do one job, with their ports in different orders. Wide fan-outs come from the closed form."""
    if kind == DELAY:
        return (_DELAY,)
    files = sorted(path for path in FOLDER.glob("*.json") if path.name.split(".")[0] == kind)
    gates = [from_document(parse_json(path.read_text())) for path in files]
    return tuple(map(Part.of, gates or [fanout(int(kind.removeprefix("fanout")))]))
