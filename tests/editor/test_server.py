"""The server: what it refuses, which files it touches, and what survives it."""

import json
import signal
from base64 import b64encode
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from helpers import RECORDS, record, refusal, start, toggled, wait_until

from psynth import load_workspace, save_workspace, verify
from psynth.api.files import SUFFIXES
from psynth.editor import session
from psynth.editor.server import MAX_REQUEST_BYTES
from psynth.model.geometry import Box
from psynth.model.workspace import Workspace


class Client:
    """Speaks to an editor that the test has started, as its page does."""

    def __init__(self, url):
        self.url = urlsplit(url)

    def send(self, path, body=None, query=None, **headers):
        connection = HTTPConnection(self.url.netloc, timeout=120)
        headers = {"Content-Type": "application/json"} | {
            key.replace("_", "-"): value for key, value in headers.items()
        }
        target = f"{path}?{self.url.query if query is None else query}"
        connection.request("GET" if body is None else "POST", target, body, headers)
        response = connection.getresponse()
        return response.status, response.read()

    def ask(self, name, code=200, **request):
        status, content = self.send(f"/api/{name}", json.dumps(request))
        assert status == code, content
        return json.loads(content)

    def change(self, name, code=200, **request):
        return self.ask(name, code, revision=self.ask("state")["revision"], **request)

    def wall(self, cell, layer="home"):
        return self.change("edit", do="wall", cells=[cell], layer=layer)

    def upload(self, name, data, code=200, **keys):
        return self.change("open", code, file=name, data=b64encode(data).decode(), **keys)


@pytest.fixture
def adder(tmp_path):
    save_workspace(record("half-adder"), path := tmp_path / "adder.json")
    return path


def grid(state):
    return state["backdrop"]["workspace"]["grid"]


def test_it_listens_on_loopback_alone(serve):
    assert serve().socket.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize("path", ["/", "/player", "/api/state", "/api/edit", "/export"])
def test_every_request_needs_the_token_the_host_and_the_origin(serve, path):
    server = serve()
    client, port = Client(server.url), server.server_address[1]
    body = (
        None
        if path in ("/", "/player")
        else json.dumps({"do": "wall", "cells": [[2, 2]], "revision": 0, "suffix": ".txt"})
    )
    for query in ("", "token=", "token=wrong", f"token={server.token}x", "token=%C3%A9", f"token={serve().token}"):
        assert client.send(path, body, query)[0] == 403
    for host in (f"elsewhere.example:{port}", "127.0.0.1", f"127.0.0.1:{port}.elsewhere.example"):
        assert client.send(path, body, Host=host)[0] == 403
    for origin in ("http://elsewhere.example", "null", f"http://127.0.0.1:{port + 1}", f"https://127.0.0.1:{port}"):
        assert client.send(path, body, Origin=origin)[0] == 403
    assert client.ask("state")["revision"] == 0
    assert client.send(path, body, Host=f"localhost:{port}", Origin=f"http://localhost:{port}")[0] == 200


def test_bad_requests_change_nothing(serve):
    client = Client(serve().url)
    assert client.send("/api/edit", "{}", Content_Type="text/plain")[0] == 400
    assert client.send("/api/edit", "", Content_Length=str(MAX_REQUEST_BYTES + 1))[0] == 413
    for body in ("{", "[]", "[" * 100_000, b"\xff\x00\x01"):
        assert client.send("/api/edit", body)[0] == 400
    edits = [
        {},
        {"do": 1},
        {"do": "wall"},
        {"do": "wall", "cells": [[99, 0]]},
        {"do": "wall", "cells": [[1, 1]], "layer": []},
    ]
    edits += [{"do": "resize", "size": "1000x1000"}, {"do": "move", "area": [[1, 1]]}, {"do": "clock", "clock": "x"}]
    for edit in edits:
        assert client.change("edit", 400, **edit)["error"]
    assert client.change("format", 400)["error"] and client.change("solve", 400, task="repair", seconds=5)["error"]
    assert client.ask("state")["revision"] == 0


def test_it_serves_no_file_and_the_page_can_name_none(serve, adder, tmp_path):
    client, before = Client(serve().url), adder.read_bytes()
    for path in ("/page/editor.js", "/../pyproject.toml", str(adder), "/api/state"):
        assert client.send(path)[0] == 404
    assert "no file was named" in client.change("save", 400, path=str(adder))["error"]
    assert "no record" in client.change("open", 400, record=str(adder))["error"]
    assert client.send("/export", json.dumps({"suffix": "/../x.json"}))[0] == 400
    image = f'kind = "permutation"\nsource = "{tmp_path}/a.png"\ntarget = "{tmp_path}/a.png"'
    assert "only a spec file may name an image" in client.change("spec", 400, form="toml", text=image)["error"]
    assert "only a spec file may name an image" in client.upload("p.toml", image.encode(), 400)["error"]
    assert "on the command line" in client.upload("top.v", b'`include "other.v"', 400)["error"]
    assert grid(client.upload(str(adder), (RECORDS / "xor.json").read_bytes())) == record("xor").rows()
    assert adder.read_bytes() == before and {path.name for path in tmp_path.iterdir()} == {"adder.json", "state"}


def test_an_edit_from_a_page_that_is_behind_is_not_done(serve, adder):
    client = Client(serve(adder).url)
    ahead = client.wall([10, 3])
    behind = client.ask("edit", revision=0, do="wall", cells=[[5, 5]], layer="home")
    assert grid(behind) == grid(ahead) and "another tab" in behind["remarks"][0]


def test_the_verdict_is_the_apis_word_for_word(serve, adder):
    client = Client(serve(adder).url)
    client.wall([10, 3])
    verdict, result = client.ask("verdict"), verify(toggled(record("half-adder"), (10, 3)))
    assert (verdict["status"], verdict["message"]) == (result.status, result.message)
    assert [text for _, text in verdict["failures"]] == [each["message"] for each in result.details["failures"]]


def test_a_file_that_has_changed_on_disk_is_not_overwritten_in_silence(serve, adder):
    client = Client(serve(adder).url)
    assert not client.wall([10, 3])["file"]["isSaved"] and client.change("save")["file"]["isSaved"]
    assert load_workspace(adder) == toggled(record("half-adder"), (10, 3))
    save_workspace(record("xor"), adder)
    assert "changed on disk" in client.change("save", 409)["error"] and load_workspace(adder) == record("xor")
    client.change("save", isConfirmed=True)
    assert load_workspace(adder).box == Box(14, 7)


def test_saving_asks_before_it_drops_comments_and_never_writes_a_lossy_format(serve, tmp_path):
    (text := tmp_path / "board.txt").write_text("; my own words\n####\n#@.#\n####\n")
    assert "comments" in Client(serve(text).url).change("save", 409)["error"]
    save_workspace(record("xor"), xml := tmp_path / "xor.xml")
    assert not Client(serve(xml).url).ask("state")["file"]["canSave"]
    Client(serve(xml, tmp_path / "out.json").url).change("save")
    assert load_workspace(tmp_path / "out.json").rows() == record("xor").rows()


@pytest.mark.slow
def test_work_survives_a_kill_and_still_knows_which_file_it_began_from(adder):
    first = start("edit", adder, "--no-browser", "--json")
    try:
        drawn = grid(Client(json.loads(first.stdout.readline())["url"]).wall([10, 3]))
    finally:
        first.kill()
        first.wait()
    save_workspace(record("xor"), adder)
    second = start("edit", adder, "--no-browser")
    try:
        state = (client := Client(second.stdout.readline().strip())).ask("state")
        assert (
            grid(state) == drawn
            and "not saved last time" in state["remarks"][0]
            and "changed on disk" in state["remarks"][1]
        )
        client.change("save", 409)
        assert grid(client.change("undo")) == record("xor").rows()
    finally:
        second.send_signal(signal.SIGINT)
    assert second.wait() == 0 and "the drawing is saved" in second.stderr.read()


def test_two_editors_keep_two_drafts_and_a_damaged_one_is_set_aside(serve, tmp_path):
    (drafts := tmp_path / "state" / "psynth" / "drafts").mkdir(parents=True)
    (drafts / "untitled-1.json").write_text("{")
    first, second = Client(serve().url), Client(serve().url)
    assert "could not be read" in first.ask("state")["remarks"][0] and (drafts / "untitled-1.unread").exists()
    first.wall([2, 2], None), second.wall([3, 3], None)
    assert len({path.read_text() for path in drafts.glob("*.json")}) == 2


def test_a_draft_that_cannot_be_kept_is_said(serve, tmp_path):
    (tmp_path / "state").write_text("a file, where the folder should be")
    assert "would be lost in a crash" in Client(serve().url).wall([2, 2], None)["remarks"][0]


def test_past_its_size_it_says_so_and_stays_usable(serve, tmp_path, monkeypatch):
    save_workspace(Workspace(Box(600, 600), frozenset({(1, 1)})), path := tmp_path / "large.json")
    client = Client(serve(path).url)
    assert "limit of 250,000 cells" in client.ask("state")["remarks"][0]
    assert "cannot be drawn on" in client.change("edit", 400, do="wall", cells=[[2, 2]])["error"]
    assert client.send("/player")[0] == 200 and client.change("open", record="xor")["canDraw"]
    monkeypatch.setattr(session, "QUICK_SECONDS", -1)
    assert client.ask("verdict")["isCutShort"] and client.ask("verdict", isPatient=True)["status"] == "ok"


def test_every_format_is_exported(serve, adder, tmp_path):
    client = Client(serve(adder).url)
    for suffix in SUFFIXES:
        status, content = client.send("/export", json.dumps({"suffix": suffix}))
        assert status == 200 and len(content) > 100, suffix
    (path := tmp_path / "exported.txt").write_bytes(client.send("/export", json.dumps({"suffix": ".txt"}))[1])
    assert load_workspace(path) == record("half-adder")


def test_a_table_is_pasted_or_opened_and_may_ask(serve):
    client, table = Client(serve().url), "s,a,b,y\n0,1,0,1\n0,1,1,1\n1,0,1,1\n1,1,1,1"
    question = client.change("spec", 400, form="table", text=table)
    assert "/tmp" not in question["error"] and (flags := question["answers"][0][0]) == "--missing 0"
    assert "y = " in client.change("spec", form="table", text=table, flags=flags)["remarks"][-1]
    for name, text in (
        ("and.csv", "A,B,Y\n0,0,0\n0,1,0\n1,0,0\n1,1,1"),
        ("and.txt", "A B Y\n0 0 0\n0 1 0\n1 0 0\n1 1 1"),
    ):
        assert client.upload(name, text.encode())["names"]["output"] == ["Y", "~Y", "spare1"]


@pytest.mark.slow
def test_the_solver_ends_with_the_editor(adder):
    psutil = pytest.importorskip("psutil")
    editor = start("edit", "specs/toffoli.toml", "--no-browser")
    try:
        client = Client(editor.stdout.readline().strip())
        client.change("solve", task="search", seconds=3600)
        wait_until(lambda: client.ask("progress")["progress"] != ["starting"])
        assert "stop it first" in client.change("undo", 400)["error"]
        children = psutil.Process(editor.pid).children(recursive=True)
    finally:
        editor.kill()
    wait_until(
        lambda: (
            not any(each.is_running() and each.status() != "zombie" for each in children if psutil.pid_exists(each.pid))
        )
    )
    assert children


def test_bad_arguments(serve, tmp_path):
    (bad := tmp_path / "bad.json").write_text("{")
    assert "not valid JSON" in refusal("edit", bad)
    assert "does not exist" in refusal("edit", Path(tmp_path, "no", "new.json"))
    assert "Save writes" in refusal("edit", "-o", tmp_path / "out.png")
    assert "--port" in refusal("edit", "--port", serve().server_address[1])
