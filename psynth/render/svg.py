"""Pictures as SVG."""

from itertools import groupby
from xml.sax.saxutils import escape

from psynth.formats.xml_text import legal
from psynth.render import palette
from psynth.render.shapes import Arrow, Disc, Figure, Rect, Shape, Text

# User units for each cell. Some viewers round font sizes, so a cell cannot be a single unit.
_UNIT = 20


def _n(cells: float) -> str:
    return f"{cells * _UNIT:.2f}".rstrip("0").rstrip(".")


def svg(figure: Figure) -> str:
    scale = figure.scale(28, 1400)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{figure.width * scale:.0f}" '
        f'height="{figure.height * scale:.0f}" viewBox="0 0 {_n(figure.width)} {_n(figure.height)}" '
        'font-family="Helvetica, Arial, sans-serif">',
        f'<rect width="100%" height="100%" fill="{palette.PAPER}"/>',
    ]
    for x, y, shapes in figure.panels:
        lines.append(f'<g transform="translate({_n(x)} {_n(figure.height - y)})">')
        for fill, group in groupby(shapes, lambda s: s.fill if isinstance(s, Rect) and not s.rounding else None):
            # Square blocks of one colour make one path, which shows no seams between them.
            run = list(group)
            lines += [_blocks(fill, run)] if fill else map(_element, run)
        lines.append("</g>")
    return "\n".join([*lines, "</svg>\n"])


def _blocks(fill: str, blocks: list[Shape]) -> str:
    rects = (block for block in blocks if isinstance(block, Rect))
    outline = "".join(f"M{_n(r.x)} {_n(-r.y)}h{_n(r.width)}v{_n(-r.height)}h{_n(-r.width)}z" for r in rects)
    return f'<path fill="{fill}" d="{outline}"/>'


def _element(shape: Shape) -> str:
    match shape:
        case Rect(x, y, width, height, fill, rounding):
            return (
                f'<rect x="{_n(x)}" y="{_n(-y - height)}" width="{_n(width)}" height="{_n(height)}" '
                f'rx="{_n(rounding)}" fill="{fill}" stroke="{palette.INK}" stroke-width="{_n(0.04)}"/>'
            )
        case Disc(x, y, radius, fill, stroke):
            dashes = "" if fill else f' stroke-dasharray="{_n(radius / 2)} {_n(radius / 3.5)}"'
            return (
                f'<circle cx="{_n(x)}" cy="{_n(-y)}" r="{_n(radius)}" fill="{fill or "none"}" stroke="{stroke}" '
                f'stroke-width="{_n(0.04 if fill else radius / 4)}"{dashes}/>'
            )
        case Arrow((x0, y0), _, colour, width):
            (x1, y1), head = shape.parts()
            corners = " ".join(f"{_n(x)},{_n(-y)}" for x, y in head)
            return (
                f'<path d="M{_n(x0)} {_n(-y0)}L{_n(x1)} {_n(-y1)}" stroke="{colour}" stroke-width="{_n(width)}"/>'
                f'<polygon points="{corners}" fill="{colour}"/>'
            )
        case Text(x, y, text, size, colour, anchor, barred, upright):
            placed = f'transform="translate({_n(x)} {_n(-y)}){" rotate(-90)" * upright}"'
            # Viewers disagree on where an overline goes, so the bar is drawn, over text of a set length.
            left = {"start": 0, "middle": -0.5, "end": -1}[anchor] * shape.length
            line = f"M{_n(left)} {_n(-0.55 * size)}h{_n(shape.length)}"
            bar = f'<path {placed} d="{line}" stroke="{colour}" stroke-width="{_n(size / 14)}"/>'
            fitted = f' textLength="{_n(shape.length)}"' * barred
            return bar * barred + (
                f'<text {placed} y="{_n(0.35 * size)}" font-size="{_n(size)}" fill="{colour}" '
                f'text-anchor="{anchor}"{fitted}>{escape(legal(text))}</text>'
            )
