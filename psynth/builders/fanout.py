"""A fan-out with any number of copies, from one slider.

The supply particles line up in one shaft on `l`. When A is true its particle props the slider over that
shaft, so on `u` they stay in the rows below it; otherwise they rise to the rows above. Every row has its
own exit.
"""

from psynth.builders.canvas import carved
from psynth.formats import fields
from psynth.formats.specs import parse_spec
from psynth.model.geometry import Box, Cell
from psynth.model.specs import HOME, SUPPLY, negated
from psynth.model.workspace import SLIDER, Piece, Workspace

MAX_COPIES = 256
_SHAFT = 3


def fanout(copies: int) -> Workspace:
    """A (4n+7) x (2n+3) gate with the outputs A1 to An. It has not been verified yet."""
    n = fields.integer(copies, "--copies", 2, MAX_COPIES)
    box = Box(4 * n + 7, 2 * n + 3)
    top = box.height - 1
    inputs, outputs = {}, {}
    channels: list[tuple[Cell, Cell]] = [((_SHAFT, 1), (_SHAFT, 2 * n - 1)), ((1, n), (2 * n + 5, n))]

    def enter(port: str, x: int, y: int) -> None:
        inputs[port] = x
        channels.append(((x, top), (x, y)))

    def leave(port: str, start: int, x: int, y: int) -> None:
        outputs[port] = x
        channels.extend([((start, y), (x, y)), ((x, y), (x, 0))])

    for row in range(1, n + 1):
        enter("A" if row == n else f"{SUPPLY}{row}", 2 * row + 2, row)
        leave(f"A{row}", _SHAFT, 2 * row + 3, row)
    for copy in range(1, n):
        leave(negated(f"A{copy}"), _SHAFT, 2 * n + 5 + 2 * copy, n + copy)
    enter(negated("A"), 4 * n + 4, 2 * n)
    channels.append(((4 * n + 3, 2 * n), (4 * n + 3, 2 * n + 1)))
    leave(negated(f"A{n}"), 4 * n + 3, 4 * n + 5, 2 * n + 1)

    copied = {f"A{i + 1}": "A" for i in range(n)}
    spec = parse_spec({"name": f"fanout{n}", "inputs": ["A"], "sliders": 1, "outputs": copied})
    states = {HOME: (Piece(2 * n + 4, n, SLIDER),)}
    return Workspace(box, carved(box, channels), spec.clock, 1, inputs, outputs, states, spec=spec.document)
