"""Pictures as TikZ."""

from psynth.render import palette
from psynth.render.shapes import Arrow, Disc, Figure, Rect, Shape, Text

_POINTS_PER_MM = 2.845
_ANCHORS = {"start": "west", "middle": "center", "end": "east"}
_ESCAPES = {
    **{mark: "\\" + mark for mark in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def tikz(figure: Figure) -> str:
    """A tikzpicture to \\input, no larger than a page."""
    mm = figure.scale(4, 160)
    lines = [r"% Needs \usepackage{tikz}.", r"\begin{tikzpicture}"]
    colours = {value for panel in figure.panels for shape in panel.shapes for value in _colours(shape)} | {palette.INK}
    lines += [rf"\definecolor{{{_name(colour)}}}{{HTML}}{{{colour[1:].upper()}}}" for colour in sorted(colours)]
    for x, y, shapes in figure.panels:
        lines.append(rf"\begin{{scope}}[x=1mm, y=1mm, shift={{({x * mm:.3f},{y * mm:.3f})}}]")
        lines += [_command(shape, mm) for shape in shapes]
        lines.append(r"\end{scope}")
    return "\n".join([*lines, "\\end{tikzpicture}\n"])


def _name(colour: str) -> str:
    return f"psynth{colour[1:]}"


def _colours(shape: Shape) -> list[str]:
    if isinstance(shape, Disc):
        return [shape.fill or shape.stroke, shape.stroke]
    return [shape.fill if isinstance(shape, Rect) else shape.colour]


def _command(shape: Shape, mm: float) -> str:
    def at(x: float, y: float) -> str:
        return f"({x * mm:.3f},{y * mm:.3f})"

    def pen(colour: str, width: float) -> str:
        return f"draw={_name(colour)}, line width={width * mm:.3f}mm"

    match shape:
        case Rect(x, y, width, height, fill, rounding):
            # A hairline of the same colour hides the seams that viewers draw between blocks.
            edge = f"{pen(palette.INK, 0.04)}, rounded corners={rounding * mm:.3f}mm" if rounding else pen(fill, 0.02)
            return rf"\path[fill={_name(fill)}, {edge}] {at(x, y)} rectangle {at(x + width, y + height)};"
        case Disc(x, y, radius, fill, stroke):
            style = f"fill={_name(fill)}, {pen(stroke, 0.04)}" if fill else f"densely dashed, {pen(stroke, radius / 4)}"
            return rf"\path[{style}] {at(x, y)} circle[radius={radius * mm:.3f}mm];"
        case Arrow(start, _, colour, width):
            neck, head = shape.parts()
            corners = " -- ".join(at(*corner) for corner in head)
            return (
                rf"\path[{pen(colour, width)}] {at(*start)} -- {at(*neck)}; \fill[{_name(colour)}] {corners} -- cycle;"
            )
        case Text(x, y, text, size, colour, anchor, barred, upright):
            words = "".join(_ESCAPES.get(mark, mark if mark.isprintable() else " ") for mark in text)
            words = rf"$\overline{{\mbox{{{words}}}}}$" if barred else words
            style = f"anchor={_ANCHORS[anchor]}, rotate={90 * upright}, scale={size * mm * _POINTS_PER_MM / 10:.3f}"
            font = rf"font=\normalsize\sffamily, text={_name(colour)}"
            return rf"\node[inner sep=0, {font}, {style}] at {at(x, y)} {{{words}}};"
