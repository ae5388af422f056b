"""Opening a file in the editor, and serving it until Ctrl-C."""

import webbrowser
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import Thread

from psynth.editor import sources
from psynth.editor.drawing import Drawing
from psynth.editor.server import Server
from psynth.editor.session import Session
from psynth.editor.storage import SAVED_SUFFIXES, Draft, Target
from psynth.formats import fields
from psynth.formats.files import PathLike, check_writable
from psynth.formats.specs import find_input
from psynth.model.errors import InputError
from psynth.model.results import Result, Status
from psynth.model.workspace import Workspace


def edit(
    path: PathLike | None = None,
    *,
    output: PathLike | None = None,
    port: int = 0,
    browser: bool = True,
    on_ready: Callable[[str], None] = print,
) -> Result:
    """Serve the editor until Ctrl-C, and give the drawing as it then is. `on_ready` is told the page's address.

    `path` is a layout, a spec, or a file that is yet to be made. Save writes `output`, or else that file.
    """
    with serving(path, output, port) as server, suppress(KeyboardInterrupt):
        on_ready(server.url)
        if browser:
            Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
        server.serve_forever()
    session = server.session
    again = "; its draft opens with the same command" * (session.has_draft and session.is_kept)
    message = "the drawing is saved" if session.is_saved else f"the drawing is not saved{again}"
    return Result(Status.OK, message, session.drawing.workspace, details={"url": server.url, "saved": session.is_saved})


@contextmanager
def serving(path: PathLike | None = None, output: PathLike | None = None, port: int = 0) -> Iterator[Server]:
    """A server that listens, and is yet to be run."""
    port = fields.integer(port, "--port", 0, 65_535)
    given = None if path is None else Path(path)
    is_new = given is not None and not output and _can_save(given) and not find_input(given).exists()
    source = None if path is None or is_new else sources.read(path)
    if output and not _can_save(Path(output)):
        raise InputError(f"{output}: Save writes {' or '.join(SAVED_SUFFIXES)}; the page exports the other formats")
    is_own_file = given and isinstance(source, Workspace) and given.is_file() and _can_save(given)
    saved_in = Path(output) if output else given if is_new or is_own_file else None
    if saved_in and (output or is_new):
        check_writable(saved_in)
    target = Target(saved_in) if saved_in else None
    if target and isinstance(source, Workspace) and given and given.resolve() == target.path.resolve():
        target.note_loaded(source)
    start = sources.drawing_of(source) if source else Drawing.empty()
    named = saved_in or given
    session = Session(
        start, named.name if named else "untitled", target, Draft(named), list(source.notes) if source else []
    )
    with closing(session), Server(session, port) as server:
        yield server


def _can_save(path: Path) -> bool:
    return path.suffix.lower() in SAVED_SUFFIXES
