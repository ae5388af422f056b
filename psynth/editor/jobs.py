"""A task of the solver's, in a process of its own, so that it can be stopped and the page stays quick."""

import json
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from threading import Event, Thread
from typing import Any

from psynth.editor.drawing import Drawing
from psynth.formats.boards.workspace_json import from_document
from psynth.model.workspace import Workspace

_BOOT = "import sys; sys.path.insert(0, sys.argv[1]); from psynth.editor.solving import serve; serve()"
_PATIENCE = 15.0  # seconds between a stop and a kill


class Job:
    """`design` is the best so far, and `designs` how many there have been. `outcome` is a result or an error."""

    def __init__(self, task: str, drawing: Drawing, seconds: float, on_end: Callable[["Job"], None]) -> None:
        self.task, self.progress, self.designs = task, ["starting"], 0
        self.design: Workspace | None = None
        self.outcome: dict[str, Any] = {}
        self.is_stopping = False
        self._is_listening, self._has_ended = Event(), Event()
        self._errors = TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, str(Path(__file__).parents[2])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            start_new_session=True,  # a Ctrl-C in the terminal is the editor's to pass on
        )
        request = json.dumps({"task": task, "drawing": drawing.text, "seconds": seconds})
        Thread(target=self._follow, args=(request, on_end), daemon=True).start()

    def stop(self) -> None:
        """Ask for the best design so far, and return at once."""
        if not self.is_stopping:
            self.is_stopping = True
            Thread(target=self._stop, daemon=True).start()

    def wait(self) -> None:
        self._has_ended.wait()

    def _stop(self) -> None:
        self._is_listening.wait()
        self._close_input()
        if not self._has_ended.wait(_PATIENCE):
            self._process.kill()

    def _close_input(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def _follow(self, request: str, on_end: Callable[["Job"], None]) -> None:
        assert self._process.stdin and self._process.stdout
        try:
            with suppress(OSError, ValueError), self._process.stdout as lines:
                self._process.stdin.write(f"{request}\n".encode())
                self._process.stdin.flush()
                while not self.outcome and (line := lines.readline()):
                    self._hear(json.loads(line))
            self.outcome = self.outcome or {"error": f"the solver ended with no result: {self._last_words()}"}
            on_end(self)
        finally:
            self._is_listening.set()
            self._has_ended.set()
            self._close_input()
            self._process.wait()
            self._errors.close()

    def _hear(self, news: dict[str, Any]) -> None:
        self._is_listening.set()
        self.progress = news.get("progress", self.progress)
        if design := news.pop("design", None):
            self.design, self.designs = from_document(design), self.designs + 1
        if "result" in news or "error" in news:
            self.outcome = news

    def _last_words(self) -> str:
        self._errors.seek(0)
        return (self._errors.read().decode(errors="replace").strip().splitlines() or ["it was killed"])[-1]
