"""Pieces as JSON, with their glues or species."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from psynth.formats import fields
from psynth.model.errors import InputError, located
from psynth.model.geometry import STEPS, Box, Cell
from psynth.model.glues import SPECIES, Face, glues_by_cell, species_faces
from psynth.model.workspace import MAX_PIECE_CELLS, MAX_SIDE, Piece, rectangle

_MOVE_OF = {step: move for move, step in STEPS.items()}
_STICKY = ("species", "glues")


def label_document(label: str | None) -> dict[str, Any]:
    return {} if label is None else {"label": label}


def piece_document(piece: Piece) -> dict[str, Any]:
    document: dict[str, Any]
    if piece.is_particle:
        document = {"x": piece.x, "y": piece.y}
    elif piece.is_rectangle and not piece.glues:
        document = {"x": piece.x, "y": piece.y, "w": piece.size.width, "h": piece.size.height}
    else:
        document = {"cells": [list(cell) for cell in piece.cells]}
    if piece.glues:
        cells = glues_by_cell(piece.shape, piece.glues)
        species, each = piece.species, list[Any]()
        each += species or ({_MOVE_OF[side]: glue for side, glue in sides.items()} for sides in cells)
        document["species" if species else "glues"] = each[0] if piece.is_particle else each
    return document | label_document(piece.label) | ({"seed": True} if piece.is_seed else {})


def parse_cell(value: Any, place: str, box: Box, margin: int = 0) -> Cell:
    match value:
        case [int(x), int(y)] if -margin <= x < box.width + margin and -margin <= y < box.height + margin:
            return int(x), int(y)
    raise InputError(f"{place} must be a cell [x, y] of the {box} board, not {fields.shown(value)}")


def parse_corner(item: Mapping[str, Any], box: Box) -> Cell:
    return parse_cell([fields.required(item, "x"), fields.required(item, "y")], "its position", box)


def parse_label(item: Mapping[str, Any]) -> str | None:
    label = item.get("label")
    return None if label is None else str(label) if type(label) is int else fields.string(label, "label")


def parse_pieces(value: Any, place: str, box: Box) -> tuple[Piece, ...]:
    pieces, budget = [], MAX_PIECE_CELLS
    for i, entry in enumerate(fields.array(value, place)):
        item = fields.mapping(entry, f"{place}[{i}]")
        with located(f"{place}[{i}]"):
            piece = _piece(item, box, budget)
            pieces.append(replace(piece, is_seed=True) if fields.boolean(item.get("seed", False), "seed") else piece)
        budget -= len(pieces[-1].shape)
    return tuple(pieces)


def _piece(item: Mapping[str, Any], box: Box, budget: int) -> Piece:
    if "cells" in item:
        fields.only_keys(item, ("cells", "label", "seed", *_STICKY))
        margin = MAX_SIDE * ("species" in item)  # a part may be halfway out of a factory
        cells = [parse_cell(cell, "each of cells", box, margin) for cell in fields.array(item["cells"], "cells")]
        if not cells:
            raise InputError("cells is empty")
        _check_budget(len(cells), budget)
        piece = Piece.of_cells(cells, parse_label(item))
        return _sticky(piece, [(x - piece.x, y - piece.y) for x, y in cells], item)
    fields.only_keys(item, ("x", "y", "w", "h", "label", "seed", *_STICKY))
    width, height = (fields.integer(item.get(key, 1), key, 1, side) for key, side in zip("wh", box))
    _check_budget(width * height, budget)
    piece = Piece(*parse_corner(item, box), rectangle(width, height), parse_label(item))
    return _sticky(piece, list(piece.shape), item)


def _check_budget(cells: int, budget: int) -> None:
    if cells > budget:
        raise InputError(f"the pieces cover more than the limit of {MAX_PIECE_CELLS:,} cells")


def _sticky(piece: Piece, offsets: list[Cell], item: Mapping[str, Any]) -> Piece:
    """One value serves for every cell, and a list has one for each."""
    if not (keys := [key for key in _STICKY if key in item]):
        return piece
    if len(keys) > 1:
        raise InputError("give species or glues, not both")
    key = keys[0]
    values = item[key] if isinstance(item[key], list) else [item[key]] * len(offsets)
    if len(values) != len(offsets):
        raise InputError(f"{key} has {len(values)} entries, and the piece has {len(offsets)} cells")
    if key == "species":
        return replace(piece, glues=species_faces(offsets, [fields.choice(name, key, SPECIES) for name in values]))
    return replace(piece, glues=tuple(sorted(face for pair in zip(offsets, values) for face in _faces(*pair))))


def _faces(offset: Cell, value: Any) -> list[Face]:
    fields.only_keys(sides := fields.mapping(value, "glues"), list(STEPS))
    named = {side: fields.string(glue, f"glues.{side}").strip() for side, glue in sides.items()}
    return [(offset, STEPS[side], glue) for side, glue in named.items() if glue]
