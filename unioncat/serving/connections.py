"""The sockets that Waitress is given, which bound what a client can make the server keep.

Waitress reads a whole request before a thread sees it, and keeps the answer until the client takes
it. Its settings have one limit on bodies for everybody, and none that ends a client who has stopped
reading. So these sockets count the bytes that pass, and hang up on a client who is over a limit.
"""

import errno
import re
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.db import Error, connection

from catalog.support.request_limits import MAX_ADDRESS_BYTES

MAX_CONNECTIONS = 1000
MAX_HEAD_BYTES = MAX_ADDRESS_BYTES + 32 * 1024
MAX_BODY_BYTES = 2**20
MAX_UPLOAD_BYTES = 20 * 2**30
# The limit on all the answers that visitors have not taken yet.
MAX_UNSENT_BYTES = 512 * 2**20
IDLE_SECONDS = 60
_BYTES_IN_A_TURN = 2**20
_DRAIN_SECONDS = 5
_drains = threading.BoundedSemaphore(50)

_TOO_LARGE = (
    "HTTP/1.1 413 Request Entity Too Large\r\n"
    "Content-Type: text/plain; charset=utf-8\r\nConnection: close\r\n\r\n"
    f"A request can have {MAX_BODY_BYTES:,} bytes, "
    f"or {MAX_UPLOAD_BYTES:,} from staff who are logged in at /staff/.\n"
    "送出的內容太大。館員請先到 /staff/ 重新登入，再上傳一次。\n"
).encode()


class Listener(socket.socket):
    """A listening socket that keeps track of its clients, and has room for only so many."""

    def __init__(self, listening: socket.socket, room: int) -> None:
        super().__init__(fileno=listening.detach())
        self._room = room
        # Is told the number of clients, whenever one is added.
        self.on_accept: Callable[[int], None] = lambda clients: None
        # Replaced and never changed in place, since other threads read it.
        self._clients: dict[tuple[str, str], Client] = {}

    def accept(self) -> tuple[socket.socket, Any]:
        accepted, address = super().accept()
        client, key = Client(fileno=accepted.detach()), (address[0], str(address[1]))
        if earlier := self._clients.get(key):
            earlier.hang_up()
        self._clients = {peer: each for peer, each in self._clients.items() if each.is_open}
        if len(self._clients) >= self._room:
            for quietest in self._quietest_first()[:1]:
                quietest.hang_up()
        self._clients = self._clients | {key: client}
        self.on_accept(len(self._clients))
        return client, address

    @contextmanager
    def answering(self, host: str, port: str) -> Iterator["Client"]:
        """Gives the client of a request that has arrived, and marks it as waiting for us."""
        client = self._clients.get((host, port))
        if not (client and client.is_open):
            raise ConnectionAbortedError
        client.begin_answer()
        try:
            yield client
        finally:
            client.last_active, client.is_waiting = time.monotonic(), False

    def drop_slow_clients(self) -> None:
        """Hangs up on idle clients, and on the quietest while too much is left unsent."""
        clients = self._quietest_first()
        held = sum(client.held_bytes for client in clients)
        for client in clients:
            is_idle = time.monotonic() - client.last_active > IDLE_SECONDS
            if is_idle or (held > MAX_UNSENT_BYTES and client.held_bytes):
                held -= client.held_bytes
                client.hang_up()

    def owes_an_answer(self) -> bool:
        return any(client.is_open and client.is_owed for client in self._clients.values())

    def _quietest_first(self) -> list["Client"]:
        clients = (each for each in self._clients.values() if each.is_open and not each.is_waiting)
        return sorted(clients, key=lambda client: client.last_active)


class Client(socket.socket):
    """One client's connection, with the counts of its current request and answer."""

    def __init__(self, fileno: int) -> None:
        super().__init__(fileno=fileno)
        self.last_active = time.monotonic()
        self.is_open, self.is_waiting = True, False
        # Whether the answer is a file that would be on disk without this client too.
        self.is_answer_kept = False
        # Whether more bytes came than the request declared: the next request, or a chunked body.
        self.has_sent_ahead = False
        self.answer_bytes = self._sent = self._sent_in_turn = 0
        self._is_send_unfinished = self._needs_draining = False
        self._request = _Request()
        # Once closed, the socket's number may be another client's.
        self._closing = threading.Lock()

    @property
    def held_bytes(self) -> int:
        return 0 if self.is_answer_kept else max(0, self.answer_bytes - self._sent)

    @property
    def is_owed(self) -> bool:
        return self.is_waiting or self._is_send_unfinished or self._sent < self.answer_bytes

    def begin_answer(self) -> None:
        # With no new bytes, this request was sent ahead with the last one. Such requests would
        # pile up answers that nobody reads, so the connection ends and the client asks again.
        if not self._request.head:
            self._needs_draining = True
            raise ConnectionAbortedError
        self.has_sent_ahead = self._needs_draining = self._request.received > self._request.declared
        self.is_waiting, self._request = True, _Request()
        self.answer_bytes = self._sent = 0

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        data = super().recv(size, flags)
        self.last_active, self._needs_draining = time.monotonic(), bool(data)
        self._request.add(data)
        if self._request.is_too_large():
            super().send(_TOO_LARGE)
            return b""
        return data

    def send(self, data: Any, flags: int = 0, /) -> int:
        self._is_send_unfinished = True
        # In turns, or one who reads a film quickly would hold the server's loop to its end.
        if self._sent_in_turn >= _BYTES_IN_A_TURN:
            self._sent_in_turn = 0
            raise BlockingIOError(errno.EWOULDBLOCK, "It is another client's turn")
        count = super().send(data, flags)
        self.last_active, self._is_send_unfinished = time.monotonic(), count < len(data)
        self._sent += count
        self._sent_in_turn += count
        return count

    def has_hung_up(self) -> bool:
        try:
            return super().recv(1, socket.MSG_PEEK) == b""
        except OSError as error:
            return not isinstance(error, BlockingIOError)

    def hang_up(self) -> None:
        """Ends the connection. Waitress then closes it, as if the client had left."""
        with self._closing, suppress(OSError):
            self.is_open = False
            self.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        with self._closing:
            if self.is_open and self._needs_draining and _drains.acquire(blocking=False):
                threading.Thread(target=_drain, args=[self.detach()], daemon=True).start()
            self.is_open = False
            super().close()


class _Request:
    """The size of a request that is arriving, and who sends it. Waitress does the parsing."""

    def __init__(self) -> None:
        self.head = b""
        self._has_whole_head = False
        self.declared = self.received = 0
        self._is_from_staff = False

    def add(self, data: bytes) -> None:
        if not self._has_whole_head:
            self.head, end, data = (self.head + data).partition(b"\r\n\r\n")
            self.head += end
            self._has_whole_head = bool(end) or len(self.head) > MAX_HEAD_BYTES
            if end and (found := re.search(rb"(?i)\ncontent-length:[ \t]*(\d{1,30})", self.head)):
                self.declared = int(found[1])
        self.received += len(data)

    def is_too_large(self) -> bool:
        size = max(self.declared, self.received)
        if size > MAX_BODY_BYTES and not self._is_from_staff:
            self._is_from_staff = _is_logged_in(self.head.decode("latin-1"))
        return size > (MAX_UPLOAD_BYTES if self._is_from_staff else MAX_BODY_BYTES)


def _is_logged_in(head: str) -> bool:
    keys = re.findall(rf"[:; ]{settings.SESSION_COOKIE_NAME}=([a-z0-9]+)", head)
    try:
        return bool(keys) and SESSION_KEY in SessionStore(keys[-1])
    except Error:
        return False
    finally:
        connection.close()


def _drain(descriptor: int) -> None:
    """Discards the rest of a refused request. Closing at once would lose the client its answer."""
    deadline = time.monotonic() + _DRAIN_SECONDS
    with suppress(OSError), socket.socket(fileno=descriptor) as client:
        client.shutdown(socket.SHUT_WR)
        client.settimeout(_DRAIN_SECONDS)
        while client.recv(2**18) and time.monotonic() < deadline:
            pass
    _drains.release()
