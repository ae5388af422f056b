"""Any program that is called as `PROGRAM formula.cnf [proof.drat]` and prints SAT-competition output."""

import math
import shlex
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from psynth.encodings.formula import Formula
from psynth.model.errors import InputError
from psynth.solvers import drat
from psynth.solvers.interface import Answer, Request


def solve(formula: Formula, request: Request) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        cnf, second = Path(folder, "formula.cnf"), Path(folder, "proof.drat")
        cnf.write_text(formula.dimacs())
        run = _run(request, cnf, second) if request.proof else None
        if run is None or _verdict(run) is None:  # some solvers refuse a second argument
            run = _run(request, cnf)
        if (satisfiable := _verdict(run)) is None:
            said = (run.stderr.strip().splitlines() or ["nothing"])[-1]
            raise InputError(
                f"--solver {request.solver}: printed neither 's SATISFIABLE' nor 's UNSATISFIABLE' "
                f"(exit code {run.returncode}; it said: {said})"
            )
        if not satisfiable:
            return Answer(False, proof=_checked_proof(cnf, second))
        words = [word for line in run.stdout.splitlines() if line.split()[:1] == ["v"] for word in line.split()]
        if not words:  # MiniSat writes its model to the second argument
            if not second.exists():
                _run(request, cnf, second)
            words = second.read_text(errors="replace").split() if second.exists() else []
    true = frozenset(int(word) for word in words if word.isdecimal())
    if not all(any((abs(x) in true) == (x > 0) for x in clause) for clause in formula.clauses):
        raise InputError(f"--solver {request.solver}: its 'v' lines do not satisfy the formula")
    return Answer(True, true)


def _run(request: Request, *files: Path) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run([*shlex.split(request.solver), *files], capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise InputError(f"--solver {request.solver}: cannot be run: {error.strerror}") from None


def _verdict(run: subprocess.CompletedProcess[str]) -> bool | None:
    lines = {" ".join(line.split()).removeprefix("s ") for line in run.stdout.splitlines()}
    return True if "SATISFIABLE" in lines else False if "UNSATISFIABLE" in lines else None


def _checked_proof(cnf: Path, written: Path) -> bytes:
    """What the solver left there, if it is a DRAT proof that checks. Some write another format, or a bare verdict."""
    if not written.exists():
        return b""
    proof = drat.as_text(written.read_bytes()) or b"0\n"
    if drat.is_text(proof):
        written.write_bytes(proof)
        with suppress(drat.NoVerdict):
            if drat.best_checker().accepts(cnf, written, math.inf):
                return proof
    return b""
