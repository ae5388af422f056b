"""HTTP for one user on one machine.

Any page in that user's browser, and any other user's program, can reach the port. So a request needs the token from
the URL; and it must name this server as its host, which a site that points its own name at loopback cannot do.
"""

import json
import os
import secrets
import sys
import traceback
from contextlib import suppress
from html import escape
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingTCPServer
from typing import Any
from urllib.parse import parse_qs, quote, urlsplit

from psynth.editor.session import Session
from psynth.editor.storage import Conflict
from psynth.formats import fields
from psynth.formats.files import decode, parse_json, read_text
from psynth.formats.records import all_records
from psynth.formats.specs import shipped_files
from psynth.model.errors import InputError, Question
from psynth.render.page import FOLDER, filled, joined

LOOPBACK = "127.0.0.1"
MAX_REQUEST_BYTES = 20_000_000
_FOLDER = Path(__file__).parent / "page"
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "img-src data:; connect-src 'self'; frame-src 'self'; frame-ancestors 'self'; base-uri 'none'; form-action 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_HTML, _JSON = "text/html; charset=utf-8", "application/json"


class Server(ThreadingTCPServer):
    daemon_threads = allow_reuse_address = True

    def __init__(self, session: Session, port: int) -> None:
        try:
            super().__init__((LOOPBACK, port), _Handler)
        except OSError as error:
            raise InputError(f"--port {port}: {error.strerror}; leave it out, and a free one is chosen") from None
        self.session, self.token, port = session, secrets.token_urlsafe(24), self.server_address[1]
        self.hosts = {name + f":{port}" * (port != 80) for name in (LOOPBACK, "localhost")}
        self.url = f"http://{LOOPBACK}:{port}/?token={self.token}"

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A page that is closed while it waits for a reply is no fault."""
        if not isinstance(sys.exception(), OSError):
            super().handle_error(request, client_address)


class _Refusal(Exception):
    def __init__(self, status: HTTPStatus, cause: str) -> None:
        super().__init__(cause)
        self.status = status


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 60
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        try:
            self._respond(self._admitted())
        except _Refusal as refusal:
            self._send_json({"error": str(refusal)}, refusal.status)
        except Conflict as conflict:
            self._send_json({"error": str(conflict), "isConflict": True}, HTTPStatus.CONFLICT)
        except Question as question:
            self._send_json({"error": question.cause, "answers": question.answers}, HTTPStatus.BAD_REQUEST)
        except InputError as error:
            self._send_json({"error": str(error)}, HTTPStatus.BAD_REQUEST)
        except (ConnectionError, TimeoutError):
            raise
        except Exception as error:
            if os.environ.get("PSYNTH_TRACEBACK"):
                traceback.print_exc()
            cause = f"a fault in psynth or a library ({type(error).__name__}: {error}); the drawing is safe"
            self._send_json({"error": cause}, HTTPStatus.INTERNAL_SERVER_ERROR)

    do_POST = do_GET

    def _admitted(self) -> str:
        """The path, of a request that may be answered."""
        host = self.headers.get("Host")
        if host not in self.server.hosts:
            raise _Refusal(HTTPStatus.FORBIDDEN, "this server answers only to its own address")
        if self.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise _Refusal(HTTPStatus.FORBIDDEN, "this server answers only its own page")
        token = path = ""
        with suppress(ValueError):
            _, _, path, query, _ = urlsplit(self.path)
            token = parse_qs(query).get("token", [""])[0]
        if not secrets.compare_digest(token.encode(), self.server.token.encode()):
            raise _Refusal(HTTPStatus.FORBIDDEN, "the token is wrong; open the address that `psynth edit` printed")
        return path

    def _respond(self, path: str) -> None:
        session = self.server.session
        if (self.command, path) == ("GET", "/"):
            self._send(_editor_page().encode(), _HTML)
        elif (self.command, path) == ("GET", "/player"):
            self._send(_player_page(session), _HTML)
        elif (self.command, path) == ("POST", "/export"):
            content, remarks = session.exported(self._request())
            self._send(content, "application/octet-stream", Remarks=quote(json.dumps(remarks)))
        elif self.command == "POST" and path.startswith("/api/"):
            self._send_json(session.answer(path.removeprefix("/api/"), self._request()))
        else:
            raise _Refusal(HTTPStatus.NOT_FOUND, "there is no such page")

    def _request(self) -> fields.Document:
        length = self.headers.get("Content-Length", "")
        if self.headers.get_content_type() != _JSON or not (length.isascii() and length.isdigit()):
            raise _Refusal(HTTPStatus.BAD_REQUEST, "a request is JSON, with its length")
        if len(length) > 18 or int(length) > MAX_REQUEST_BYTES:
            limit = f"a request is past the limit of {MAX_REQUEST_BYTES // 1_000_000} MB"
            raise _Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, limit)
        return fields.mapping(parse_json(decode(self.rfile.read(int(length)))), "a request")

    def _send_json(self, reply: Any, status: HTTPStatus = HTTPStatus.OK) -> None:
        self._send(json.dumps(reply).encode(), _JSON, status)

    def _send(self, content: bytes, kind: str, status: HTTPStatus = HTTPStatus.OK, **more: str) -> None:
        self.send_response(status)
        for name, value in {**_HEADERS, **more, "Content-Type": kind, "Content-Length": str(len(content))}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, format: str, *args: Any) -> None:
        """A log would show the token."""


def _editor_page() -> str:
    shared = (FOLDER / name for name in ("board.js", "view.js", "gestures.js"))
    own = (
        _FOLDER / name
        for name in ("link.js", "canvas.js", "tools.js", "verdict.js", "solver.js", "files.js", "editor.js")
    )
    parts = {
        "style": joined(FOLDER / "page.css", _FOLDER / "editor.css"),
        "script": joined(*shared, *own),
    }
    specs = {path.stem: read_text(path) for path in shipped_files().values() if path.suffix == ".toml"}
    records = [[name, str(record.box)] for name, record in all_records().items()]
    return filled(_FOLDER / "editor.html", parts, {"records": records, "specs": specs, "mostBytes": MAX_REQUEST_BYTES})


def _player_page(session: Session) -> bytes:
    try:
        return session.exported({"suffix": ".html"})[0]
    except InputError as error:
        return f"<!doctype html><p>This board cannot be played: {escape(str(error))}</p>".encode()
