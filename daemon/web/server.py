"""HTTP: a thread for each connection, the page's own files, and the event stream. The rest is `Api`'s.

The standard library's server is enough for a few local browsers, and costs the daemon next to nothing to start.
"""

import logging
import re
import socketserver
import sys
from collections.abc import Iterator
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from chordd.daemon.web.access import Access, RefusalError
from chordd.daemon.web.api import Api
from chordd.daemon.web.exchange import Reply, Request
from chordd.daemon.web.feed import KINDS, Feed
from chordd.symbolic.errors import ChorddError

_STATIC = Path(__file__).parent / "static"
_FILE_NAME = r"([a-z-]{1,40}/)?[a-z-]{1,40}\.[a-z]{2,4}"
_PAGES = {"/": "index.html", "/overlay": "overlay.html"}
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'"

_MOST_CONNECTIONS = 200
_BLOCK_BYTES = 2**18
_MOST_UNREAD_BYTES = 2**16  # of a body that nobody asked for
_STUCK_S = 10.0  # a client that neither sends nor reads for so long is dropped
_HEARTBEAT_S = 4.0  # the page takes a longer silence to mean that the daemon is gone

log = logging.getLogger(__name__)


class PageServer(socketserver.ThreadingTCPServer):
    """Not an `HTTPServer`, which asks DNS for its own name and can take seconds to start."""

    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # there it would let two daemons share the port
    request_queue_size = 64

    def __init__(self, access: Access, port: int, api: Api, feed: Feed) -> None:
        self.address_family = access.family
        self.access = access
        self.api = api
        self.feed = feed
        self._clients: set[object] = set()
        super().__init__((access.host, port), _Handler)

    @property
    def is_idle(self) -> bool:
        return not self._clients

    def verify_request(self, request: Any, client_address: Any) -> bool:
        if len(self._clients) < _MOST_CONNECTIONS:
            self._clients.add(request)
        return request in self._clients

    def finish_request(self, request: Any, client_address: Any) -> None:
        try:
            super().finish_request(request, client_address)
        finally:
            self._clients.remove(request)

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # a client that leaves or sticks is no news
            log.exception("the page could not answer a request")


class _Handler(BaseHTTPRequestHandler):
    server: PageServer
    timeout = _STUCK_S
    disable_nagle_algorithm = True
    _unread = 0  # bytes of the body

    def version_string(self) -> str:
        return "chordd"

    def log_message(self, *_: object) -> None:
        """Addresses can hold the token, so none is logged."""

    def _answer(self) -> None:
        try:
            reply = self._route()
        except ChorddError as error:
            status = error.status if isinstance(error, RefusalError) else HTTPStatus.UNPROCESSABLE_ENTITY
            reply = Reply.of({"error": str(error)}, status)
        if self._unread <= _MOST_UNREAD_BYTES:  # closing on unread data would cut the answer off
            self.rfile.read(self._unread)
        if reply:
            self._begin(reply.status, reply.media_type, {"Content-Length": str(len(reply.body)), **reply.headers})
            if self.command != "HEAD":
                self.wfile.write(reply.body)

    do_GET = do_HEAD = do_POST = do_PUT = do_PATCH = do_DELETE = do_OPTIONS = _answer  # noqa: N815

    def _route(self) -> Reply | None:
        path, _, query_text = self.path.partition("?")
        query = dict(parse_qsl(query_text))
        method = "GET" if self.command == "HEAD" else self.command
        self._unread = self._body_length()
        self.server.access.check_sender(self.headers, self.connection.getsockname()[0])
        if method == "GET" and path.startswith("/static/"):  # the same for everyone, so they need no token
            return _file(path.removeprefix("/static/"))
        admitted = self.server.access.admits(self.headers, query.get("token", ""))
        if method == "GET" and path in _PAGES:
            return _file(_PAGES[path]) if admitted else _file("token.html", HTTPStatus.UNAUTHORIZED)
        if not admitted:
            raise RefusalError(HTTPStatus.UNAUTHORIZED, "add ?token= and the token from the settings to the address")
        if method == "GET" and path == "/api/events":
            self._stream(query.get("only"))
            return None
        return self.server.api.answer(Request(method, path, query, self._unread, self._body()))

    def _body_length(self) -> int:
        length = self.headers.get("Content-Length", "0")
        if "Transfer-Encoding" in self.headers or not (length.isdecimal() and len(length) < 19):
            raise RefusalError(HTTPStatus.LENGTH_REQUIRED, "send the body whole, with its Content-Length")
        return int(length)

    def _body(self) -> Iterator[bytes]:
        while self._unread:
            try:
                block = self.rfile.read(min(self._unread, _BLOCK_BYTES))
            except OSError:
                block = b""
            if not block:
                self._unread = 0
                raise RefusalError(HTTPStatus.BAD_REQUEST, "only a part of it arrived: send it again")
            self._unread -= len(block)
            yield block

    def _stream(self, only: str | None) -> None:
        kinds = frozenset(only.split(",") if only else KINDS)
        if not kinds <= set(KINDS):
            raise RefusalError(HTTPStatus.BAD_REQUEST, f"'only' takes a list out of {','.join(KINDS)}")
        self._begin(HTTPStatus.OK, "text/event-stream", {})
        with self.server.feed.listening(kinds) as listener:
            while self.command == "GET" and not self.server.feed.closed:
                events = [(event.kind.encode(), event.data) for event in listener.take(_HEARTBEAT_S)]
                self.wfile.write(
                    b"".join(b"event: %s\ndata: %s\n\n" % event for event in events or [(b"alive", b"{}")])
                )

    def _begin(self, status: HTTPStatus, media_type: str, headers: dict[str, str]) -> None:
        framing = "" if self.path.partition("?")[0] == "/overlay" else "; frame-ancestors 'none'"
        self.send_response(status)
        for name, value in {
            "Content-Type": media_type,
            "Cache-Control": "no-store",
            "Content-Security-Policy": _POLICY + framing,
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
            **headers,
        }.items():
            self.send_header(name, value)
        self.end_headers()


def _file(name: str, status: HTTPStatus = HTTPStatus.OK) -> Reply:
    path = _STATIC / name
    if not (re.fullmatch(_FILE_NAME, name) and path.suffix in _MEDIA_TYPES and path.is_file()):
        raise RefusalError(HTTPStatus.NOT_FOUND, "there is no such file")
    return Reply(path.read_bytes(), f"{_MEDIA_TYPES[path.suffix]}; charset=utf-8", status)
