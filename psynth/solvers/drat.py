"""DRAT proofs: their two forms, and the programs that check them. Each check has a process of its own."""

import math
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from psynth.timing import clock


class NoVerdict(Exception):
    """A checker crashed or ran out of time, which says nothing about the proof."""


class Checker(NamedTuple):
    """A checker of DRAT proofs. `accepts(cnf, drat, deadline)` gives the verdict, or raises NoVerdict."""

    name: str
    accepts: Callable[[Path, Path, float], bool]


def best_checker() -> Checker:
    if not shutil.which("drat-trim"):
        return Checker("dratify", _dratify)
    return Checker("cake_lpr", _cake_lpr) if shutil.which("cake_lpr") else Checker("drat-trim", _drat_trim)


def _dratify(cnf: Path, drat: Path, deadline: float) -> bool:
    script = Path(__file__).with_name("dratify_check.py")
    return _verdict("dratify", _run("dratify", [sys.executable, "-P", script, cnf, drat], deadline))


def _drat_trim(cnf: Path, drat: Path, deadline: float, *flags: str | Path) -> bool:
    return _verdict("drat-trim", _run("drat-trim", ["drat-trim", cnf, drat, *flags], deadline))


def _cake_lpr(cnf: Path, drat: Path, deadline: float) -> bool:
    """drat-trim only adds hints to the proof here. What is trusted is cake_lpr, which is formally verified."""
    with tempfile.TemporaryDirectory() as folder:
        hinted = Path(folder, "proof.lrat")
        if not _drat_trim(cnf, drat, deadline, "-L", hinted):
            return False
        run = _run("cake_lpr", ["cake_lpr", cnf, hinted], deadline)
    if run.returncode == 0 and "s VERIFIED UNSAT" in run.stdout.splitlines():
        return True
    # It reports a fault in a proof as a comment line, and its own troubles in other words.
    if run.returncode >= 0 and run.stderr.startswith("c "):
        return False
    raise _crash("cake_lpr", run)


def _run(name: str, command: Sequence[str | Path], deadline: float) -> subprocess.CompletedProcess[str]:
    words = [str(word.absolute()) if isinstance(word, Path) else word for word in command]
    seconds = None if math.isinf(deadline) else max(0.0, deadline - clock())
    try:
        return subprocess.run(
            words, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", timeout=seconds
        )
    except subprocess.TimeoutExpired:
        raise NoVerdict(f"{name} ran out of time") from None
    except OSError as error:
        raise NoVerdict(f"{name} cannot be run: {error.strerror}") from None


def _verdict(name: str, run: subprocess.CompletedProcess[str]) -> bool:
    lines = run.stdout.splitlines()
    if "s NOT VERIFIED" in lines:
        return False
    if "s VERIFIED" in lines and run.returncode >= 0:
        return True
    raise _crash(name, run)


def _crash(name: str, run: subprocess.CompletedProcess[str]) -> NoVerdict:
    said = (run.stderr.strip() or run.stdout.strip() or "nothing").splitlines()[-1]
    return NoVerdict(f"{name} stopped with no verdict (exit code {run.returncode}; it said: {said})")


def is_text(proof: bytes) -> bool:
    """Whether it could be DRAT text at all. Checkers differ in what they make of anything else."""
    return not re.sub(rb"(?m)^c.*", b"", proof).translate(None, b"0123456789-d \t\r\n")


def as_text(proof: bytes) -> bytes:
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
