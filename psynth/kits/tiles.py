"""Cutting a part into tiles that fit a machine's bed. Those of the plate's bottom sheet join by dovetails."""

from collections.abc import Iterator
from itertools import pairwise, product
from math import ceil, floor, prod
from typing import NamedTuple

import shapely

from psynth.kits.parts import Part, Sheet
from psynth.kits.regions import Region

LEAST_BED = 80  # mm
_TAB, _NECK, _HEAD = 8.0, 8.0, 14.0  # mm: a dovetail's length, and its two widths
_FIT = 0.1  # mm between a tab and its socket


class Tile(NamedTuple):
    """`name` is empty for the only one, and otherwise its row from the top and its column."""

    name: str
    straight: Region
    dovetailed: Region


def tiles_for(outline: Region, bed: tuple[float, float], pitch: float) -> list[Tile]:
    """The fewest tiles, whichever way round they lie on the bed. Seams pass through the middles of cells."""
    left, bottom, right, top = outline.bounds
    choices = ([_seams(left, right, across, pitch), _seams(bottom, top, up, pitch)] for across, up in (bed, bed[::-1]))
    xs, ys = min(choices, key=lambda seams: prod(len(each) - 1 for each in seams))
    tiles = []
    for (row, (y0, y1)), (column, (x0, x1)) in product(
        enumerate(reversed(list(pairwise(ys))), 1), enumerate(pairwise(xs), 1)
    ):
        straight = shapely.box(x0, y0, x1, y1)
        tabs = [*_tabs(x1, y0, y1, 0, x1 < right), *_tabs(y1, x0, x1, 1, y1 < top)]
        sockets = [
            tab.buffer(_FIT, join_style="mitre")
            for tab in (*_tabs(x0, y0, y1, 0, x0 > left), *_tabs(y0, x0, x1, 1, y0 > bottom))
        ]
        name = f"-{row}-{column}" * (len(xs) + len(ys) > 4)
        tiles.append(Tile(name, straight, shapely.union_all([straight, *tabs]) - shapely.union_all(sockets)))
    return tiles


def _seams(start: float, end: float, room: float, pitch: float) -> list[float]:
    """Both ends, and between them multiples of the pitch, about evenly apart."""
    for count in range(max(1, ceil((end - start) / room)), ceil((end - start) / pitch) + 2):
        inner = [pitch * floor((start + (end - start) * n / count) / pitch + 0.5) for n in range(1, count)]
        seams = [start, *inner, end]
        if all(b - a + _TAB * (b < end) <= room for a, b in pairwise(seams)):
            break
    return seams


def _tabs(seam: float, start: float, end: float, axis: int, is_wanted: bool) -> Iterator[Region]:
    """The dovetails that stand out from one side of a tile."""
    count = is_wanted * (1 + (end - start > 8 * _HEAD))
    for middle in (start + (end - start) * (n + 0.5) / count for n in range(count)):
        points = [
            (seam, middle - _NECK / 2),
            (seam + _TAB, middle - _HEAD / 2),
            (seam + _TAB, middle + _HEAD / 2),
            (seam, middle + _NECK / 2),
        ]
        yield shapely.Polygon([point[::-1] if axis else point for point in points])


def cut(part: Part, tile: Tile) -> Part:
    def share(sheet: Sheet) -> Sheet:
        within = tile.dovetailed if sheet.name == "bottom" else tile.straight
        return Sheet(sheet.name, sheet.thickness, *(each & within for each in sheet[2:]))

    return Part(part.name + tile.name, list(map(share, part.sheets)))
