"""Pictures as plain shapes, measured in cells with y upward. Each file format has a writer for these."""

from dataclasses import dataclass
from math import hypot
from typing import NamedTuple

Point = tuple[float, float]

GLYPH_WIDTH = 0.64  # of the lettering's size, about


class Rect(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str
    rounding: float = 0


class Disc(NamedTuple):
    """A circle. Without a fill, it is a dashed ring."""

    x: float
    y: float
    radius: float
    fill: str | None
    stroke: str


class Arrow(NamedTuple):
    start: Point
    end: Point
    colour: str
    width: float

    def parts(self) -> tuple[Point, list[Point]]:
        """Where the shaft ends, and the head's corners."""
        (x0, y0), (x, y) = self.start, self.end
        dx, dy = (3 * self.width * (each / (hypot(x - x0, y - y0) or 1)) for each in (x - x0, y - y0))
        return (x - dx, y - dy), [(x, y), (x - dx - dy / 2, y - dy + dx / 2), (x - dx + dy / 2, y - dy - dx / 2)]


class Text(NamedTuple):
    """One line, centred in height. `anchor` is start, middle or end; `upright` text reads upward."""

    x: float
    y: float
    text: str
    size: float
    colour: str
    anchor: str = "middle"
    barred: bool = False
    upright: bool = False

    @property
    def length(self) -> float:
        return len(self.text) * GLYPH_WIDTH * self.size


Shape = Rect | Disc | Arrow | Text


class Panel(NamedTuple):
    """Shapes, drawn in order, with their origin at this point of the figure."""

    x: float
    y: float
    shapes: list[Shape]


@dataclass(frozen=True)
class Figure:
    width: float
    height: float
    panels: list[Panel]

    def beside(self, other: "Figure") -> "Figure":
        """This figure with the other on its right, and their middles level."""
        height = max(self.height, other.height)
        panels = [
            Panel(x + left, y + (height - figure.height) / 2, shapes)
            for figure, left in ((self, 0.0), (other, self.width))
            for x, y, shapes in figure.panels
        ]
        return Figure(self.width + other.width, height, panels)

    def scale(self, preferred: float, longest_side: float) -> float:
        """Units for each cell: the preferred number, unless the figure would be too large."""
        return min(preferred, longest_side / max(self.width, self.height))
