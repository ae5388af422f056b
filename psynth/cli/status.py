"""Standard error: notes, and a line of progress for any command that takes a while."""

import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, RLock, Thread

import click

from psynth.timing import is_compiling

_SILENT_SECONDS = 2.0  # for which a command may say nothing
_LOG_EVERY_SECONDS, _REDRAW_EVERY_SECONDS = 15.0, 0.1

_lock = RLock()
_line: tuple[str, float] | None = None  # the command's own account of its progress, and when it gave that
_is_drawn = False
_is_over = Event()


def _write(text: str) -> None:
    """A full disk under the log must not cost a result."""
    with suppress(OSError):
        click.echo(text, err=True, nl=False)


def _erase() -> None:
    global _is_drawn
    if _is_drawn:
        _write("\r\x1b[K")
    _is_drawn = False


def say(message: str) -> None:
    with _lock:
        _erase()
        _write(message + "\n")


def show(line: str) -> None:
    """Set the line that shows the command's progress. It may be called often."""
    global _line
    _line = line, time.monotonic()


def end() -> None:
    """Clear the line, before results are printed."""
    with _lock:
        _is_over.set()
        _erase()


@contextmanager
def showing() -> Iterator[None]:
    """A thread shows the progress, so work that gives no account of itself has a sign of life too."""
    _is_over.clear()
    Thread(target=_keep_showing, daemon=True).start()
    try:
        yield
    finally:
        end()


def _keep_showing() -> None:
    """Show the progress until the end.

    On a terminal, one line that is redrawn. In a log, a line now and then, and one when compiling first begins.
    """
    global _is_drawn
    started, on_terminal, has_compiled = time.monotonic(), sys.stderr.isatty(), False
    due = started + _SILENT_SECONDS
    while not _is_over.wait(_REDRAW_EVERY_SECONDS):
        now, own = time.monotonic(), _line
        is_fresh, compiles = own is not None and now < own[1] + _SILENT_SECONDS, is_compiling()
        line = own[0] if own and is_fresh else f"working | {now - started:.0f} s so far"
        line = f"compiling, once; the clock stands still | {line}" if compiles else line
        with _lock:
            if _is_over.is_set():
                return
            if on_terminal and (is_fresh or now > due):
                _write(f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K")
                _is_drawn = True
            elif now > due or (compiles and not has_compiled):
                due, has_compiled = now + _LOG_EVERY_SECONDS, has_compiled or compiles
                say(line)
