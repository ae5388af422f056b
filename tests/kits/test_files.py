"""A kit's folder: its shapes read back from the files, and the files put through a slicer and a compiler."""

import json
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from pathlib import Path

import ezdxf
import manifold3d
import pytest
import shapely
import trimesh
from helpers import RECORDS, board, psynth, record, refusal, report, toggled
from PIL import Image
from shapely import affinity

from psynth import kit, save_workspace
from psynth.kits.folders import write_kit
from psynth.kits.making import files_for
from psynth.kits.shapes import layers_of
from psynth.kits.sizes import OWN

KERF = 0.2
ARDUINO = Path("/usr/share/arduino/hardware/arduino/avr")


@pytest.fixture(scope="module")
def latch(tmp_path_factory):
    """A gate with a slider, and with walls that stand loose."""
    result = kit(record("latch"), folder := tmp_path_factory.mktemp("kits") / "latch", trials=20, kerf=KERF)
    assert result.status == "ok"
    return folder


def region(shapes):
    return shapely.union_all([shapely.Polygon(each["points"]).buffer(each.get("radius", 0)) for each in shapes])


def layers(folder):
    return {layer["name"]: layer for layer in json.loads((folder / "kit.json").read_text())["layers"]}


def filled(rings):
    """By the even-odd rule."""
    whole = shapely.Polygon()
    for ring in rings:
        whole = whole.symmetric_difference(shapely.make_valid(shapely.Polygon(ring)))
    return whole


def section(path, height):
    lines = trimesh.intersections.mesh_plane(trimesh.load(path), (0, 0, 1), (0, 0, height))[:, :, :2].round(3)
    return shapely.build_area(shapely.union_all(shapely.linestrings(lines)))


def outlines(path, layer="CUT"):
    return filled(
        line.get_points("xy") for line in ezdxf.readfile(path).modelspace().query(f'LWPOLYLINE[layer=="{layer}"]')
    )


def assert_alike(found, wanted):
    """Nowhere more than a twentieth of a millimetre apart."""
    assert wanted.area > 20 and found.symmetric_difference(wanted).buffer(-0.025).is_empty


def without_pins(shape):
    return shapely.union_all(
        [
            shapely.Polygon(part.exterior, [r for r in part.interiors if not 6 < shapely.Polygon(r).area < 8])
            for part in shapely.get_parts(shape)
        ]
    )


def test_the_plates_shapes_are_those_of_the_trial(latch):
    width, height = record("latch").box
    inside = shapely.box(0, 0, 20 * (width - 1), 20 * (height - 1))  # to the middles of the ring's cells
    for layer, sheet, level in (("blocks", "walls", 15), ("pegs", "floor", 10.5)):
        wanted = region(layers(latch)[layer]["fixed"]) & inside
        assert_alike(without_pins(section(latch / "print/plate.stl", level)) & inside, wanted)
        assert_alike(without_pins(outlines(latch / f"cut/{sheet}.dxf").buffer(-KERF / 2)) & inside, wanted)


def test_the_pieces_shapes_are_those_of_the_trial(latch):
    for name, shape in (("pieces-1", "1x1"), ("pieces-2", "2x1")):
        body, pegs = (region(layers(latch)[layer]["pieces"][shape]) for layer in ("blocks", "pegs"))
        printed = [affinity.scale(section(latch / f"print/{name}.stl", z), 1, -1, origin=(0, 0)) for z in (2, 6)]
        assert_alike(printed[0] & body.buffer(1), body)
        assert_alike(printed[1] & body, pegs)
        assert_alike(outlines(latch / f"cut/{name}.dxf").buffer(-KERF / 2) & body.buffer(1), body - pegs)


def test_every_solid_is_watertight_and_every_file_is_listed(latch):
    listed = json.loads((latch / "kit.json").read_text())["files"]
    assert listed == sorted(path.relative_to(latch).as_posix() for path in latch.rglob("*") if path.is_file())
    solids = [trimesh.load(latch / name) for name in listed if name.endswith(".stl")]
    assert len(solids) == 4 and all(solid.is_watertight and solid.is_volume for solid in solids)
    assert all(name in (latch / "sheet.html").read_text() for name in listed if "/" in name)


def test_cups_names_marks_and_locating_holes(latch):
    gate, deck = record("latch"), outlines(latch / "cut/deck.dxf")
    assert all(not deck.intersects(shapely.box(20 * x - 10, -31, 20 * x + 10, -11)) for x in gate.outputs.values())
    names, marks = outlines(latch / "cut/walls.dxf", "ENGRAVE"), outlines(latch / "cut/floor.dxf", "ENGRAVE")
    assert all(names.intersects(shapely.box(20 * x - 5, 100, 20 * x + 5, 200)) for x in gate.inputs.values())
    assert all(marks.contains(shapely.Point(20 * x, 20 * y)) for x, y in gate.residents[0].cells)
    walls, bottom = shapely.get_parts(outlines(latch / "cut/walls.dxf")), outlines(latch / "cut/bottom.dxf")
    holes = [[ring.centroid for ring in wall.interiors if shapely.Polygon(ring).area < 8] for wall in walls]
    assert len(walls) > 1 and all(len(each) >= 2 and not any(map(bottom.contains, each)) for each in holes)


@pytest.mark.slow
def test_tiles_fit_the_bed_and_join_to_the_whole_and_the_lid_has_the_readouts_windows(tmp_path):
    counter = record("counter-any-pieces")
    whole, tiled, shapes = tmp_path / "whole", tmp_path / "tiled", Counter(piece.shape for piece in counter.pieces)
    for folder, bed, count in ((whole, None, 1), (tiled, (90, 120), 4)):
        making = files_for(counter, layers_of(counter, shapes, OWN["tight"]), OWN["tight"], shapes, 0, bed)
        write_kit(folder, {each.path: each.content for each in making.files})
        assert making.tiles == count
    for path in (tiled / "print").iterdir():
        solid = trimesh.load(path)
        assert solid.is_watertight and solid.is_volume and min(solid.extents[:2]) <= 90 and max(solid.extents) <= 120
        mesh = manifold3d.Mesh(solid.vertices.astype("f4"), solid.faces.astype("u4"))
        assert path.name.startswith("pieces") or len(manifold3d.Manifold(mesh).decompose()) == 1, "no part floats"
    for sheet in ("bottom", "floor", "walls"):
        tiles = [without_pins(outlines(path)) for path in (tiled / "cut").glob(f"{sheet}-*.dxf")]
        joined, wanted = shapely.union_all(tiles), without_pins(outlines(whole / f"cut/{sheet}.dxf"))
        assert sum(tile.area for tile in tiles) == pytest.approx(joined.area)
        assert all(part.area < 8 for part in shapely.get_parts(joined.symmetric_difference(wanted).buffer(-0.1)))
        assert sheet != "bottom" or all(tile.convex_hull.area > tile.area + 50 for tile in tiles)
    lid = without_pins(outlines(whole / "cut/lid.dxf"))
    assert {cell for cell in counter.box.cells() if not lid.contains(shapely.Point(20 * cell[0], 20 * cell[1]))} == set(
        counter.readout
    )


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("slic3r"), reason="no slic3r on PATH")
def test_a_slicer_slices_every_solid(latch, tmp_path):
    for path in (latch / "print").iterdir():
        facts = subprocess.run(["slic3r", "--info", path], capture_output=True, text=True, check=True).stdout
        assert "manifold = yes" in facts
        coarse = ["--layer-height", "1", "--first-layer-height", "1", "--nozzle-diameter", "1.2", "--fill-density", "0"]
        coarse += ["--bed-shape", "0x0,400x0,400x400,0x400", "--print-center", "200,200"]
        sliced = subprocess.run(["slic3r", *coarse, "-o", tmp_path / "out.gcode", path], capture_output=True, text=True)
        assert sliced.returncode == 0 and "warning" not in (sliced.stdout + sliced.stderr).lower(), sliced.stderr
        assert (tmp_path / "out.gcode").read_text().count("\nG1 ") > 100


@pytest.mark.skipif(not (shutil.which("avr-g++") and ARDUINO.is_dir()), reason="no avr-g++, or no Arduino core")
def test_the_sketch_compiles_for_an_uno(latch, tmp_path):
    board_flags = [
        "-mmcu=atmega328p",
        "-DF_CPU=16000000L",
        f"-I{ARDUINO}/cores/arduino",
        f"-I{ARDUINO}/variants/standard",
    ]
    source = ["-Os", "-Wall", "-Werror", "-include", "Arduino.h", "-x", "c++", "-c", latch / "tilt/tilt.ino"]
    subprocess.run(["avr-g++", *board_flags, *source, "-o", tmp_path / "tilt.o"], check=True)
    assert 'MOVES[] = "dlurd"' in (latch / "tilt/tilt.ino").read_text()


def test_a_design_that_jams_fails_with_its_move_its_piece_and_a_film(tmp_path):
    named = replace(gate := record("fanout4"), spec={**gate.spec, "name": "<b>&"})
    save_workspace(named, path := tmp_path / "fanout.json")
    result = report("kit", path, "--table", "authors", "--trials", 20, "-o", folder := tmp_path / "kit", code=1)
    failure = result["trial"]["failures"][0]
    assert result["status"] == "failed" and failure["message"] in result["message"]
    assert f"move {failure['move']}" in failure["message"] and f"from {tuple(failure['piece'])}" in failure["message"]
    assert result["files"] == ["failure.gif", "kit.json", "sheet.html", "tilt/tilt.ino"] and result["plates"] == 2
    assert Image.open(folder / "failure.gif").n_frames > 3
    sheet = (folder / "sheet.html").read_text()
    assert f"<td>blocks</td><td>{result['blocks']}</td>" in sheet and "&lt;b&gt;&amp;" in sheet and "failed" in sheet

    (folder / "mine.txt").write_text("kept")
    assert kit(record("not"), folder, table="authors", trials=20).status == "ok"
    assert {path.name for path in folder.iterdir()} == {"kit.json", "sheet.html", "tilt", "mine.txt"}


def test_a_design_that_is_wrong_gets_no_kit(tmp_path):
    result = kit(toggled(record("half-adder"), (10, 3)), tmp_path / "kit")
    assert result.status == "failed" and result.details["failures"] and not (tmp_path / "kit").exists()


def test_refusals(tmp_path):
    gate, new = RECORDS / "not.json", tmp_path / "kit"
    save_workspace(board("###\n#@#\n###"), still := tmp_path / "still.json")
    assert "holds no kit" in refusal("kit", gate, "-o", tmp_path) and "is a file" in refusal("kit", gate, "-o", still)
    assert "nothing to try" in refusal("kit", still, "-o", new) and "glues" in refusal(
        "kit", "specs/tee.txt", "-o", new
    )
    for flags in (["--bed", "50x50"], ["--kerf", "nan"], ["--trials", 1], ["--table", "mine"], ["--tilt-error", -1]):
        assert flags[0] in refusal("kit", gate, "-o", new, *flags)
    assert not new.exists()


def test_a_plain_plate_points_to_kit(tmp_path):
    assert "`psynth kit`" in psynth("render", RECORDS / "not.json", "-o", tmp_path / "plate.dxf").stderr
