"""What pictures of a gadget add: its runs, and marks where each state has its residents."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import cos, pi, sin

from psynth.model.scripts import ROBOT, script_of
from psynth.model.workspace import Piece, Workspace
from psynth.render import palette
from psynth.render.shapes import Disc, Shape
from psynth.sim.scripts import Replay
from psynth.sim.trace import Frame, Trace

StatePictures = Mapping[str, Sequence[Sequence[Piece]]]


def script_trace(workspace: Workspace, script: str, title: str) -> Trace:
    """The robot is told by its colour, and has no label."""

    def coloured(frames: Sequence[Frame]) -> list[Frame]:
        return [[replace(p, label=palette.ROBOT) if p and p.label == ROBOT else p for p in frame] for frame in frames]

    trace = Replay(workspace).run(script_of(script), is_recorded=True).trace(title)
    return replace(trace, frames=coloured(trace.frames), ends=coloured(trace.ends))


def state_marks(pictures: StatePictures, colours: Mapping[str, str]) -> list[Shape]:
    """A dot in each cell where a state has a resident. Where several states do, their dots stand round its middle."""
    users: dict[tuple[int, int], dict[str, None]] = {}
    for state, found in pictures.items() if len(pictures) > 1 else ():
        for cell in (cell for picture in found for piece in picture for cell in piece.cells):
            users.setdefault(cell, {})[state] = None
    marks: list[Shape] = []
    for (x, y), states in users.items():
        aside, radius = (0.0, 0.24) if len(states) == 1 else (0.25, 0.16)
        for number, state in enumerate(states):
            angle, colour = 2 * pi * number / len(states), colours[state]
            marks.append(Disc(x + 0.5 + aside * cos(angle), y + 0.5 + aside * sin(angle), radius, colour, colour))
    return marks
