"""Results on standard output, and progress on standard error."""

import json
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import click

from psynth.cli.drawing import drawing, simulated_table, table
from psynth.cli.options import note
from psynth.formats.workspace_json import to_document
from psynth.model.results import Result, Status
from psynth.synth.options import Progress

_EXIT_CODES = {Status.IMPOSSIBLE: 1, Status.FAILED: 1, Status.UNKNOWN: 3}
_LOG_EVERY_SECONDS = 30
_LONGEST_VALUE = 2000

# The details that the text report shows, and under what names.
_CAPTIONS = {
    "assumes": "assuming",
    "empty": "proven empty",
    "open": "still open",
    "obstacles": "inner obstacles",
    "obstacles_proven_fewest": "proven fewest in this box",
    "cycles": "cycles",
    "particles": "particles",
    "sliders": "sliders",
    "sequences": "moves",
    "order": "order of the permutation",
    "moves_lower_bound": "some arrangement needs at least this many moves, in any workspace",
    "moves": "moves",
    "assignment": "assignment",
    "satisfied": "satisfies the formula",
    "goals_reached": "goals reached",
    "exits": "left the board",
    "proof": "proof folder",
}


def finish(result: Result, as_json: bool, output: str | None = None, proving: bool = False) -> NoReturn:
    """Print the result, write its workspace, and exit with its code."""
    for line in result.details.get("notes", ()):
        note(line)
    if "no_proof" in result.details:
        note(f"no proof folder was written: {result.details['no_proof']}")
    try:
        if output and result.workspace:
            from psynth.saving import save_workspace

            save_workspace(result.workspace, output)
    finally:
        # A file that cannot be written must not cost the result of a long search.
        click.echo(json.dumps(_document(result)) if as_json else "\n".join(_lines(result)))
    code = _EXIT_CODES.get(result.status, 0)
    sys.exit(1 - code if proving and code < 2 else code)


def _document(result: Result) -> dict[str, Any]:
    document: dict[str, Any] = {
        "status": result.status,
        "message": result.message,
        "scope": result.scope,
        "lower_bound": result.lower_bound,
    }
    if workspace := result.workspace:
        document |= {"size": list(workspace.box), "area": workspace.area, "workspace": to_document(workspace)}
    return {key: value for key, value in document.items() if value is not None} | dict(result.details)


def _lines(result: Result) -> Iterator[str]:
    workspace, details = result.workspace, result.details
    if workspace:
        yield from (*drawing(workspace), "")
        if details.get("table"):
            yield from (*simulated_table(workspace, details["table"]), "")
        verified = ", verified by simulation" * ("table" in details)
        yield f"size: {workspace.box}, area {workspace.area}{verified}"
    if cases := details.get("sweep"):
        rows = ([c["clock"], c["cycles"], c["status"], c.get("scope") or c.get("size", "")] for c in cases)
        yield from (*table([["clock", "cycles", "status", "box"], *rows], len(cases)), "")
    yield _folded(f"{result.status}: {result.message}")
    for key, caption in _CAPTIONS.items():
        if details.get(key) not in (None, [], ()):
            yield from (_folded(f"{caption}: {value}") for value in _values(key, details[key]))


def _values(key: str, value: Any) -> list[str]:
    if key == "sequences":
        return [f"{_shortened(moves) or 'none'} ({len(moves):,})" for moves in value]
    if key == "exits":
        value = [", ".join(f"{exit['port']} at move {exit['move']}" for exit in value)]
    if isinstance(value, bool):
        return ["yes" if value else "no"]
    return [_shortened(" ".join(map(str, value)) if isinstance(value, list) else str(value))]


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else f"{text[:60]}... (--json has all of it)"


def _folded(text: str) -> str:
    if not sys.stdout.isatty():
        return text
    width = min(100, shutil.get_terminal_size().columns)
    return textwrap.fill(text, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    """On a terminal, one line that is redrawn. In a log, a line now and then."""
    on_terminal = sys.stderr.isatty()
    logged_at = time.monotonic()

    def show(progress: Progress) -> None:
        nonlocal logged_at
        best = f"{progress.best} = {progress.best.area}" if progress.best else "none yet"
        line = (
            f"best {best} | lower bound {progress.lower_bound} | {progress.open_boxes} boxes open"
            f" | {progress.seconds_left:.0f} s left"
        )
        if on_terminal:
            click.echo(f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K", err=True, nl=False)
        elif time.monotonic() > logged_at + _LOG_EVERY_SECONDS:
            logged_at = time.monotonic()
            click.echo(line, err=True)

    try:
        yield show
    finally:
        if on_terminal:
            click.echo("\r\x1b[K", err=True, nl=False)
