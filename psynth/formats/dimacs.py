"""DIMACS CNF, as it is found in benchmark sets and typed by hand."""

import re

from psynth.formats.fields import shown
from psynth.formats.files import PathLike, decode_code, read_bytes
from psynth.formats.specs import find_input, parse_spec
from psynth.model.errors import InputError, located
from psynth.model.specs import MazeSpec

MAX_DIMACS_BYTES = 5_000_000


def load_formula(path: PathLike) -> MazeSpec:
    found = find_input(path)
    with located(path):
        return parse_dimacs(decode_code(read_bytes(found, MAX_DIMACS_BYTES)), found.stem)


def parse_dimacs(text: str, name: str = "maze") -> MazeSpec:
    header = None
    clauses: list[list[int]] = [[]]
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("%"):  # SATLIB's files end with a % and a stray 0
            break
        if line.lower().startswith("p"):
            if header or not (header := re.fullmatch(r"p\s+cnf\s+(\d{1,9})\s+(\d{1,9})", line, re.IGNORECASE)):
                raise InputError(f"line {number}: expected one header, 'p cnf VARIABLES CLAUSES'")
        elif not line.lower().startswith(("c", "#")):
            for word in line.replace("−", "-").split():
                if not re.fullmatch(r"[-+]?[0-9]{1,9}", word):
                    raise InputError(f"line {number}: {shown(word)} is not a literal")
                if header and abs(int(word)) > int(header[1]):
                    raise InputError(f"line {number}: literal {word}, but the header declares {header[1]} variables")
                if int(word):
                    clauses[-1].append(int(word))
                else:
                    clauses.append([])
    if not clauses[-1]:
        clauses.pop()
    if header:
        if len(clauses) == int(header[2]) + 1 and not clauses[-1]:
            clauses.pop()
        if len(clauses) != int(header[2]):
            raise InputError(f"the header declares {header[2]} clauses, but there are {len(clauses)}; each ends with 0")
    if not clauses:
        raise InputError("has no clauses")
    variables = int(header[1]) if header else max((abs(x) for clause in clauses for x in clause), default=0)
    spec = parse_spec({"kind": "maze", "name": name, "variables": max(1, variables), "clauses": clauses})
    assert isinstance(spec, MazeSpec)
    return spec


def parse_assignment(text: str, variables: int) -> list[bool]:
    """A value for each variable, from literals as a solver prints them (v 1 -2 3 0) or from bits (101)."""
    if re.fullmatch(f"[01]{{{variables}}}", text.strip()):
        return [bit == "1" for bit in text.strip()]
    words = [word for word in text.replace(",", " ").split() if word not in ("v", "0")]
    literals = sorted((int(word) for word in words if re.fullmatch(r"[-+]?[0-9]{1,9}", word)), key=abs)
    if len(words) != variables or list(map(abs, literals)) != list(range(1, variables + 1)):
        raise InputError(f'--assignment must set each of the {variables} variables once, as in "1 -2 3" or 101')
    return [literal > 0 for literal in literals]
