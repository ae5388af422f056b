"""A counter's readout: numbered cells, or a display's windows, in which a particle is a lamp."""

from collections.abc import Iterator

from psynth.model.windows import Window, windows_of
from psynth.model.workspace import Piece, Workspace
from psynth.render import palette
from psynth.render.shapes import Disc, Rect, Shape, Text

_FRAME = 0.3  # cells
_MOST_TILES, _PITCH = 24, 1.35  # the pitch is in tiles
_SMALLEST_LEGIBLE = 1 / 12  # of the board's longer side: a window's height


class Readout:
    """The drawing of a counter's readout.

    Where the windows are small beside the board, an enlarged copy stands over it, in a band `height` high. For
    numbered cells that band has a tile for each, with its bit.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._windows = windows = windows_of(workspace)
        self._numbers = {} if windows else {cell: number for number, cell in enumerate(workspace.readout)}
        (width, self._top), self._zoom, self.height = workspace.box, 0.0, 0.0
        if windows:
            across = sum(window.width + 2 for window in windows)
            zoom = min(_SMALLEST_LEGIBLE * max(workspace.box) / windows[0].height, width / across)
            self._zoom = zoom if zoom > 1.2 else 0.0
            self.height = self._zoom * (windows[0].height + 2)
            self._left = (width - self._zoom * across) / 2
        elif 0 < len(self._numbers) <= _MOST_TILES:
            self._zoom = min(max(1.0, max(workspace.box) / 20), width / (_PITCH * len(self._numbers)))
            self.height, self._left = (
                1.6 * self._zoom,
                (width - self._zoom * (_PITCH * (len(self._numbers) - 1) + 1)) / 2,
            )

    def background(self) -> Iterator[Shape]:
        for (x, y), number in self._numbers.items():
            yield from (Rect(x, y, 1, 1, palette.READOUT), Text(x + 0.5, y + 0.5, str(number), 0.55, palette.INK))
            yield from self._tile(number, 0)
        for window in self._windows:
            x, y, width, height = window
            yield from self._twice(
                window, Rect(x - _FRAME, y - _FRAME, width + 2 * _FRAME, height + 2 * _FRAME, palette.DARK)
            )

    def lamp(self, piece: Piece, x: float, y: float) -> list[Shape]:
        """How a piece at this place looks, if that is in a window."""
        size = piece.size
        for window in self._windows:
            if window.holds(x + size.width / 2, y + size.height / 2):
                colour, margin = (palette.LIT, 0.03) if piece.is_particle else (palette.UNLIT, 0.08)
                return self._twice(
                    window,
                    Rect(x + margin, y + margin, size.width - 2 * margin, size.height - 2 * margin, colour, 0.15),
                )
        return []

    def numbers_on(self, piece: Piece, colour: str) -> Iterator[Shape]:
        """Those of the cells that it stands on. Only a particle makes a cell's bit 1, and then it is lit."""
        for x, y in piece.cells if self._numbers else ():
            if (x, y) in self._numbers:
                if piece.is_particle:
                    colour = palette.LIT
                    yield from (Disc(x + 0.5, y + 0.5, 0.4, colour, palette.INK), *self._tile(self._numbers[x, y], 1))
                yield Text(x + 0.5, y + 0.5, str(self._numbers[x, y]), 0.55, palette.ink_on(colour))

    def _tile(self, number: int, bit: int) -> Iterator[Shape]:
        if zoom := self._zoom:
            x, y = self._left + _PITCH * zoom * number, self._top + 0.25 * zoom
            yield Rect(x, y, zoom, zoom, palette.LIT if bit else palette.DARK, 0.12 * zoom)
            yield Text(x + zoom / 2, y + zoom / 2, str(bit), 0.75 * zoom, palette.INK if bit else palette.PAPER)
            yield from [Text(x + zoom / 2, y + 1.25 * zoom, f"cell {number}", 0.34 * zoom, palette.INK)] * (not bit)

    def _twice(self, window: Window, rect: Rect) -> list[Shape]:
        zoom, before = self._zoom, self._windows[: self._windows.index(window)]
        x = self._left + zoom * (sum(each.width + 2 for each in before) + 1 + rect.x - window.x)
        y = self._top + zoom * (1 + rect.y - window.y)
        return [
            rect,
            *[Rect(x, y, zoom * rect.width, zoom * rect.height, rect.fill, zoom * rect.rounding)] * bool(zoom),
        ]
