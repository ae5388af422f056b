"""TumbleTiles boards. There y grows downward, and tiles with matching glues form polyominoes."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

from psynth.formats import fields
from psynth.formats.boards.workspace_json import from_document, to_document
from psynth.formats.files import decode, parse_json
from psynth.formats.xml_text import legal
from psynth.model.errors import InputError, located
from psynth.model.geometry import Box, Cell
from psynth.model.workspace import Piece, Workspace

MAX_XML_BYTES = 100_000_000
MAX_XML_AREA = 16_000_000

_SIDES: dict[str, Cell] = {"NorthGlue": (0, 1), "EastGlue": (1, 0), "SouthGlue": (0, -1), "WestGlue": (-1, 0)}
# TumbleTiles ignores elements that follow its own five, so ports, clock and spec can ride along in one.
_EXTRAS = "Psynth"


def parse_tumbletiles(data: bytes) -> Workspace:
    root = _parsed(data)
    size = root.find("BoardSize")
    if root.tag != "TileConfiguration" or size is None:
        raise InputError("is not a TumbleTiles board: it needs a TileConfiguration with a BoardSize")
    box = Box(_number(size.get("width"), "the board's width"), _number(size.get("height"), "the board's height"))
    _check_size(box)
    strong = {
        labels.get("L1", "").strip()
        for function in root.iterfind("GlueFunction/Function")
        if (labels := function.find("Labels")) is not None and _number(function.findtext("Strength"), "a strength") > 0
    } - {""}
    obstacles: set[Cell] = set()
    tiles: dict[Cell, Element] = {}
    for number, tile in enumerate(root.iterfind("TileData/Tile"), 1):
        with located(f"tile {number}"):
            cell = _cell(tile, box)
        if cell not in obstacles and cell not in tiles:  # as in TumbleTiles, the first tile in a cell stays
            if _text(tile, "Concrete").lower() == "true":
                obstacles.add(cell)
            else:
                tiles[cell] = tile
    workspace = Workspace(box, frozenset(obstacles), pieces=_polyominoes(tiles, strong))
    with located(_EXTRAS):
        return _with_extras(workspace, _text(root, _EXTRAS))


def _parsed(data: bytes) -> Element:
    from defusedxml import DefusedXmlException, ElementTree

    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", data)
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    encoding = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else "utf-8"
    try:
        return ElementTree.fromstring(decode(data, encoding).lstrip())
    except DefusedXmlException:
        raise InputError("declares XML entities, and the limit on those is zero: a board needs none") from None
    except ParseError as error:
        raise InputError(f"is not valid XML: {error}") from None


def _check_size(box: Box) -> None:
    if min(box) < 1 or box.area > MAX_XML_AREA:
        raise InputError(f"the size {box} is outside the limit for TumbleTiles files, 1 to {MAX_XML_AREA:,} cells")


def _text(parent: Element, tag: str) -> str:
    return (parent.findtext(tag) or "").strip()


def _number(text: str | None, what: str) -> int:
    if not re.fullmatch(r"\s*-?[0-9]{1,18}\s*", text or ""):
        raise InputError(f"{what} must be a whole number, not {fields.shown(text)}")
    return int(text or "")


def _cell(tile: Element, box: Box) -> Cell:
    location = tile.find("Location")
    if location is None:
        raise InputError("has no Location")
    x, down = _number(location.get("x"), "x"), _number(location.get("y"), "y")
    if not box.holds((x, down)):
        raise InputError(f"x={x}, y={down} is off the {box} board")
    return x, box.height - 1 - down


def _polyominoes(tiles: Mapping[Cell, Element], strong: set[str]) -> tuple[Piece, ...]:
    glue = {
        (c, side): _text(t, tag) for c, t in tiles.items() for tag, side in _SIDES.items() if _text(t, tag) in strong
    }
    pieces: list[Piece] = []
    placed = set()
    for start, tile in tiles.items():
        if start in placed:
            continue
        placed.add(start)
        cells, exposed = [start], []
        for cell in cells:
            for dx, dy in (side for side in _SIDES.values() if (cell, side) in glue):
                neighbour = cell[0] + dx, cell[1] + dy
                if glue.get((neighbour, (-dx, -dy))) != glue[cell, (dx, dy)]:
                    exposed.append((cell, (dx, dy)))
                elif neighbour not in placed:
                    placed.add(neighbour)
                    cells.append(neighbour)
        label = tile.findtext("Label")
        piece = Piece.of_cells(cells, None if label in (None, "", "0") else label)  # its editor labels every tile 0
        faces = tuple(((x - piece.x, y - piece.y), side, glue[(x, y), side]) for (x, y), side in exposed)
        pieces.append(replace(piece, glues=faces))
    return tuple(pieces)


def _with_extras(workspace: Workspace, text: str) -> Workspace:
    if not text:
        return workspace
    extras = from_document(parse_json(text))
    if extras.box != workspace.box:
        raise InputError("the board's size has changed since psynth wrote this element; delete the element")
    # TumbleTiles cannot tell a missing label from "0", so the pieces' own description wins while it still fits.
    unchanged = {piece.cells for piece in extras.residents} == {piece.cells for piece in workspace.pieces}
    pieces = extras.pieces if unchanged and not workspace.has_glues else workspace.pieces
    return replace(
        from_document(to_document(replace(extras, obstacles=workspace.obstacles, pieces=pieces))), pieces=pieces
    )


def tumbletiles_xml(workspace: Workspace, colours: Sequence[str]) -> str:
    """The workspace with its resident pieces. Ports become dead ends, as the board's edge is a wall there."""
    _check_size(workspace.box)
    root = Element("TileConfiguration")
    SubElement(root, "BoardSize", height=str(workspace.box.height), width=str(workspace.box.width))
    functions = SubElement(root, "GlueFunction")
    for glue in ("N", "E"):
        function = SubElement(functions, "Function")
        SubElement(function, "Labels", L1=glue)
        SubElement(function, "Strength").text = "1"
    SubElement(root, "PreviewTiles")
    tiles = SubElement(root, "TileData")

    def add(cell: Cell, colour: str, piece: Piece | None, cells: set[Cell]) -> None:
        tile = SubElement(tiles, "Tile")
        SubElement(tile, "Location", x=str(cell[0]), y=str(workspace.box.height - 1 - cell[1]))
        SubElement(tile, "Color").text = colour.lstrip("#")
        for tag, (dx, dy) in _SIDES.items():
            # Only faces inside a piece get a glue, so nothing can bond later. A blank is no glue at all.
            SubElement(tile, tag).text = ("N" if dy else "E") if (cell[0] + dx, cell[1] + dy) in cells else " "
        SubElement(tile, "Concrete").text = str(piece is None)
        SubElement(tile, "Label").text = legal(piece.label) if piece and piece.label else "0"

    for piece, colour in zip(workspace.residents, colours):
        cells = set(piece.cells)
        if not _is_connected(cells):
            raise InputError(f"the piece at {piece.x, piece.y} is in several parts, which glue cannot hold together")
        for cell in piece.cells:
            add(cell, colour, piece, cells)
    for cell in sorted(workspace.obstacles):
        add(cell, "686868", None, set())
    SubElement(root, "Commands")
    extras = to_document(replace(workspace, obstacles=frozenset()))
    extras.pop("grid", None)
    SubElement(root, _EXTRAS).text = json.dumps(extras | {"size": list(workspace.box)})
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _is_connected(cells: set[Cell]) -> bool:
    reached = [min(cells)]
    rest = cells - set(reached)
    for x, y in reached:
        beside = rest & {(x + dx, y + dy) for dx, dy in _SIDES.values()}
        reached += beside
        rest -= beside
    return not rest
