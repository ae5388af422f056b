"""Draw the manual's picture of a kit: the half adder's plate and, on their backs, its pieces. It needs `kit`."""

from pathlib import Path

from PIL import Image, ImageDraw
from shapely import affinity

import psynth
from psynth.kits import parts
from psynth.kits.parts import Sheet
from psynth.kits.regions import Region, parts_of, region_of
from psynth.kits.shapes import layers_of
from psynth.kits.sizes import OWN
from psynth.model.workspace import PARTICLE, SLIDER
from psynth.render import palette

ROOT = Path(__file__).parent.parent
SCALE, SIZE, ORIGIN = 5, (2000, 1160), (110, 850)  # pixels, before the picture is halved
SLANT = (1, 2)  # pixels to the right and up, for each mm of height
SIDE, TOPS = "#3b4350", ("#6b7789", "#8794a7", "#b4c0d0", "#dbe3ee")


def _paint(image: Image.Image, region: Region, height: float, colour: str) -> None:
    mask = Image.new("1", SIZE)
    for polygon in sorted(parts_of(region), key=lambda each: -each.envelope.area):
        for number, ring in enumerate([polygon.exterior, *polygon.interiors]):
            left, bottom = ORIGIN[0] + SLANT[0] * height, ORIGIN[1] - SLANT[1] * height
            ImageDraw.Draw(mask).polygon([(left + SCALE * x, bottom - SCALE * y) for x, y in ring.coords], not number)
    image.paste(colour, mask=mask)


def _stack(image: Image.Image, sheets: list[Sheet], colours: tuple[str, ...]) -> None:
    height = 0
    for sheet, colour in zip(sheets, colours):
        for level in range(2 * height, 2 * (height := height + round(sheet.thickness))):
            _paint(image, sheet.region, level / 2, SIDE)
        _paint(image, sheet.region, height, colour)
        _paint(image, sheet.engraving, height, SIDE)


def main() -> None:
    adder, sizes = psynth.load_workspace(ROOT / "records" / "half-adder.json"), OWN["loose"]
    layers, image = layers_of(adder, [PARTICLE, SLIDER], sizes), Image.new("RGB", SIZE, palette.PAPER)
    _stack(image, list(parts.plate_and_lid(adder, layers, sizes)[0].sheets), TOPS)
    for shape, colour, y in (
        (PARTICLE, palette.HUES[0], 110),
        (PARTICLE, palette.HUES[0], 70),
        (SLIDER, palette.SLIDER, 30),
    ):
        body, pegs = (affinity.translate(region_of(layer.pieces[shape]), 320, y) for layer in layers)
        _stack(image, [Sheet("", parts.BODY, body), Sheet("", parts.PEG, pegs)], (colour, palette.pale(colour)))
    image.reduce(2).save(ROOT / "docs" / "figures" / "kit.png", optimize=True)


if __name__ == "__main__":
    main()
