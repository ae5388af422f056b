"""Parts to make: a plate with walls as STL, and the walls' outlines as DXF."""

import io
import math
from dataclasses import dataclass
from typing import Any

from psynth.model.errors import InputError, import_extra
from psynth.model.workspace import Workspace
from psynth.render.scene import merged_blocks

MAX_FABRICATED_AREA = 250_000
# Walls that meet only at a corner would share an edge, which no slicer takes as a solid.
_LEAST_CLEARANCE_MM = 0.02


@dataclass(frozen=True)
class Dimensions:
    """The sizes of a plate, in millimetres.

    A channel is `clearance` wider than a cell, so a piece of the cell's size slides in it.
    """

    cell: float = 10.0
    wall: float = 8.0
    base: float = 2.0
    clearance: float = 0.4

    def check(self) -> None:
        for flag, value in (("--cell", self.cell), ("--wall", self.wall), ("--base", self.base)):
            if not (math.isfinite(value) and 0.1 <= value <= 1000):
                raise InputError(f"{flag} is {value}; the limits are 0.1 to 1000 mm")
        if not 0 <= self.clearance < self.cell / 2:
            raise InputError(f"--clearance is {self.clearance}; it must be from 0 to less than half a cell")


def _outlines(workspace: Workspace, size: Dimensions) -> tuple[Any, list[Any]]:
    """The plate, and the walls as polygons. Where the board's edge serves as its wall, a rim is added."""
    size.check()
    if workspace.area > MAX_FABRICATED_AREA:
        raise InputError(f"{workspace.box} is past the limit of {MAX_FABRICATED_AREA:,} cells for parts")
    shapely = import_extra("shapely", "fabricate")
    width, height = workspace.box
    free = set(workspace.box.cells()) - workspace.obstacles
    rim = int(not free.isdisjoint(set(workspace.box.ring()) - workspace.open_cells))
    free |= {cell for opening in workspace.openings if free.issuperset(opening.cells()) for cell in opening.outside()}

    def block(x: int, y: int, w: int, h: int) -> Any:
        return shapely.box(*((value + rim) * size.cell for value in (x, y, x + w, y + h)))

    plate = block(-rim, -rim, width + 2 * rim, height + 2 * rim)
    channels = shapely.union_all([block(*rectangle) for rectangle in merged_blocks(free)])
    widened = channels.buffer(max(size.clearance, _LEAST_CLEARANCE_MM) / 2, join_style="mitre")
    walls = shapely.get_parts(plate.difference(widened).simplify(0))
    return plate, [wall for wall in walls if not wall.is_empty]


def rings_of(polygon: Any) -> list[list[tuple[float, float]]]:
    """The outline anticlockwise, then the holes clockwise."""
    rings = (polygon.exterior, *polygon.interiors)
    return [list(ring.coords)[:-1][:: 1 if ring.is_ccw == (i == 0) else -1] for i, ring in enumerate(rings)]


def stl(workspace: Workspace, size: Dimensions) -> bytes:
    plate, walls = _outlines(workspace, size)
    manifold, trimesh = import_extra("manifold3d", "fabricate"), import_extra("trimesh", "fabricate")

    def prism(polygons: list[Any], height: float) -> Any:
        rings = [ring for polygon in polygons for ring in rings_of(polygon)]
        return manifold.CrossSection(rings).extrude(height)

    mesh = (prism([plate], size.base) + prism(walls, size.base + size.wall)).to_mesh()
    return trimesh.Trimesh(mesh.vert_properties[:, :3], mesh.tri_verts).export(file_type="stl")


def dxf(workspace: Workspace, size: Dimensions) -> str:
    """Closed outlines on two layers: WALLS, to cut from one sheet, and PLATE, to glue them on."""
    plate, walls = _outlines(workspace, size)
    ezdxf = import_extra("ezdxf", "fabricate")
    drawing = ezdxf.new(units=ezdxf.units.MM)
    for layer, colour, polygons in (("PLATE", 5, [plate]), ("WALLS", 1, walls)):
        drawing.layers.add(layer, color=colour)
        for ring in (ring for polygon in polygons for ring in rings_of(polygon)):
            drawing.modelspace().add_lwpolyline(ring, close=True, dxfattribs={"layer": layer})
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue()
