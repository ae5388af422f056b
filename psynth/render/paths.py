"""The paths of a run: an arrow for each slide, the moves' numbers, and rings where it goes wrong."""

from collections.abc import Container, Iterable, Iterator, Sequence
from math import dist, sqrt

from psynth.model.geometry import STEPS, Cell
from psynth.model.workspace import Piece, Workspace
from psynth.render import palette
from psynth.render.shapes import Arrow, Disc, Point, Shape, Text
from psynth.sim.trace import Trace

_MOST_NUMBERED = 200  # arrows; more numbers would only hide them
_PLACES = (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.42, 0.58, 0.28, 0.72)  # along an arrow, for its number: the best first


def unit_of(workspace: Workspace) -> float:
    """The size of lettering, in cells. It grows with a large board."""
    return max(1.0, max(workspace.box) / 45)


def trace_colours(workspace: Workspace, trace: Trace) -> list[str]:
    """Each piece's, as it first appears. A robot that never comes is last, and needs none."""
    firsts = (next(filter(None, (frame[i] for frame in trace.frames)), None) for i in range(len(trace.frames[0])))
    return palette.piece_colours(workspace, list(filter(None, firsts)))


def arrows(
    workspace: Workspace, trace: Trace, steps: Iterable[int], colours: Sequence[str], only: Container[int] | None = None
) -> dict[Arrow, list[int]]:
    """The slides of these moves, each with the moves that make it.

    Each keeps to its right, so that going and returning do not overlap. None reaches past the box, where names stand.
    """
    found: dict[Arrow, list[int]] = {}
    (width, height), line = workspace.box, 0.11 * sqrt(unit_of(workspace))

    def middle(piece: Piece, dx: int, dy: int) -> Point:
        x, y = piece.x + piece.size.width / 2 + 0.15 * dy, piece.y + piece.size.height / 2 - 0.15 * dx
        return min(max(x, 0), width), min(max(y, 0), height)

    for step in steps:
        way = STEPS[trace.moves[step]]
        for index, start, end in trace.slides_in(workspace, step):
            if start != end and (only is None or index in only):
                found.setdefault(Arrow(middle(start, *way), middle(end, *way), colours[index], line), []).append(step)
    return found


def numbers(slides: dict[Arrow, list[int]], trace: Trace, before: int = 0) -> Iterator[Shape]:
    """A tag on each arrow, as far from the others as it can be, with its move's number less `before`."""
    taken: list[Point] = []
    wanted = [(arrow, step) for arrow, steps in slides.items() for step in steps]
    wanted.sort(key=lambda each: dist(each[0].start, each[0].end))  # the short ones have the least choice
    for ((x0, y0), (x1, y1), colour, line), step in wanted if len(wanted) <= _MOST_NUMBERED else ():
        radius, text = 2.2 * line, str((trace.numbers[step] if trace.numbers else step + 1) - before)
        places = [(x0 + part * (x1 - x0), y0 + part * (y1 - y0)) for part in _PLACES]
        taken.append(place := max(places, key=lambda at: min([2.2 * radius, *(dist(at, other) for other in taken)])))
        yield Disc(*place, radius, palette.PAPER, colour)
        yield Text(*place, text, radius * (1.5 if len(text) < 2 else 2.4 / len(text)), palette.INK)


def fault_rings(workspace: Workspace, cells: Iterable[Cell]) -> list[Shape]:
    return [Disc(x + 0.5, y + 0.5, 0.48 * sqrt(unit_of(workspace)), None, palette.FAULT) for x, y in cells]


def last_entry(trace: Trace) -> int:
    """The move of a gadget's run on which the robot last comes in."""
    robots = [frame[-1] for frame in trace.frames[:-1]]
    left_at = [None, *(end[-1] for end in trace.ends)]
    return max((step for step, robot in enumerate(robots) if robot and robot != left_at[step]), default=0)
