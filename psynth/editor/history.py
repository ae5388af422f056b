"""Undo and redo."""

from psynth.editor.drawing import Drawing

MOST_CHARACTERS = 100_000_000  # of all the drawings that are kept, as text


class History:
    """`revision` counts every change of the present drawing, so that a page can tell whether it is behind."""

    def __init__(self, drawing: Drawing) -> None:
        self.drawing, self.revision = drawing, 0
        self._past: list[str] = []
        self._future: list[str] = []

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def push(self, drawing: Drawing) -> None:
        if drawing.text == self.drawing.text:
            return
        Drawing.of_text(drawing.text)  # one that would not load again must never replace one that does
        self._past.append(self.drawing.text)
        self._future.clear()
        while len(self._past) > 1 and sum(map(len, self._past)) > MOST_CHARACTERS:
            del self._past[0]
        self._show(drawing)

    def undo(self) -> None:
        self._travel(self._past, self._future)

    def redo(self) -> None:
        self._travel(self._future, self._past)

    def _travel(self, source: list[str], behind: list[str]) -> None:
        if source:
            behind.append(self.drawing.text)
            self._show(Drawing.of_text(source.pop()))

    def _show(self, drawing: Drawing) -> None:
        self.drawing, self.revision = drawing, self.revision + 1
