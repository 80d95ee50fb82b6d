"""One client's connection. Waitress reads a whole request before a thread sees it, and keeps the
answer until the client takes it. This bounds what a client can make it keep.
"""

import socket
import time
from contextlib import suppress
from copy import copy
from typing import Any

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.db import Error, connection
from django.http import parse_cookie
from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.task import WSGITask
from waitress.utilities import RequestEntityTooLarge

from catalog.files.byte_ranges import FilePart
from catalog.support.request_limits import CROWDED, STAFF_PATHS
from unioncat.serving.lanes import PAGES

MAX_BODY_BYTES = 2**20
MAX_UPLOAD_BYTES = 20 * 2**30
_SECONDS_TO_DRAIN = 5
_BYTES_IN_A_TURN = 2**20


class _Request(HTTPRequestParser):  # type: ignore[misc]
    adj: Any
    error: Any
    # What a request that cannot be parsed is left with.
    path = "/"
    is_crowded_out = False

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        is_large = self.chunked or self.content_length > MAX_BODY_BYTES
        if is_large and self.path.startswith(STAFF_PATHS) and _is_logged_in(self.headers):
            self.adj = copy(self.adj)
            self.adj.max_request_body_size = MAX_UPLOAD_BYTES + 1

    def received(self, data: bytes) -> int:
        consumed: int = super().received(data)
        if isinstance(self.error, RequestEntityTooLarge):
            self.error.body = (
                f"A request can have {MAX_BODY_BYTES:,} bytes, "
                f"or {MAX_UPLOAD_BYTES:,} from staff who are logged in at /staff/.\n"
                "送出的內容太大。館員請先到 /staff/ 重新登入，再上傳一次。"
            )
        if self.error:
            # Or Waitress would invite the body that it has just refused.
            self.expect_continue = False
        return consumed


def _is_logged_in(headers: dict[str, str]) -> bool:
    key = parse_cookie(headers.get("COOKIE", "")).get(settings.SESSION_COOKIE_NAME, "")
    try:
        return key.isalnum() and SESSION_KEY in SessionStore(key)
    except Error:
        return False
    finally:
        connection.close()


class _Task(WSGITask):  # type: ignore[misc]
    def get_environment(self) -> dict[str, Any]:
        environment: dict[str, Any] = super().get_environment()
        environment[CROWDED] = self.request.is_crowded_out
        return environment


class Connection(HTTPChannel):  # type: ignore[misc]
    parser_class = _Request
    task_class = _Task
    # That of its latest request.
    lane = PAGES
    _has_refused = False
    _left_in_turn = 0

    def service(self) -> None:
        with self.requests_lock:
            first, *others = self.requests
            self._has_refused = bool(first.error or others)
            # Requests sent ahead would pile up answers that nobody reads. Their client asks again.
            if others:
                first.headers["CONNECTION"] = "close"
        super().service()

    def has_hung_up(self) -> bool:
        try:
            return not self.socket or self.socket.recv(1, socket.MSG_PEEK) == b""
        except BlockingIOError:
            return False
        except OSError:
            return True

    def readable(self) -> bool:
        """Once dropped, it must not be polled: the event would go to the next with its number."""
        return bool(self.socket and super().readable())

    def writable(self) -> bool:
        """A thread sends what it can by itself, and the loop would only spin beside it."""
        return bool(self.socket and not self.requests and super().writable())

    def _flush_some(self, do_close: bool = True) -> bool:
        """In turns, or one who reads a film quickly would hold a thread or the loop to its end."""
        self._left_in_turn = _BYTES_IN_A_TURN
        return bool(super()._flush_some(do_close))

    def send(self, data: bytes, do_close: bool = True) -> int:
        sent: int = super().send(data, do_close) if self._left_in_turn > 0 else 0
        self._left_in_turn -= sent
        return sent

    @property
    def held_bytes(self) -> int:
        """Those not sent yet, less those that lie in a kept file anyway."""
        kept = (each for each in self.outbufs if isinstance(getattr(each, "file", None), FilePart))
        return int(self.total_outbufs_len) - sum(map(len, kept))

    def handle_close(self) -> None:
        if self._has_refused and self.socket and not self.total_outbufs_len:
            with suppress(OSError):
                self.socket.shutdown(socket.SHUT_WR)
                _Drain(self.socket.dup(), self._map)
        self.drop()

    def drop(self) -> None:
        if self.request:
            self.request.close()
        super().handle_close()


class _Drain(wasyncore.dispatcher):  # type: ignore[misc]
    """Discards the rest of a refused request. Closing at once would lose the client its answer."""

    def __init__(self, client: socket.socket, sockets: dict[int, Any]) -> None:
        super().__init__(client, sockets)
        self.connected = True
        self._deadline = time.monotonic() + _SECONDS_TO_DRAIN

    def readable(self) -> bool:
        if is_late := time.monotonic() > self._deadline:
            self.close()
        return not is_late

    def writable(self) -> bool:
        return False

    def handle_read(self) -> None:
        self.recv(2**18)

    def handle_close(self) -> None:
        self.close()
