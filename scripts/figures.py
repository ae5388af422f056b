"""Draw the manual's figures: the model's from small boards, and the search's from its own boxes."""

from collections.abc import Iterable
from pathlib import Path

import psynth
from psynth.formats.boards.text_board import parse_board
from psynth.model.geometry import Box
from psynth.proofs.kinds import searchable
from psynth.proofs.region import Region

ROOT = Path(__file__).parent.parent
FIGURES = ROOT / "docs" / "figures"
BOARDS = {
    "moves": ("#######\n#a.b..#\n#.#...#\n#....##\n#c....#\n#######", "rdl"),
    "slider": ("#######\n#.[]..#\n#@.#..#\n#.....#\n#######", "dld"),
}
CELL, MARGIN, SHOWN = 22, 44, Box(26, 9)
BLUE, ORANGE, GREEN, GREY = "#0072b2", "#e69f00", "#009e73", "#d9d9d9"


def _corner(box: Box) -> tuple[int, int]:
    return MARGIN + CELL * box.width, 10 + CELL * (SHOWN.height - box.height)


def _box(box: Box, fill: str = "none", stroke: str = "none") -> str:
    """Drawn from the origin, so that one box fits in another exactly when its rectangle does."""
    size = f'width="{CELL * box.width}" height="{CELL * box.height}"'
    return f'<rect x="{MARGIN}" y="{_corner(box)[1]}" {size} fill="{fill}" stroke="{stroke}" stroke-width="2"/>'


def _text(x: int, y: int, text: object, colour: str = "#333", anchor: str = "start") -> str:
    return f'<text x="{x}" y="{y}" fill="{colour}" text-anchor="{anchor}">{text}</text>'


def _marked(box: Box, text: str, colour: str) -> str:
    x, y = _corner(box)
    return f'<circle cx="{x}" cy="{y}" r="4" fill="{colour}"/>' + _text(x + 6, y - 5, text, colour)


def _chart(name: str, shapes: Iterable[str]) -> None:
    right, bottom = _corner(Box(SHOWN.width, 0))
    axes = [f'<path d="M{MARGIN} 10V{bottom}H{right}" fill="none" stroke="#333"/>']
    axes += [_text(_corner(Box(w, 0))[0], bottom + 16, w, anchor="middle") for w in range(5, SHOWN.width, 5)]
    axes += [_text(MARGIN - 6, _corner(Box(0, h))[1] + 4, h, anchor="end") for h in range(2, SHOWN.height, 2)]
    axes += [_text(right, bottom + 30, "width", anchor="end"), _text(2, 18, "height")]
    size = f'width="{right + 10}" height="{bottom + 36}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    (FIGURES / f"{name}.svg").write_text("\n".join([head, f'<rect {size} fill="white"/>', *shapes, *axes, "</svg>\n"]))


def main() -> None:
    for name, (board, moves) in BOARDS.items():
        psynth.draw(parse_board(board), FIGURES / f"{name}.svg", view="strip", moves=moves)
    psynth.draw(ROOT / "records" / "not.json", FIGURES / "not.svg", view="paths")
    best = psynth.load_workspace(ROOT / "records" / "xor.json").box
    stairs = Region.of(searchable(psynth.load_spec(ROOT / "specs" / "xor.toml"))).cover(best.area)
    labels = [_marked(box, str(box), BLUE) for box in stairs]
    found = [_box(best, stroke=ORANGE), _marked(best, f"{best}: the best design, of area {best.area}", "#9a6700")]
    _chart("staircase", [*(_box(box, GREY) for box in stairs), *found, *labels[:2], *labels[3:], _inside(stairs[2])])
    strip = Box(SHOWN.width, 4)
    caption = _text(*_corner(Box(1, 2)), "the strip anyx4: every box of height 4 or less, however wide", GREEN)
    _chart("strip", [_box(strip, "#ccece3"), caption])


def _inside(box: Box) -> str:
    """A label on the inner side of its corner, where the outer is taken."""
    x, y = _corner(box)
    return f'<circle cx="{x}" cy="{y}" r="4" fill="{BLUE}"/>' + _text(x - 6, y + 15, box, BLUE, "end")


if __name__ == "__main__":
    main()
