"""Obstacle maps as MATLAB-style matrices: 1 is an obstacle, 0 is free, 2 and 3 are tiles, and the top row is first."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from psynth.formats import fields
from psynth.formats.boards.workspace_json import obstacles_in
from psynth.model.errors import InputError, located
from psynth.model.geometry import connected_parts
from psynth.model.glues import BLUE, RED
from psynth.model.workspace import MAX_PIECE_CELLS, Piece, Workspace

_SPECIES = {"2": RED, "3": BLUE}
_LEGEND = "write {} for an obstacle, {} for free, and 2 and 3 for tiles of the two species; or give --rigid"
_RIGID = "cells of one colour that touch are one piece"
_FIRST_COLOUR = 0x100  # in a row, colour n is the character that is n after this one
_FACTORY_CLOCK = "rdlu"  # that of Manzoor and Becker's generator, which writes such matrices
_COMMENTS = re.compile(r"^\s*%\{\s*$.*?^\s*%\}\s*$|(?:%|#(?!\S))[^\n]*", re.MULTILINE | re.DOTALL)
_FUNCTION_OR_MATRIX = re.compile(
    r"^[ \t]*function\b(?:[^=\n(]*=)?\s*(?P<function>\w+)"
    r"|(?:(?<![\w.])(?P<variable>[\w.]+)\s*=\s*(?P<before>[^=;\n\[\]]*))?\[(?P<body>[^\[\]]*)\](?P<after>[^;,\n]*)",
    re.MULTILINE,
)
_MADE = re.compile(r"(?<![\w.])([\w.]+)\s*=\s*~?(?:ones|zeros|true|false|repmat|imread|randi?)\s*\(")
_COLOUR_NAME = re.compile(r"(?i)colou?r|cmap|palette|rgb")
_BOARD_NAME = re.compile(r"(?i)obs|blk|block|board|map|maze|grid|world|wall|room")


class _Matrix(NamedTuple):
    function: str
    variable: str
    body: str
    is_final: bool  # false if the script goes on to compute with it
    is_colours: bool


def looks_like_matrix(text: str) -> bool:
    """Whether a .txt file is a matrix and not a text board, on which other digits are labels."""
    bare = re.sub(r"%[^\n]*", "", text)
    digits = (
        r"\d.eE+-" if re.search(r"\d[,; \t]+\d", bare) and not re.search(r"(?<!\d)\.|[eE](?![-+\d])", bare) else "01"
    )
    return bool(re.fullmatch(rf"\s*(\w+\s*=\s*)?\[?[\s,;{digits}]+\]?[\s;]*", bare))


def parse_matrix(text: str, name: str | None = None, invert: bool = False, rigid: bool = False) -> Workspace:
    """Read bare rows, or a matrix of several rows that a script has in brackets: its only one, or `name`.

    With `rigid`, each value from 2 up is a colour, and cells of one colour that touch are one piece.
    """
    code = re.sub(r"\.\.\.[^\n]*\n", " ", _COMMENTS.sub("", text))
    matrices = _matrices(code)
    if not name:
        matrices = _without_lookalikes(matrices, code)
    if not matrices and not name:
        body = code.strip().rstrip(";").rpartition("=")[2].strip("[] \n")
        # Without brackets, on several lines, a semicolon is a spreadsheet's separator.
        return _board(body, r"[;\n]" if "[" in code or "\n" not in body else r"\n", invert, rigid)
    name = _chosen(matrices, name)
    with located(name):
        board = _board(matrices[name].body, r"[;\n]", invert, rigid)
    if not matrices[name].variable and matrices[name].is_final:
        return board
    note = f"the board is the matrix {name}, as it stands in brackets"
    if not matrices[name].is_final:
        note += "; the script also computes values, and psynth does not run it, so check that this is the map"
    return replace(board, notes=(note, *board.notes))


def _matrices(code: str) -> dict[str, _Matrix]:
    """Each by the shortest name that tells it apart: its variable, FUNCTION.VARIABLE, or that with a number."""
    found, function = [], ""
    computes = bool(re.search(r"\w\([^=\n]*\)\s*=(?!=)|=\s*(ones|zeros|flip\w*|rot90|repmat)\b", code))
    for match in _FUNCTION_OR_MATRIX.finditer(code):
        function = match["function"] or function
        if re.search(r"\d[\s,]*[;\n][\s,]*\d", match["body"] or ""):
            is_final = not (computes or (match["before"] or "").strip() or match["after"].strip())
            is_colours = bool(
                _COLOUR_NAME.search(match["variable"] or code[max(0, match.start() - 12) : match.start()])
            )
            found.append(_Matrix(function, match["variable"] or "", match["body"], is_final, is_colours))
    variables = Counter(matrix.variable for matrix in found)
    names = [
        f"{function}.{variable}" if function and variables[variable] > 1 else variable or "matrix"
        for function, variable, *_ in found
    ]
    total, numbers = Counter(names), {name: count(1) for name in names}
    return {name if total[name] == 1 else f"{name}.{next(numbers[name])}": matrix for name, matrix in zip(names, found)}


def _without_lookalikes(matrices: dict[str, _Matrix], code: str) -> dict[str, _Matrix]:
    """Less the colour tables; and where the script draws a board cell by cell, less all that are not named as one."""
    drawn = [name for name in _MADE.findall(code) if re.search(rf"(?<![\w.]){re.escape(name)}\(.*\)\s*=(?!=)", code)]
    colours = re.findall(r"colormap\s*\((?:\w+\s*,)?\s*([\w.]+)", code)
    boards = {
        name: matrix
        for name, matrix in matrices.items()
        if not (matrix.is_colours or matrix.variable in colours)
        and (not drawn or _BOARD_NAME.search(matrix.variable) or matrix.variable in drawn)
    }
    if not boards and (matrices or drawn or _MADE.search(code)):
        why = (
            f"computes its board{f' in {drawn[0]}' if drawn else ''}"
            if _MADE.search(code)
            else "has only colour tables"
        )
        other = f", or choose a matrix with --matrix NAME: {', '.join(matrices)}" * bool(matrices)
        raise InputError(f"the script {why}, and psynth does not run it; save the board with writematrix{other}")
    return boards


def _chosen(matrices: dict[str, _Matrix], name: str | None) -> str:
    """A function's name, or the start of a numbered one, will do where it has one matrix of 0 and 1."""
    if name in matrices or (name is None and len(matrices) == 1):
        return name or next(iter(matrices))
    maps = [key for key, matrix in matrices.items() if not re.search(r"[^\s,;01]|\d\d", matrix.body)] or list(matrices)
    if name is None:
        raise InputError(f"has {len(matrices)} matrices; choose the obstacle map with --matrix NAME: {', '.join(maps)}")
    within = [key for key in maps if name in (matrices[key].function, matrices[key].variable, key.rpartition(".")[0])]
    if len(within) != 1:
        advice = (
            f"choose from {', '.join(within)}" if within else fields.suggestion(name, maps) if maps else "it has none"
        )
        raise InputError(f"--matrix {name}: does not name one matrix; {advice}")
    return within[0]


def _board(body: str, separator: str, invert: bool, rigid: bool) -> Workspace:
    legend, lines = _LEGEND.format(int(not invert), int(invert)), filter(_has_cells, re.split(separator, body))
    legend = "write 0, 1, or a colour from 2 to 999" if rigid else f"{legend}, with which {_RIGID}"
    rows = [_row(line, number, legend, 999 if rigid else 3) for number, line in enumerate(lines, 1)]
    fields.same_lengths(rows, "the matrix")
    rows = [row.translate(str.maketrans("#.", ".#")) for row in rows] if invert else rows
    board = Workspace(*obstacles_in(rows))
    coloured = ((match, y) for y, row in enumerate(reversed(rows)) for match in re.finditer("[^#.]", row))
    tiles = [(match.start(), y, str(ord(match[0]) - _FIRST_COLOUR)) for match, y in coloured]
    if not tiles:
        return board
    if len(tiles) > MAX_PIECE_CELLS:
        raise InputError(f"the tiles cover more than the limit of {MAX_PIECE_CELLS:,} cells")
    if rigid:
        cells = defaultdict(set)
        for x, y, colour in tiles:
            cells[colour].add((x, y))
        pieces = (Piece.of_cells(part, colour) for colour in cells for part in connected_parts(cells[colour]))
        return replace(board, pieces=tuple(pieces), notes=(f"values from 2 up are colours, and {_RIGID}",))
    # Other programs use a third value for a border or a goal.
    if len({mark for _, _, mark in tiles}) == 1 and not set(board.box.ring()).isdisjoint(tile[:2] for tile in tiles):
        _, y, mark = tiles[-1]
        raise InputError(f"row {len(rows) - y} of the matrix has {mark!r}, which also lies on its edge; {legend}")
    note = f"each 2 is a red tile and each 3 a blue one, which bond only to each other; with --rigid, {_RIGID}"
    board = replace(board, pieces=tuple(Piece.tile(x, y, _SPECIES[mark]) for x, y, mark in tiles), notes=(note,))
    return replace(board, clock=_FACTORY_CLOCK) if board.exit else board


def _has_cells(line: str) -> bool:
    return bool(line.strip(' \t,;"'))


def _row(line: str, number: int, legend: str, most: int) -> str:
    words = [re.sub(r"(\.0*)?([eE][-+]?0+)?$", "", word) for word in re.findall(r'[^\s,;"]+', line)]
    cells = list(words[0]) if len(words) == 1 and words[0].isdecimal() else words
    marks = {"0": ".", "1": "#"}
    for cell in (cell for cell in dict.fromkeys(cells) if cell not in marks):
        if not re.fullmatch("[1-9][0-9]{0,2}", cell) or int(cell) > most:
            raise InputError(f"row {number} of the matrix has {fields.shown(cell)}; {legend}")
        marks[cell] = chr(_FIRST_COLOUR + int(cell))
    return "".join(map(marks.__getitem__, cells))
