"""Any program that is called as `PROGRAM formula.cnf [proof.drat]` and prints SAT-competition output."""

import shlex
import subprocess
import tempfile
from pathlib import Path

from psynth.encodings.formula import Formula
from psynth.model.errors import InputError
from psynth.synth.solvers import Answer, Request


def solve(formula: Formula, request: Request) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        cnf, drat = Path(folder, "formula.cnf"), Path(folder, "proof.drat")
        cnf.write_text(formula.dimacs())
        command = [*shlex.split(request.solver), str(cnf), *([str(drat)] if request.proof else [])]
        try:
            run = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
        except OSError as error:
            raise InputError(f"--solver {request.solver}: cannot be run: {error.strerror}") from None
        lines = [line.split() for line in run.stdout.splitlines()]
        if ["s", "SATISFIABLE"] in lines:
            true = frozenset(int(word) for line in lines if line[:1] == ["v"] for word in line if word.isdecimal())
            if not all(any((abs(x) in true) == (x > 0) for x in clause) for clause in formula.clauses):
                raise InputError(f"--solver {request.solver}: its 'v' lines do not satisfy the formula")
            return Answer(True, true)
        if ["s", "UNSATISFIABLE"] not in lines:
            said = (run.stderr.strip().splitlines() or ["nothing"])[-1]
            raise InputError(
                f"--solver {request.solver}: printed neither 's SATISFIABLE' nor 's UNSATISFIABLE' "
                f"(exit code {run.returncode}; it said: {said})"
            )
        if request.proof and not drat.exists():
            raise InputError(f"--solver {request.solver}: wrote no proof to its second argument")
        return Answer(False, proof=_as_text(drat.read_bytes()) if request.proof else b"")


def _as_text(proof: bytes) -> bytes:
    """DRAT text, from either form. A binary step is 'a' or 'd', literals in base 128, and a zero byte."""
    if b"\0" not in proof:
        return proof
    lines = []
    for step in proof.split(b"\0")[:-1]:
        words, value, shift = ["d"] if step[:1] == b"d" else [], 0, 0
        for byte in step[1:]:
            value, shift = value | (byte & 127) << shift, shift + 7
            if byte < 128:
                words.append(str(-(value >> 1) if value & 1 else value >> 1))
                value = shift = 0
        lines.append(" ".join([*words, "0\n"]))
    return "".join(lines).encode()
