"""TumbleTiles boards. There y grows downward, and tiles with matching glues form polyominoes."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

from psynth.formats import fields
from psynth.formats.boards.workspace_json import check_glues, from_document, to_document
from psynth.formats.files import decode, parse_json
from psynth.formats.xml_text import legal
from psynth.model.errors import InputError, located
from psynth.model.geometry import Box, Cell, connected_parts
from psynth.model.glues import glues_by_cell
from psynth.model.openings import Role
from psynth.model.partition import Partition
from psynth.model.scripts import ROBOT
from psynth.model.workspace import Piece, Workspace, rectangle

MAX_XML_BYTES = 100_000_000
MAX_XML_AREA = 16_000_000

_SIDES: dict[str, Cell] = {"NorthGlue": (0, 1), "EastGlue": (1, 0), "SouthGlue": (0, -1), "WestGlue": (-1, 0)}
_INNER = {(0, 1): "N", (1, 0): "E"}
# TumbleTiles ignores elements that follow its own five, so ports, clock and spec can ride along in one.
_EXTRAS = "Psynth"


def parse_tumbletiles(data: bytes) -> Workspace:
    root = _parsed(data)
    size = root.find("BoardSize")
    if root.tag != "TileConfiguration" or size is None:
        raise InputError("is not a TumbleTiles board: it needs a TileConfiguration with a BoardSize")
    box = Box(_number(size.get("width"), "the board's width"), _number(size.get("height"), "the board's height"))
    _check_size(box)
    strengths = {
        glue: _number(function.findtext("Strength"), "a strength")
        for function in root.iterfind("GlueFunction/Function")
        if (labels := function.find("Labels")) is not None and (glue := labels.get("L1", "").strip())
    }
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
    pieces = _polyominoes(tiles, strengths)
    used = {glue for piece in pieces for _, _, glue in piece.glues}
    unusual = {glue: strength for glue, strength in strengths.items() if strength != 1 and glue in used}
    workspace = Workspace(box, frozenset(obstacles), pieces=pieces, strengths=unusual)
    check_glues(workspace)
    with located(_EXTRAS):
        workspace = _with_extras(workspace, _text(root, _EXTRAS))
    repelling = [glue for glue, strength in unusual.items() if strength < 0][:1]
    notes = [
        f"the glue {g} has a negative strength, which psynth takes as 0; TumbleTiles may differ" for g in repelling
    ]
    if len(groups := sorted({_text(tile, "Group") or "0" for tile in tiles.values()})) > 1:
        notes.append(f"the tiles are in {len(groups)} control groups, which psynth drops: every move moves them all")
    return replace(workspace, notes=tuple(notes))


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


def _polyominoes(tiles: Mapping[Cell, Element], strengths: Mapping[str, int]) -> tuple[Piece, ...]:
    glues = {
        cell: {side: glue for tag, side in _SIDES.items() if (glue := _text(tile, tag)) in strengths}
        for cell, tile in tiles.items()
    }
    pieces: list[Piece] = []
    placed = set()
    for start, tile in tiles.items():
        if start in placed:
            continue
        placed.add(start)
        cells = [start]
        for x, y in cells:
            for (dx, dy), glue in glues[x, y].items():
                neighbour = x + dx, y + dy
                if strengths[glue] > 0 and glues.get(neighbour, {}).get((-dx, -dy)) == glue and neighbour not in placed:
                    placed.add(neighbour)
                    cells.append(neighbour)
        label = tile.findtext("Label")
        piece = Piece.of_cells(cells, None if label in (None, "", "0") else label)  # its editor labels every tile 0
        faces = sorted(((x - piece.x, y - piece.y), *face) for x, y in cells for face in glues[x, y].items())
        sticky = replace(piece, glues=tuple(faces))
        pieces.append(sticky if sticky.outer_glues else piece)
    return tuple(pieces)


def _with_extras(workspace: Workspace, text: str) -> Workspace:
    if not text:
        return workspace
    extras = from_document(parse_json(text))
    if extras.box != workspace.box:
        raise InputError("the board's size has changed since psynth wrote this element; delete the element")
    # TumbleTiles cannot tell a missing label from "0", so the pieces' own description wins while it still fits.
    waiting = _waiting_robot(extras.with_obstacles(workspace.obstacles))
    tiles = [piece for piece in workspace.pieces if piece not in waiting]
    then, now = ({(p.cells, *p.outer_glues) for p in pieces} for pieces in (extras.residents, tiles))
    pieces = extras.pieces if then == now else workspace.pieces
    changed = replace(extras, obstacles=workspace.obstacles, pieces=pieces, strengths=workspace.strengths)
    return from_document(to_document(changed))


def _waiting_robot(workspace: Workspace) -> list[Piece]:
    """A gadget's robot, flush in the first door where there is room, unless it is inside already."""
    ports = (port for port in workspace.openings if port.role == Role.STATION or (port.role == Role.DOOR and port.side))
    robots = (Piece(*port.landing, rectangle(*port.size), ROBOT) for port in ports)
    fitting = [robot for robot in robots if not workspace.misplacement([*workspace.residents, robot])]
    return fitting[:1] if workspace.gadget_residents == workspace.residents else []


def shown_pieces(workspace: Workspace) -> list[Piece]:
    return [*workspace.residents, *_waiting_robot(workspace)]


def tumbletiles_xml(workspace: Workspace, colours: Sequence[Sequence[str]]) -> str:
    """The workspace with its `shown_pieces`, and a colour for each of their cells. The edge is a wall there."""
    _check_size(workspace.box)
    if workspace.has_seeds or any(first != second for first, second in workspace.glue_pairs or ()):
        raise InputError("TumbleTiles has no seeds, and only equal glues stick there; write JSON, or the player")
    if workspace.glue_pairs is not None:
        idle = {glue: 0 for glue, partners in workspace.partners(workspace.residents).items() if not partners}
        workspace = replace(workspace, glue_pairs=None, strengths={**workspace.strengths, **idle})
    glues = [_glues_to_write(piece, workspace) for piece in shown_pieces(workspace)]
    root = Element("TileConfiguration")
    SubElement(root, "BoardSize", height=str(workspace.box.height), width=str(workspace.box.width))
    functions = SubElement(root, "GlueFunction")
    for glue in sorted({glue for cells in glues for sides in cells for glue in sides.values()} | {"N", "E"}):
        function = SubElement(functions, "Function")
        SubElement(function, "Labels", L1=legal(glue))
        SubElement(function, "Strength").text = str(workspace.strengths.get(glue, 1))
    SubElement(root, "PreviewTiles")
    tiles = SubElement(root, "TileData")

    def add(cell: Cell, colour: str, piece: Piece | None, sides: Mapping[Cell, str]) -> None:
        tile = SubElement(tiles, "Tile")
        SubElement(tile, "Location", x=str(cell[0]), y=str(workspace.box.height - 1 - cell[1]))
        SubElement(tile, "Color").text = colour.lstrip("#")
        for tag, side in _SIDES.items():
            SubElement(tile, tag).text = legal(sides.get(side, " "))  # a blank is no glue at all
        SubElement(tile, "Concrete").text = str(piece is None)
        SubElement(tile, "Label").text = legal(piece.label) if piece and piece.label else "0"

    for piece, *by_cell in zip(shown_pieces(workspace), colours, glues):
        for cell, colour, sides in zip(piece.cells, *by_cell):
            add(cell, colour, piece, sides)
    for cell in sorted(workspace.obstacles):
        add(cell, "686868", None, {})
    SubElement(root, "Commands")
    extras = to_document(replace(workspace, obstacles=frozenset()))
    extras.pop("grid", None)
    SubElement(root, _EXTRAS).text = json.dumps(extras | {"size": list(workspace.box)})
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _glues_to_write(piece: Piece, workspace: Workspace) -> list[dict[Cell, str]]:
    """Each cell's glues. Where a piece's own would not hold it together, its other inner faces are glued too."""
    if len(connected_parts(piece.shape)) > 1:
        raise InputError(f"the piece at {piece.x, piece.y} is in several parts, which glue cannot hold together")
    if not all(map(workspace.box.holds, piece.cells)):
        raise InputError(f"the piece at {piece.x, piece.y} is partly off the board, which TumbleTiles cannot show")
    glues, bodies = dict(zip(piece.shape, glues_by_cell(piece.shape, piece.glues))), Partition[Cell]()
    inner = [((x, y), (dx, dy), (x + dx, y + dy)) for x, y in glues for dx, dy in _INNER if (x + dx, y + dy) in glues]

    def holds(cell: Cell, side: Cell, other: Cell) -> bool:
        glue = glues[cell].get(side)
        return bool(glue and glue == glues[other].get((-side[0], -side[1])) and workspace.strengths.get(glue, 1) > 0)

    for cell, side, other in sorted(inner, key=lambda link: not holds(*link)):
        if (bodies.join(cell, other) or not piece.glues) and not holds(cell, side, other):
            names = (_INNER[side] + "+" * n for n in count())
            glue = next(name for name in names if name not in workspace.strengths)
            glues[cell][side] = glues[other][-side[0], -side[1]] = glue
    return list(glues.values())
