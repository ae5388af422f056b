from contextlib import ExitStack
from threading import Thread

import pytest

from psynth.editor.starting import serving


@pytest.fixture(autouse=True)
def own_drafts(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


@pytest.fixture
def serve():
    """Starts an editor in this process, on a free port."""
    with ExitStack() as stack:

        def start(*arguments):
            server = stack.enter_context(serving(*arguments))
            Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
            stack.callback(server.shutdown)
            return server

        yield start
