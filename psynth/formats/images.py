"""Images, with a cell for each pixel, as a viewer would show them."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from psynth.formats.files import read_bytes, seeming_type
from psynth.model.defaults import THRESHOLD
from psynth.model.errors import InputError

if TYPE_CHECKING:
    from PIL.Image import Image

IMAGE_SUFFIXES = (".png", ".gif", ".bmp", ".ppm", ".pgm", ".pbm", ".tif", ".tiff", ".jpg", ".jpeg", ".webp")
MAX_PIXELS = 4_000_000
_PHOTOMETRIC = 262  # a TIFF's tag
_USUAL_DEPTHS = (1, 8, 10, 12, 14, 16, 24, 31)


def upright_image(path: Path, most: int, unit: str) -> tuple["Image", list[str]]:
    """The image in 8-bit RGBA, turned as its EXIF says; and remarks on how it was read."""
    from PIL import Image, ImageOps

    data = read_bytes(path)
    try:
        with warnings.catch_warnings(record=True) as caught, Image.open(io.BytesIO(data)) as image:
            if image.width * image.height > most:
                raise InputError(f"{image.width}x{image.height} is more than the limit of {most:,} {unit}")
            notes = ["the image has several frames, and the first is taken"] * getattr(image, "is_animated", False)
            upright = ImageOps.exif_transpose(image) or image
            is_white_zero = getattr(image, "tag_v2", {}).get(_PHOTOMETRIC) == 0
            rgba = _from_deep(upright, is_white_zero, notes) if upright.mode[0] in "IF" else _from_shallow(upright)
        return rgba, notes + [
            f"Pillow warns: {warning.message}" for warning in caught if warning.category is UserWarning
        ]
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(f"has more pixels than the limit of {most:,} {unit}") from None
    except (OSError, SyntaxError, ValueError):
        seems = f" (it seems to be {kind})" if (kind := seeming_type(data)) else ""
        raise InputError(f"is not an image that can be read{seems}; save it as PNG") from None


def _from_shallow(image: "Image") -> "Image":
    """Pillow converts all modes but LAB, whose first band is the lightness."""
    return (image.getchannel(0) if image.mode == "LAB" else image).convert("RGBA")


def _from_deep(image: "Image", is_white_zero: bool, notes: list[str]) -> "Image":
    """Pillow would clip integers and floats to 8 bits, and they seldom fill their type's range.

    So white is the top of the least usual depth that holds them all: 1 for a mask or for floats, 4,095 for a camera's.
    A TIFF may say that 0 is white, which Pillow heeds only at 8 bits or fewer.
    """
    import numpy as np
    from PIL import Image

    values = np.asarray(image).astype(np.float64)
    is_clear = ~np.isfinite(values) | (values == image.info.get("transparency", np.nan))
    shown = values[~is_clear]
    black, top = min(0.0, shown.min(initial=0)), shown.max(initial=0)
    white = top if black else next((2**bits - 1 for bits in _USUAL_DEPTHS if top < 2**bits - 0.5), top)
    if top > black and white not in (255, 65535):
        low, high = ("white", "black") if is_white_zero else ("black", "white")
        notes.append(f"the image's values are taken to run from {black:g} for {low} to {white:g} for {high}")
    grey = (255 * (np.where(is_clear, black, values) - black) / ((white - black) or 1)).clip(0, 255)
    grey = 255 - grey if is_white_zero else grey
    return Image.fromarray(np.dstack([grey, 255 * ~is_clear]).astype(np.uint8)).convert("RGBA")


def on_white(image: "Image") -> "Image":
    from PIL import Image

    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def dark_rows(path: Path, threshold: int = THRESHOLD, invert: bool = False) -> tuple[list[str], list[str]]:
    """Top row first, with '#' for each pixel darker than the threshold, or with `invert` for the others; and notes.

    If none is, and the image is drawn on a transparent ground, then all that is drawn counts as dark.
    """
    image, notes = upright_image(path, MAX_PIXELS, "pixels")
    grey, alpha = on_white(image).convert("L"), image.getchannel("A")
    shades, opacities = ({value for value, count in enumerate(band.histogram()) if count} for band in (grey, alpha))
    if shades == {0, 1} and threshold > 1:
        notes.append("the image's values are only 0 and 1, so 1 is taken as white")
        grey = grey.point(lambda value: 255 * value)
    elif min(opacities) < THRESHOLD <= max(opacities) and min(shades) >= threshold:
        notes.append("nothing in the image is dark, so what is not transparent is taken instead")
        grey, threshold = alpha.point(lambda value: 255 - value), THRESHOLD
    marks = grey.tobytes().translate(bytes(b".#"[(value < threshold) != invert] for value in range(256))).decode()
    return [marks[i : i + grey.width] for i in range(0, len(marks), grey.width)], notes
