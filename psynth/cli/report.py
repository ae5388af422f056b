"""Results on standard output, and progress on standard error."""

import json
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

import click

import psynth
from psynth.cli.options import note
from psynth.model.geometry import Box
from psynth.model.results import Result, Status

if TYPE_CHECKING:
    from psynth.api.searching import Progress

_EXIT_CODES = {Status.IMPOSSIBLE: 1, Status.FAILED: 1, Status.UNKNOWN: 3}
_LOG_EVERY_SECONDS, _REDRAW_EVERY_SECONDS = 30, 0.1
_KEEPS = "Ctrl-C keeps the best"


def finish(result: Result, as_json: bool, output: str | None = None, proving: bool = False) -> NoReturn:
    """Print the result, write its workspace, and exit with its code."""
    from psynth.api.reports import as_document, as_lines

    note(*result.details.get("notes", ()))
    if folder := result.details.get("partial_proof"):
        note(f"{folder} proves only what was ruled out: {result.details['no_proof']}")
    elif "no_proof" in result.details:
        note(f"no proof folder was written: {result.details['no_proof']}")
    try:
        if output and result.workspace:
            psynth.save_workspace(result.workspace, output)
    finally:
        # A file that cannot be written must not cost the result of a long search.
        click.echo(json.dumps(as_document(result)) if as_json else "\n".join(as_lines(result, _folded)))
    code = _EXIT_CODES.get(result.status, 0)
    sys.exit(1 - code if proving and code < 2 else code)


@contextmanager
def keeping(output: str | None) -> Iterator[Callable[["psynth.Workspace"], None] | None]:
    """Keeps the file at a search's best design so far. A thread writes it, since an animation takes seconds."""
    if output is None:
        yield None
        return
    waiting: Future[None] = Future()
    writer = ThreadPoolExecutor(1)

    def keep(design: "psynth.Workspace") -> None:
        nonlocal waiting
        waiting.cancel()
        waiting = writer.submit(psynth.save_workspace, design, output)  # `finish` reports a file that cannot be written

    try:
        yield keep
    finally:
        writer.shutdown(cancel_futures=True)


def _folded(text: str) -> str:
    if not sys.stdout.isatty():
        return text
    width = min(100, shutil.get_terminal_size().columns)
    return textwrap.fill(text, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


@contextmanager
def _status_line() -> Iterator[Callable[[str, bool], None]]:
    """On a terminal, one line that is redrawn. In a log, a line now and then, or at once if it is news."""
    on_terminal, logged_at = sys.stderr.isatty(), time.monotonic()

    def show(line: str, is_news: bool) -> None:
        nonlocal logged_at
        if on_terminal:
            click.echo(f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K", err=True, nl=False)
        elif is_news or time.monotonic() > logged_at + _LOG_EVERY_SECONDS:
            logged_at = time.monotonic()
            click.echo(line, err=True)

    try:
        yield show
    finally:
        if on_terminal:
            click.echo("\r\x1b[K", err=True, nl=False)


def _best(box: Box | None) -> str:
    return f"best {box} = {box.area}" if box else "best none yet"


@contextmanager
def progress_line() -> Iterator[Callable[["Progress"], None]]:
    was_compiling = False

    def report(progress: "Progress") -> None:
        nonlocal was_compiling
        parts = [_best(progress.best), f"lower bound {progress.lower_bound}", f"{progress.open_boxes} boxes open"]
        parts += [f"{progress.seconds_left:.0f} s left", *["compiling, once"] * progress.is_compiling]
        parts += [_KEEPS] * bool(progress.best and not progress.is_compiling)
        show(" | ".join(parts), progress.is_compiling and not was_compiling)
        was_compiling = progress.is_compiling

    with _status_line() as show:
        yield report


@contextmanager
def layout_line() -> Iterator[Callable[[Box | None, float], None]]:
    with _status_line() as show:
        yield lambda box, seconds: show(
            f"{_best(box)} | at most {seconds:.0f} s left" + f" | {_KEEPS}" * bool(box), False
        )


@contextmanager
def moves_line() -> Iterator[Callable[[tuple[int | None, int, float]], None]]:
    shown_at = 0.0

    def report(standing: tuple[int | None, int, float]) -> None:
        nonlocal shown_at
        best, lower_bound, seconds = standing
        if time.monotonic() > shown_at + _REDRAW_EVERY_SECONDS:
            shown_at, found = time.monotonic(), "none yet" if best is None else f"{best} moves"
            show(f"best {found} | lower bound {lower_bound} | {seconds:.0f} s left", False)

    with _status_line() as show:
        yield report
