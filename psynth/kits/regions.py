"""Shapes, cells and words as regions of the plane, in millimetres. This needs the `kit` extra."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import shapely
from PIL import Image, ImageDraw, ImageFont
from shapely import affinity

from psynth.kits.shapes import Rounded
from psynth.model.geometry import Cell
from psynth.render.scene import merged_blocks

Region = Any  # one of shapely's

NOTHING = shapely.Polygon()
_SEGMENTS = 8  # to a quarter circle
_PIXELS = 64  # of a letter, as it is traced


def region_of(shapes: Iterable[Rounded]) -> Region:
    return shapely.union_all([shapely.Polygon(each.points).buffer(each.radius, _SEGMENTS) for each in shapes])


def squares(cells: Iterable[Cell], pitch: float, margin: float = 0) -> Region:
    """These cells, less a margin all round."""
    boxes = (((x - 0.5), (y - 0.5), (x + w - 0.5), (y + h - 0.5)) for x, y, w, h in merged_blocks(cells))
    whole = shapely.union_all([shapely.box(*(each * pitch for each in box)) for box in boxes])
    return whole.buffer(-margin, join_style="mitre") if margin else whole


def discs(points: Iterable[tuple[float, float]], diameter: float) -> Region:
    return shapely.union_all([shapely.Point(point).buffer(diameter / 2, _SEGMENTS) for point in points])


def parts_of(region: Region) -> list[Region]:
    return [part for part in shapely.get_parts(region) if part.geom_type == "Polygon" and part.area > 1e-6]


def lettering(name: str, middle: tuple[float, float], height: float, widest: float) -> Region:
    """A name, as high as it can be within the width. A false rail has a bar over it."""
    traced = _traced(name)
    if traced.is_empty:
        return NOTHING
    left, _, right, _ = traced.bounds
    scale = min(height / _PIXELS, widest / (right - left))
    scaled = affinity.scale(affinity.translate(traced, -(left + right) / 2, _PIXELS), scale, scale, origin=(0, 0))
    return affinity.translate(scaled, *middle)


@cache
def _traced(name: str) -> Region:
    text, font = "".join(filter(str.isprintable, name.removeprefix("~")))[:24], ImageFont.load_default(_PIXELS)
    image = Image.new("1", (int(font.getlength(text)) + 16, 2 * _PIXELS))
    pen = ImageDraw.Draw(image)
    pen.text((8, 1.35 * _PIXELS), text, 1, font, anchor="ls", stroke_width=1)
    if name.startswith("~"):
        pen.line([(8, 0.42 * _PIXELS), (image.width - 8, 0.42 * _PIXELS)], 1, _PIXELS // 10)
    inked = ((x, -y) for x in range(image.width) for y in range(image.height) if image.getpixel((x, y)))
    return squares(inked, 1).buffer(0.6).simplify(0.7)
