"""Obstacle maps as MATLAB-style matrices: 1 is an obstacle, 0 is free, and the first row is the top."""

import re

from psynth.formats import fields
from psynth.formats.workspace_json import obstacles_in
from psynth.model.errors import InputError
from psynth.model.workspace import Workspace

_COMMENTS = re.compile(r"^\s*%\{\s*$.*?^\s*%\}\s*$|(?:%|#(?!\S))[^\n]*", re.MULTILINE | re.DOTALL)


def looks_like_matrix(text: str) -> bool:
    """Whether a .txt file is a matrix and not a text board."""
    return bool(re.fullmatch(r"\s*(\w+\s*=\s*)?\[?[01\s,;]+\]?[\s;]*", re.sub(r"%[^\n]*", "", text)))


def parse_matrix(text: str) -> Workspace:
    """Read bare rows, or the one matrix of several rows that a script has in brackets."""
    code = re.sub(r"\.\.\.[^\n]*\n", " ", _COMMENTS.sub("", text))
    bodies = [body for body in re.findall(r"\[([^\[\]]*)\]", code) if re.search(r"\d[\s,]*[;\n][\s,]*\d", body)]
    if len(bodies) > 1:
        raise InputError(f"has {len(bodies)} matrices; copy the obstacle map to a file of its own")
    body = bodies[0] if bodies else code.strip().rstrip(";").rpartition("=")[2].strip("[] \n")
    # With brackets a semicolon ends a row; without them, on several lines, it is a spreadsheet's separator.
    separator = r"[;\n]" if "[" in code or "\n" not in body else r"\n"
    rows = [_row(line, number) for number, line in enumerate(filter(_has_cells, re.split(separator, body)), 1)]
    fields.same_lengths(rows, "the matrix")
    return Workspace(*obstacles_in(rows))


def _has_cells(line: str) -> bool:
    return bool(line.strip(' \t,;"'))


def _row(line: str, number: int) -> str:
    words = [re.sub(r"(\.0*)?([eE][-+]?0+)?$", "", word) for word in re.findall(r'[^\s,;"]+', line)]
    for word in words:
        if word not in ("0", "1") and not (len(words) == 1 and re.fullmatch("[01]+", word)):
            raise InputError(
                f"row {number} of the matrix has {fields.shown(word)}; write 1 for an obstacle, 0 for free"
            )
    return "".join(words).translate(str.maketrans("10", "#."))
