"""A kit's shapes as seen from above. The trial, the files to make and `kit.json` all come from these."""

from collections.abc import Iterable, Mapping, Set
from itertools import pairwise, product
from typing import Any, NamedTuple

from psynth.kits.sizes import Sizes
from psynth.model.geometry import Cell
from psynth.model.specs import shape_name
from psynth.model.workspace import Shape, Workspace
from psynth.render.scene import merged_blocks

_LEAST_CORE = 0.02  # mm: a disc is a square of this side, grown, since a convex polygon needs some area


class Rounded(NamedTuple):
    """A rectangle that is grown by a radius."""

    left: float
    bottom: float
    right: float
    top: float
    radius: float

    @property
    def points(self) -> list[tuple[float, float]]:
        return [(self.left, self.bottom), (self.right, self.bottom), (self.right, self.top), (self.left, self.top)]


class Layer(NamedTuple):
    """Shapes that collide with each other.

    The origin is the middle of cell (0, 0); and for a piece, that of the bottom-left cell of its bounding box.
    """

    name: str
    fixed: list[Rounded]
    pieces: Mapping[Shape, list[Rounded]]


def has_rim(workspace: Workspace) -> bool:
    """Whether the box's edge anywhere serves as a wall, so that a rim of cells is needed outside it."""
    return not set(workspace.box.ring()) <= workspace.obstacles | workspace.open_cells


def walls_of(workspace: Workspace) -> set[Cell]:
    width, height = workspace.box
    if not has_rim(workspace):
        return set(workspace.obstacles)
    rim = {(x, y) for x in range(-1, width + 1) for y in range(-1, height + 1) if not workspace.box.holds((x, y))}
    return (rim - {cell for opening in workspace.openings for cell in opening.outside()}) | workspace.obstacles


def free_cells(workspace: Workspace) -> set[Cell]:
    walls = walls_of(workspace)
    xs, ys = zip(*walls, (0, 0), (workspace.box.width - 1, workspace.box.height - 1))
    return set(product(range(min(xs), max(xs) + 1), range(min(ys), max(ys) + 1))) - walls


def needed_blocks(workspace: Workspace) -> set[Cell]:
    """The walls that a piece could touch."""
    beside = {(x + dx, y + dy) for x, y in free_cells(workspace) for dx, dy in product((-1, 0, 1), repeat=2)}
    return walls_of(workspace) & beside


def layers_of(workspace: Workspace, shapes: Iterable[Shape], sizes: Sizes) -> tuple[Layer, Layer]:
    """The layer of the blocks, and that of the pegs, for pieces of these shapes."""
    walls, free, pitch, shapes = walls_of(workspace), free_cells(workspace), sizes.pitch, list(shapes)
    slots = sorted({-sizes.spread, sizes.spread})  # from the middle of a cell
    spans = list(pairwise([slots[-1] - pitch, *slots, slots[0] + pitch]))  # of the lands, between two slots' middles
    around = {
        (x * pitch + left, y * pitch + bottom, x * pitch + right, y * pitch + top)
        for x, y in free
        for (left, right), (bottom, top) in product(spans, repeat=2)
    }
    lands = sorted({_inset(*each, sizes.slot / 2, sizes.mouth) for each in around})
    if sizes.is_modular:
        blocks = [_square(x, y, sizes.block, sizes.block_rounding, pitch) for x, y in sorted(needed_blocks(workspace))]
    else:
        blocks = _joined(walls, sizes.block, sizes.block_rounding, pitch)
        lands += _joined(walls, pitch, 0, pitch)
    bodies = {shape: _joined(set(shape), sizes.piece, sizes.piece_rounding, pitch) for shape in shapes}
    places = [(dx / pitch, dy / pitch) for dx, dy in product(slots, repeat=2)]
    pegs = {
        shape: [_square(x + dx, y + dy, sizes.peg, sizes.peg / 2, pitch) for x, y in shape for dx, dy in places]
        for shape in shapes
    }
    return Layer("blocks", blocks, bodies), Layer("pegs", lands, pegs)


def _square(x: float, y: float, side: float, rounding: float, pitch: float, across: int = 1, up: int = 1) -> Rounded:
    """A rounded square in a cell; or, stretched, in so many cells across and up from it."""
    cells = ((x - 0.5) * pitch, (y - 0.5) * pitch, (x + across - 0.5) * pitch, (y + up - 0.5) * pitch)
    return _inset(*cells, (pitch - side) / 2, rounding)


def _inset(left: float, bottom: float, right: float, top: float, margin: float, rounding: float) -> Rounded:
    """A rectangle less a margin, with its corners rounded as far as its size allows."""
    radius = min(rounding, (min(right - left, top - bottom) - _LEAST_CORE) / 2 - margin)
    depth = margin + radius
    return Rounded(
        *(round(each, 4) + 0.0 for each in (left + depth, bottom + depth, right - depth, top - depth, radius))
    )


def _joined(cells: Set[Cell], side: float, rounding: float, pitch: float) -> list[Rounded]:
    """A square in each cell, with no gap between neighbours."""
    upright = merged_blocks(cells)
    level = [(x, y, across, up) for y, x, up, across in merged_blocks((y, x) for x, y in cells)]
    rectangles = list(dict.fromkeys([*upright, *level]))
    closed = {(x + i, y + j) for x, y, across, up in rectangles for i in range(across - 1) for j in range(up - 1)}
    meeting = {(x, y) for x, y in cells if {(x + 1, y), (x, y + 1), (x + 1, y + 1)} <= cells}
    rectangles += [(x, y, 2, 2) for x, y in sorted(meeting - closed)]
    return [_square(x, y, side, rounding, pitch, across, up) for x, y, across, up in rectangles]


def kit_document(layers: Iterable[Layer], sizes: Sizes) -> dict[str, Any]:
    """The keys of `kit.json` from which a trial can be repeated."""

    def listed(shapes: Iterable[Rounded]) -> list[dict[str, Any]]:
        return [
            {"points": list(map(list, each.points))} | ({"radius": each.radius} if each.radius else {})
            for each in shapes
        ]

    documents = [
        {
            "name": name,
            "fixed": listed(fixed),
            "pieces": {shape_name(key): listed(each) for key, each in pieces.items()},
        }
        for name, fixed, pieces in layers
    ]
    return {"pitch": sizes.pitch, "tilt": sizes.tilt, "hold": sizes.hold, "layers": documents}
