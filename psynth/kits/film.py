"""A trial that failed, as a GIF: the move on which it fails, and the one before."""

import io
from collections.abc import Iterable

from PIL import Image, ImageDraw, ImageFont
from shapely import affinity

from psynth.kits.physics import GLANCE, Pose, Rig, trial
from psynth.kits.regions import Region, parts_of, region_of
from psynth.kits.trials import Outcome
from psynth.render import palette
from psynth.sim.trace import Trace

_LONGEST_SIDE, _MOST_SCALE, _CAPTION = 900, 3.0, 30  # pixels, and pixels to a mm
_SLOWER, _LAST_MS, _MOST_FRAMES = 3, 3000, 120
_SLOT = "#d8d8d2"


def film(rig: Rig, trace: Trace, failure: Outcome) -> bytes:
    glances: list[tuple[int, list[Pose]]] = []
    fault = trial(rig, trace, failure.seed, lambda move, poses: glances.append((move, poses)))
    assert fault
    glances = [(move, poses) for move, poses in glances if move >= fault.move - 1][-_MOST_FRAMES:]
    pitch, (width, height) = rig.sizes.pitch, rig.box
    scale = min(_MOST_SCALE, _LONGEST_SIDE / (pitch * max(width, height)))
    size = max(480, round(width * pitch * scale)), round(height * pitch * scale) + _CAPTION

    def paint(image: Image.Image, regions: Iterable[Region], fill: str | None, outline: str | None = None) -> None:
        for polygon in (polygon for region in regions for polygon in parts_of(region)):
            points = [((x + pitch / 2) * scale, size[1] - (y + pitch / 2) * scale) for x, y in polygon.exterior.coords]
            ImageDraw.Draw(image).polygon(points, fill, outline)

    table = Image.new("RGB", size, _SLOT)
    for layer, fill in zip(reversed(rig.layers), (palette.FLOOR, palette.WALL)):
        paint(table, (region_of([shape]) for shape in layer.fixed), fill)
    ImageDraw.Draw(table).rectangle((width * pitch * scale, 0, *size), palette.PAPER)
    shapes = {index: piece.shape for frame in trace.frames for index, piece in enumerate(frame) if piece}
    regions = {shape: [region_of(layer.pieces[shape]) for layer in rig.layers] for shape in set(shapes.values())}

    def frame(move: int, poses: list[Pose]) -> Image.Image:
        image = table.copy()
        for index, x, y, angle in poses:
            body, pegs = (
                affinity.translate(affinity.rotate(each, angle, (0, 0), True), x, y) for each in regions[shapes[index]]
            )
            own = palette.HUES[0] if len(shapes[index]) == 1 else palette.SLIDER
            paint(image, [body], palette.pale(palette.FAULT if index == fault.piece else own), palette.INK)
            paint(image, [pegs], palette.INK)
        pen = ImageDraw.Draw(image)
        pen.rectangle((0, 0, size[0], _CAPTION), palette.PAPER)
        caption = f"{trace.title}, move {move}: {trace.moves[move - 1]}. The red piece goes wrong on move {fault.move}."
        pen.text((6, 6), caption.removeprefix(", "), palette.INK, ImageFont.load_default(15))
        return image.quantize(32, dither=Image.Dither.NONE)

    first, *rest = (frame(*glance) for glance in glances)
    durations = [round(1000 * GLANCE * _SLOWER)] * len(rest) + [_LAST_MS]
    first.save(
        file := io.BytesIO(), "GIF", save_all=True, append_images=rest, duration=durations if rest else _LAST_MS, loop=0
    )
    return file.getvalue()
