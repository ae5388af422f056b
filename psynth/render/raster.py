"""Pictures as PNG, and runs as animated GIF."""

import io
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from math import ceil

from PIL import Image, ImageDraw, ImageFont

from psynth.model.geometry import STEPS
from psynth.model.workspace import Workspace
from psynth.render import palette
from psynth.render.scene import Scene
from psynth.render.shapes import Arrow, Disc, Figure, Point, Rect, Shape, Text
from psynth.sim.trace import Trace

MAX_GIF_MOVES, MAX_GIF_STEPS = 400, 10_000
_MOST_GIF_FRAMES, _MOST_STEP_FRAMES = 800, 150
_OVERSAMPLING = 2  # Pillow does not smooth edges, so draw large and shrink
_FRAME_MS, _REST_MS, _PAUSE_MS = 40, 240, 800


@cache
def _font(pixels: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    try:
        return ImageFont.truetype("DejaVuSans.ttf", pixels)
    except OSError:
        return ImageFont.load_default(pixels)


class _Canvas:
    def __init__(self, figure: Figure, scale: float) -> None:
        self._scale, self._height = scale * _OVERSAMPLING, figure.height
        size = (ceil(figure.width * scale) * _OVERSAMPLING, ceil(figure.height * scale) * _OVERSAMPLING)
        self.image = Image.new("RGB", size, palette.PAPER)
        for x, y, shapes in figure.panels:
            self.draw(self.image, x, y, shapes)

    def draw(self, image: Image.Image, left: float, bottom: float, shapes: Iterable[Shape]) -> None:
        pen, scale = ImageDraw.Draw(image), self._scale

        def at(x: float, y: float) -> tuple[int, int]:
            return round((left + x) * scale), round((self._height - bottom - y) * scale)

        def frame(x: float, y: float, width: float, height: float) -> tuple[int, int, int, int]:
            """A rectangle in pixels, never less than a pixel of the final image, so that nothing vanishes on a large
            board.
            """
            (x0, y0), (x1, y1) = at(x, y + height), at(x + width, y)
            return x0, y0, max(x0 + _OVERSAMPLING, x1) - 1, max(y0 + _OVERSAMPLING, y1) - 1

        hairline = round(0.04 * scale)
        for shape in shapes:
            match shape:
                case Rect(x, y, width, height, fill, rounding) if rounding and hairline:
                    pen.rounded_rectangle(frame(x, y, width, height), rounding * scale, fill, palette.INK, hairline)
                case Rect(x, y, width, height, fill):
                    pen.rectangle(frame(x, y, width, height), fill)
                case Disc(x, y, radius, fill, stroke):
                    bounds = frame(x - radius, y - radius, 2 * radius, 2 * radius)
                    if fill:
                        pen.ellipse(bounds, fill, stroke, hairline)
                    for angle in () if fill else range(0, 360, 45):
                        pen.arc(bounds, angle, angle + 29, stroke, ceil(radius * scale / 4))
                case Arrow(start, _, colour, width):
                    neck, head = shape.parts()
                    pen.line([at(*start), at(*neck)], colour, ceil(width * scale))
                    pen.polygon([at(*corner) for corner in head], colour)
                case Text() if shape.size * scale >= 4:
                    _write(image, at(shape.x, shape.y), shape, round(shape.size * scale))


def _write(image: Image.Image, point: tuple[int, int], text: Text, pixels: int) -> None:
    words = "".join(mark if mark.isprintable() else " " for mark in text.text)
    length = max(1, ceil(_font(pixels).getlength(words)))
    mask = Image.new("L", (length, 2 * pixels))
    pen = ImageDraw.Draw(mask)
    pen.text((0, 1.35 * pixels), words, 255, _font(pixels), anchor="ls")
    if text.barred:
        pen.line([(0, 0.42 * pixels), (length, 0.42 * pixels)], 255, max(1, pixels // 12))
    before = {"start": 0, "middle": length // 2, "end": length}[text.anchor]
    if text.upright:
        mask = mask.transpose(Image.Transpose.ROTATE_90)
    x, y = (point[0] - pixels, point[1] - length + before) if text.upright else (point[0] - before, point[1] - pixels)
    image.paste(text.colour, (x, y, x + mask.width, y + mask.height), mask)


def png(figure: Figure) -> bytes:
    file = io.BytesIO()
    _Canvas(figure, figure.scale(48, 3600)).image.reduce(_OVERSAMPLING).save(file, "PNG", dpi=(300, 300))
    return file.getvalue()


def gif(workspace: Workspace, traces: Sequence[Trace], captions: Sequence[Sequence[str]]) -> bytes:
    """The runs one after another, looping. `captions` has a line for each frame of each trace."""
    moves = sum(len(trace.moves) for trace in traces)
    scene = Scene(workspace, titled=True)
    background = scene.arranged([[]], 1)
    canvas = _Canvas(background, background.scale(26, 720))
    most_frames = max(2, min(8, _MOST_GIF_FRAMES // max(1, moves)))

    def image(shapes: list[Shape]) -> Image.Image:
        frame = canvas.image.copy()
        canvas.draw(frame, scene.side, scene.below, shapes)
        return frame.reduce(_OVERSAMPLING)

    shots = [shot for trace, lines in zip(traces, captions) for shot in _shots(scene, trace, lines, most_frames)]
    # One palette for all frames keeps colours steady, and lets each frame store only what changed.
    colours = image([shape for shapes, _ in shots[:: max(1, len(shots) // 8)] for shape in shapes]).quantize(128)
    first, *rest = (image(shapes).quantize(palette=colours, dither=Image.Dither.NONE) for shapes, _ in shots)
    file = io.BytesIO()
    first.save(file, "GIF", save_all=True, append_images=rest, duration=[ms for _, ms in shots], loop=0)
    return file.getvalue()


def _shots(scene: Scene, trace: Trace, captions: Sequence[str], most_frames: int) -> Iterator[tuple[list[Shape], int]]:
    """Each frame's shapes and milliseconds. All pieces slide at one speed, and each stops when it is held."""
    colours, (width, height) = scene.colours(trace), scene.workspace.box
    yield scene.pieces(trace.frames[0], colours) + scene.title(captions[0]), _PAUSE_MS
    if scene.workspace.rules.step and len(trace.moves) > _MOST_STEP_FRAMES // 3:
        for step in range(len(trace.moves), 0, -ceil(len(trace.moves) / _MOST_STEP_FRAMES))[::-1]:
            shapes = scene.pieces(trace.frames[step], colours) + scene.bonds(trace, step) + scene.title(captions[step])
            yield shapes, 2 * _FRAME_MS if step < len(trace.moves) else _PAUSE_MS
        return
    # A counter pauses on each count, and if that takes several cycles, hurries through them.
    cycles = scene.workspace.cycles if scene.workspace.readout else 1
    beat, rest = len(scene.workspace.clock or trace.moves) * cycles, max(_FRAME_MS, _REST_MS // cycles)
    most_frames = max(1, most_frames // cycles)
    for step, move in enumerate(trace.moves):
        dx, dy = STEPS[move]
        slides = [(i, a, abs(b.x - a.x) + abs(b.y - a.y)) for i, a, b in trace.slides_in(scene.workspace, step)]
        furthest = max((distance for _, _, distance in slides), default=0)
        frames = max(1, min(most_frames, 2 * furthest))
        for frame in range(1, frames + 1):
            shapes, shifts = scene.title(captions[step + 1]), dict[int, Point]()
            for index, piece, distance in slides:
                gone = min(distance, furthest * frame / frames)
                x, y = piece.x + dx * gone, piece.y + dy * gone
                if -piece.size.width < x < width and -piece.size.height < y < height:
                    shifts[index] = dx * gone, dy * gone
                    shapes += scene.piece(piece, colours[index], *shifts[index])
            shapes += scene.bonds(trace, step, shifts) if frame < frames else scene.bonds(trace, step + 1)
            ends_cycle = (step + 1) % beat == 0 or step + 1 == len(trace.moves)
            yield shapes, _FRAME_MS if frame < frames else _PAUSE_MS if ends_cycle else rest
