import io
import random
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from helpers import RECORDS, board, compiled, psynth, random_board, refusal, report, shipped
from PIL import Image, ImageColor

from psynth import build_counter, build_memory, load_workspace, save_workspace
from psynth.builders.maze import maze
from psynth.builders.permutations import build_permutation
from psynth.formats.dimacs import load_formula
from psynth.formats.sources import load_circuit
from psynth.model.geometry import cells_between
from psynth.model.workspace import Piece
from psynth.render import Dimensions, Style, palette, render
from psynth.render.scene import merged_blocks

XOR = RECORDS / "xor.json"
KINDS = {
    "gate": lambda: load_workspace(RECORDS / "latch.json"),
    "counter": lambda: load_workspace(RECORDS / "counter-binary.json"),
    "permutation": lambda: build_permutation(shipped("a-to-b"), "select").workspace,
    "circuit": lambda: compiled(load_circuit("specs/majority.toml")).workspace,
    "memory": lambda: build_memory(1, time_limit=0).workspace,
    "built counter": lambda: build_counter(2, time_limit=0).workspace,
    "maze": lambda: maze(load_formula("specs/four-clauses.cnf")),
}


def texts(svg):
    return list(ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text"))


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_workspace_in_every_picture_format(tmp_path, kind):
    save_workspace(KINDS[kind](), source := tmp_path / "in.json")
    moves = ["--moves", "dldr"] if kind in ("maze", "circuit", "built counter") else []
    for name, flags in [
        ("a.svg", []),
        ("b.svg", ["--strip", *moves]),
        ("c.png", ["--paths", *moves]),
        ("d.tex", []),
        ("e.gif", moves),
    ]:
        report("render", source, "-o", tmp_path / name, *flags)
    assert len(ElementTree.parse(tmp_path / "b.svg").getroot()) > len(ElementTree.parse(tmp_path / "a.svg").getroot())
    assert (tmp_path / "d.tex").read_text().endswith("\\end{tikzpicture}\n")
    with Image.open(tmp_path / "c.png") as still, Image.open(tmp_path / "e.gif") as film:
        assert len(still.getcolors(1 << 24)) > 4 and film.n_frames > 8


def test_false_rails_are_barred_and_a_strip_has_a_panel_for_each_move_and_row(tmp_path):
    barred = [text.text for text in texts(load_workspace(XOR)._repr_svg_()) if text.get("textLength")]
    assert sorted(barred) == ["A", "B", "Y"]
    report("render", XOR, "--strip", "-o", path := tmp_path / "strip.svg")
    assert len(ElementTree.parse(path).findall("{http://www.w3.org/2000/svg}g")) == 4 * 6


def test_a_png_has_each_thing_in_its_cell():
    with Image.open(io.BytesIO(render(board("#@.\n.[]"), None, ".png", Style()))) as image:
        centres = [image.getpixel((48 * (x + 1), 48 * (down + 1))) for down in (0, 1) for x in (0, 1, 2)]
    wanted = [palette.WALL, palette.HUES[0], palette.FLOOR, palette.FLOOR, palette.SLIDER, palette.SLIDER]
    assert centres == list(map(ImageColor.getrgb, wanted))


def test_merged_blocks_cover_each_cell_once():
    rng = random.Random(1)
    for _ in range(50):
        cells = random_board(rng).obstacles
        covered = [c for x, y, w, h in merged_blocks(cells) for c in cells_between((x, y), (x + w - 1, y + h - 1))]
        assert sorted(covered) == sorted(cells)


@pytest.mark.parametrize("label", ["</script><b>&", "%\\x_", "{{data}}$^~#"])
def test_labels_stay_text(label):
    workspace = replace(board("#.#\n#.#\n###"), inputs={label: 1}, pieces=(Piece(1, 1, label=label),))
    assert [text.text for text in texts(render(workspace, None, ".svg", Style()))] == [label, label]
    page = render(workspace, None, ".html", Style())
    assert page.count("</script>") == 2 and "<b>" not in page and page.count('"programs"') == 1
    for words in re.findall(r"\) \{(.*)\};$", render(workspace, None, ".tex", Style()), re.MULTILINE):
        assert not set(re.sub(r"\\text[a-z]+\{\}|\\[#$%&_{}]", "", words)) & set("\\%_&<>{}$^~#")


def test_the_player_needs_no_network():
    assert not re.search(r"https?:|src=|href=\"|@import", render(load_workspace(XOR), shipped("xor"), ".html", Style()))


def test_limits_are_named_and_left_out_rows_are_noted(tmp_path):
    assert "limit of 400" in refusal("render", XOR, "--moves", "dlur" * 200, "-o", tmp_path / "long.gif")
    save_workspace(build_memory(4, time_limit=0).workspace, memory := tmp_path / "memory.json")
    assert "only the first 16 runs" in psynth("render", memory, "--paths", "-o", tmp_path / "memory.svg").stderr


@pytest.mark.parametrize("clearance", [0, 0.6])
def test_stl_is_a_watertight_plate_with_walls(clearance):
    trimesh = pytest.importorskip("trimesh", reason="the fabricate extra is not installed")
    style = Style(dimensions=Dimensions(cell=12, wall=5, base=3, clearance=clearance))
    for workspace, rim in (
        (load_workspace(XOR), 0),
        (board("#.#.\n.#.#\n#..."), 2),
        (load_workspace(RECORDS / "counter-binary.json"), 0),
    ):
        mesh = trimesh.load(io.BytesIO(render(workspace, None, ".stl", style)), file_type="stl")
        width, height = (side + rim for side in workspace.box)
        assert mesh.is_watertight and mesh.is_volume
        assert mesh.extents == pytest.approx([12 * width, 12 * height, 8])
        walls = width * height - workspace.area + len(workspace.obstacles)
        assert mesh.volume == pytest.approx(144 * (3 * width * height + 5 * walls), rel=0.06 if clearance else 0.002)


def test_dxf_has_merged_outlines_with_clearance():
    ezdxf = pytest.importorskip("ezdxf", reason="the fabricate extra is not installed")
    drawing = ezdxf.read(io.StringIO(render(board("####\n#..#\n####"), None, ".dxf", Style())))
    outlines = {
        (line.dxf.layer, line.closed, frozenset((round(x, 3), round(y, 3)) for x, y in line.vertices()))
        for line in drawing.modelspace()
    }
    edge = frozenset({(0, 0), (40, 0), (40, 30), (0, 30)})
    channel = frozenset({(9.8, 9.8), (30.2, 9.8), (30.2, 20.2), (9.8, 20.2)})
    assert outlines == {("PLATE", True, edge), ("WALLS", True, edge), ("WALLS", True, channel)}
    assert drawing.units == ezdxf.units.MM


def test_a_gadgets_plate_is_open_at_its_doors():
    ezdxf = pytest.importorskip("ezdxf", reason="the fabricate extra is not installed")
    shapely = pytest.importorskip("shapely", reason="the fabricate extra is not installed")
    gadget = load_workspace(RECORDS / "crossing-2-toggle.json")
    outlines = list(ezdxf.read(io.StringIO(render(gadget, None, ".dxf", Style()))).modelspace())
    (plate,), walls = (
        [shapely.Polygon(list(line.vertices())) for line in outlines if line.dxf.layer == layer]
        for layer in ("PLATE", "WALLS")
    )
    assert plate.bounds == (0, 0, 10 * gadget.box.width, 10 * gadget.box.height)
    assert len(gadget.open_cells) == 8
    for x, y in gadget.open_cells:
        assert not any(wall.intersects(shapely.box(10 * x, 10 * y, 10 * x + 10, 10 * y + 10)) for wall in walls)
