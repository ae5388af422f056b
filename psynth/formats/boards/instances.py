"""Assembly instances, as Blumenberg, Schmidt and Becker publish them. There y grows downward."""

from typing import Any

from psynth.formats import fields
from psynth.formats.boards.piece_json import parse_cell, parse_corner
from psynth.formats.boards.workspace_json import check_glues, check_obstacle_count, checked_box, parse_glue_pairs
from psynth.formats.fields import Document
from psynth.model.errors import InputError, located
from psynth.model.geometry import STEPS, Box, Cell
from psynth.model.workspace import MAX_SIDE, Goal, Piece, Rules, Workspace

_SIDES = tuple(map(STEPS.__getitem__, "urdl"))  # N, E, S and W
_TABLES = ("GlueRules", "ReflexiveGlueRules")  # under the second, equal glues stick too


def is_instance(value: Any) -> bool:
    """One of their result files holds its instance too."""
    return isinstance(value, dict) and ("board" in value or "instance" in value)


def parse_instance(document: Document) -> Workspace:
    """Moves are unit steps, and the goal is one piece on the target's cells."""
    document = fields.mapping(document.get("instance", document), "instance")
    board = fields.mapping(fields.required(document, "board"), "board")
    with located("board"):
        box = checked_box(
            Box(*(fields.integer(fields.required(board, k), k, 1, MAX_SIDE) for k in ("width", "height")))
        )
        obstacles, tiles = _obstacles(fields.required(board, "concrete"), box), _tiles(board, box)
        seeds = {_flipped(parse_cell(at, "a fixed tile", box), box) for at in _list(board, "fixed_tiles")}
        if stray := seeds - {cell for cell, _ in tiles}:
            raise InputError(f"fixed_tiles: there is no tile at {_flipped(min(stray), box)}")
        pieces = tuple(Piece(*cell, glues=_faces(tile), is_seed=cell in seeds) for cell, tile in tiles)
        pairs = _pairs(fields.required(board, "glueRules"), pieces)
    with located("target_shape"):
        target = _tiles(fields.mapping(document.get("target_shape", {}), "it"), box)
    # In their model a board with a list of seeds bonds to those alone, and so with an empty list never.
    rules = Rules(step=True, bond="never" if "fixed_tiles" in board and not seeds else None)
    goals = tuple(Goal(*cell) for cell in dict.fromkeys(cell for cell, _ in target))
    workspace = Workspace(box, obstacles, pieces=pieces, goals=goals, rules=rules, glue_pairs=pairs, one_piece=True)
    check_glues(workspace)
    if cause := workspace.misplacement(pieces):
        raise InputError(f"board: {cause}, with y counted from the bottom")
    return workspace


def _flipped(cell: Cell, box: Box) -> Cell:
    return cell[0], box.height - 1 - cell[1]


def _list(document: Document, key: str) -> list[Any]:
    return fields.array(document.get(key, []), key)


def _obstacles(value: Any, box: Box) -> frozenset[Cell]:
    columns = [fields.array(column, "each of concrete") for column in fields.array(value, "concrete")]
    if len(columns) != box.width or any(len(column) != box.height for column in columns):
        raise InputError(f"concrete must be {box.width} columns of {box.height} cells")
    if any(mark not in (False, True) for column in columns for mark in column):
        raise InputError("concrete must hold only true and false")
    check_obstacle_count(sum(map(sum, columns)))
    return frozenset(_flipped((x, y), box) for x, column in enumerate(columns) for y, mark in enumerate(column) if mark)


def _tiles(document: Document, box: Box) -> list[tuple[Cell, Document]]:
    tiles = []
    for number, value in enumerate(_list(document, "tiles")):
        tile = fields.mapping(value, f"tiles[{number}]")
        with located(f"tiles[{number}]"):
            tiles.append((_flipped(parse_corner(tile, box), box), tile))
    return tiles


def _glue(value: Any) -> str:
    return "" if value is None else str(value) if type(value) is int else fields.string(value, "a glue")


def _faces(tile: Document) -> tuple[tuple[Cell, Cell, str], ...]:
    if len(glues := list(map(_glue, _list(tile, "glues")))) not in (0, len(_SIDES)):
        raise InputError(f"the tile at {tile['x'], tile['y']} has {len(glues)} glues; give those of N, E, S and W")
    return tuple(sorted(((0, 0), side, glue) for side, glue in zip(_SIDES, map(str.strip, glues)) if glue))


def _pairs(value: Any, pieces: tuple[Piece, ...]) -> frozenset[tuple[str, str]]:
    table = fields.mapping(value, "glueRules")
    if (kind := table.get("class", _TABLES[0])) not in _TABLES:
        raise InputError(f"glueRules.class is {fields.shown(kind)}; psynth knows {' and '.join(_TABLES)}")
    rules = [list(map(_glue, fields.array(rule, "a rule"))) for rule in _list(table, "rules")]
    equal = [[glue, glue] for piece in pieces for _, _, glue in piece.glues] if kind == _TABLES[1] else []
    return parse_glue_pairs([*rules, *equal], "glueRules.rules")
