"""The files for a printer and for a laser."""

import io
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import ezdxf
import manifold3d
import trimesh
from shapely import affinity
from trimesh.exchange.stl import export_stl

from psynth.kits import parts, tiles
from psynth.kits.parts import Part, Sheet
from psynth.kits.regions import Region, parts_of
from psynth.kits.shapes import Layer
from psynth.kits.sizes import Sizes
from psynth.model.specs import shape_name
from psynth.model.workspace import PARTICLE, Shape, Workspace
from psynth.render.fabricate import rings_of

ENGRAVING = 0.4  # mm deep
_NO_BED = (1e6, 1e6)
_GRAIN = 1e-3  # mm. Finer detail would not survive an STL's single precision


class Made(NamedTuple):
    """A file, and a line for the bill of materials."""

    path: str
    content: str | bytes
    what: str


class Making(NamedTuple):
    files: list[Made]
    size: tuple[float, float]  # of the whole plate
    tiles: int
    holes: int


def files_for(
    workspace: Workspace,
    layers: Sequence[Layer],
    sizes: Sizes,
    counts: Mapping[Shape, int],
    kerf: float,
    bed: tuple[float, float] | None,
) -> Making:
    plate, lid = parts.plate_and_lid(workspace, layers, sizes)
    outline, room = plate.sheets[0].region, (bed[0] - kerf, bed[1] - kerf) if bed else _NO_BED
    files, pieces, walls = list[Made](), tiles.tiles_for(outline, room, sizes.pitch), plate.sheets[-1].region
    holes = [hole for tile in pieces for hole in parts.locating_holes(walls & tile.straight, workspace, sizes.pitch)]
    plate, lid = parts.pierced(plate, holes), parts.pierced(lid, holes)
    for tile in pieces:
        for part in (tiles.cut(plate, tile), tiles.cut(lid, tile)):
            files.append(Made(f"print/{part.name}.stl", _stl(part), _measures(part.sheets[0].region)))
            files += (
                Made(
                    f"cut/{sheet.name}{tile.name}.dxf",
                    _dxf(sheet, kerf),
                    f"{_measures(sheet.region)}, from {sheet.thickness:g} mm",
                )
                for sheet in part.sheets
                if not sheet.region.is_empty
            )
    files += _piece_files(counts, layers, sizes, kerf, room)
    left, bottom, right, top = outline.bounds
    return Making(sorted(files), (round(right - left, 1), round(top - bottom, 1)), len(pieces), len(holes))


def _piece_files(
    counts: Mapping[Shape, int], layers: Sequence[Layer], sizes: Sizes, kerf: float, bed: tuple[float, float]
) -> Iterator[Made]:
    sets = list(parts.piece_sets(counts, layers, sizes, bed))
    for number, (shape, count, bodies, pegs) in enumerate(sets, 1):
        name, what = f"pieces-{number}", f"{count} × {'particle' if shape == PARTICLE else shape_name(shape)}"
        # They are printed on their backs.
        over = [affinity.scale(each, 1, -1, origin=(0, 0)) for each in (bodies, pegs)]
        yield Made(
            f"print/{name}.stl",
            _stl(Part(name, [Sheet("body", parts.BODY, over[0]), Sheet("pegs", parts.PEG, over[1])])),
            what,
        )
        yield Made(
            f"cut/{name}.dxf", _dxf(Sheet(name, parts.BODY, bodies - pegs), kerf), f"{what}, from {parts.BODY:g} mm"
        )


def _measures(region: Region) -> str:
    left, bottom, right, top = region.bounds
    return f"{right - left:.0f} × {top - bottom:.0f} mm"


def _prism(region: Region, bottom: float, height: float) -> manifold3d.Manifold:
    rings = [ring for polygon in parts_of(region) for ring in rings_of(polygon)]
    return manifold3d.CrossSection(rings).simplify(_GRAIN).extrude(height).translate((0, 0, bottom))


def _stl(part: Part) -> bytes:
    solid, height = manifold3d.Manifold(), 0.0
    for sheet in part.sheets:
        engraved = _prism(sheet.engraving & sheet.region.buffer(-ENGRAVING), height + sheet.thickness - ENGRAVING, 1)
        solid += _prism(sheet.region, height, sheet.thickness) - engraved
        height += sheet.thickness
    mesh = solid.simplify(_GRAIN).to_mesh()
    return export_stl(trimesh.Trimesh(mesh.vert_properties[:, :3], mesh.tri_verts, process=False))


def _dxf(sheet: Sheet, kerf: float) -> str:
    """Closed outlines. The beam's middle follows those on CUT, which stand half a kerf outside the part."""
    drawing = ezdxf.new(units=ezdxf.units.MM)
    layers = {
        "CUT": (1, sheet.region.buffer(kerf / 2) if kerf else sheet.region),
        "ENGRAVE": (5, sheet.engraving),
        "SCORE": (3, sheet.guide),
    }
    for layer, (colour, region) in layers.items():
        drawing.layers.add(layer, color=colour)
        for ring in (ring for polygon in parts_of(region.simplify(_GRAIN)) for ring in rings_of(polygon)):
            drawing.modelspace().add_lwpolyline(ring, close=True, dxfattribs={"layer": layer})
    drawing.write(text := io.StringIO())
    return text.getvalue()
