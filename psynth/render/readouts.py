"""A counter's readout: numbered cells, or a display's windows, in which a particle is a lamp."""

from collections.abc import Iterator

from psynth.model.windows import Window, windows_of
from psynth.model.workspace import Piece, Workspace
from psynth.render import palette
from psynth.render.shapes import Rect, Shape, Text

_FRAME = 0.3  # cells
_SMALLEST_LEGIBLE = 1 / 12  # of the board's longer side: a window's height


class Readout:
    """The drawing of a counter's readout.

    Where the windows are small beside the board, an enlarged copy stands over it, in a band `height` high.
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

    def background(self) -> Iterator[Shape]:
        for (x, y), number in self._numbers.items():
            yield from (Rect(x, y, 1, 1, palette.READOUT), Text(x + 0.5, y + 0.5, str(number), 0.55, palette.INK))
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
        """Those of the cells that it stands on."""
        for x, y in piece.cells if self._numbers else ():
            if (x, y) in self._numbers:
                yield Text(x + 0.5, y + 0.5, str(self._numbers[x, y]), 0.55, palette.ink_on(colour))

    def _twice(self, window: Window, rect: Rect) -> list[Shape]:
        zoom, before = self._zoom, self._windows[: self._windows.index(window)]
        x = self._left + zoom * (sum(each.width + 2 for each in before) + 1 + rect.x - window.x)
        y = self._top + zoom * (1 + rect.y - window.y)
        return [
            rect,
            *[Rect(x, y, zoom * rect.width, zoom * rect.height, rect.fill, zoom * rect.rounding)] * bool(zoom),
        ]
