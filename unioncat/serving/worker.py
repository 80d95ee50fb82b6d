"""One web process: a loop that talks to every client, and the threads that make the pages."""

import logging
import os
import resource
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterable
from functools import partial
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress import wasyncore
from waitress.adjustments import Adjustments
from waitress.server import TcpWSGIServer
from waitress.task import ThreadedTaskDispatcher

from catalog.support.request_limits import MAX_ADDRESS_BYTES
from unioncat.serving.connections import MAX_BODY_BYTES, Connection
from unioncat.serving.lanes import DOWNLOADS, LANES, LISTS, PAGES, STAFF, lane_for

MAX_CONNECTIONS = 1000
# Of answers that visitors have not taken yet.
MAX_UNSENT_BYTES = 512 * 2**20
IDLE_SECONDS = 60
_SECONDS_TO_FINISH = 10
# Its socket, a request's body, an answer, and one to spare for everything else.
_FILES_PER_CONNECTION = 4


def run(application: WSGIApplication, listener: socket.socket, lifeline: int) -> None:
    """Serves until the lifeline closes or SIGTERM comes, then finishes what it has begun."""
    # A page gives up the interpreter at each query, and waits this long for it beside a download.
    sys.setswitchinterval(0.001)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = Server(application, listener)

    def stop_with_supervisor() -> None:
        os.read(lifeline, 1)
        server.stop()

    signal.signal(signal.SIGTERM, lambda *_signal: server.stop())
    threading.Thread(target=stop_with_supervisor, daemon=True).start()
    server.run()


class _Dispatcher:
    """Hands each request to the threads of its lane."""

    def __init__(self) -> None:
        self._pools = {lane: ThreadedTaskDispatcher() for lane in LANES}
        for lane, pool in self._pools.items():
            pool.set_thread_count(lane.threads)

    def add_task(self, client: Connection) -> None:
        request = client.requests[0]
        lane = PAGES if request.error else lane_for(request.path)
        if lane in (DOWNLOADS, LISTS):
            self._turn_away_the_departed(self._pools[lane])
        if len(self._pools[lane].queue) >= lane.waiting:
            request.is_crowded_out, lane = True, PAGES
        client.lane = lane
        self._pools[lane].add_task(client)

    def _turn_away_the_departed(self, pool: ThreadedTaskDispatcher) -> None:
        """Costly work that nobody waits for any more gives up its place."""
        with pool.lock:
            departed = [client for client in pool.queue if client.has_hung_up()]
            for client in departed:
                pool.queue.remove(client)
        for client in departed:
            client.requests[0].is_crowded_out = True
            self._pools[PAGES].add_task(client)


class Server(TcpWSGIServer):  # type: ignore[misc]
    channel_class = Connection

    def __init__(self, application: WSGIApplication, listener: socket.socket) -> None:
        self._room = min(MAX_CONNECTIONS, _allow_open_files() // _FILES_PER_CONNECTION)
        self._is_stopping = False
        options = Adjustments(
            ident="unioncat",
            backlog=2048,
            # Room is made before this is reached, but for connections that are being drained.
            connection_limit=2 * self._room,
            cleanup_interval=1,
            max_request_header_size=MAX_ADDRESS_BYTES + 32 * 1024,
            max_request_body_size=MAX_BODY_BYTES + 1,
            recv_bytes=64 * 1024,
            # Beyond these, a body or an answer is kept in a temporary file.
            inbuf_overflow=64 * 1024,
            outbuf_overflow=256 * 1024,
            # No thread ever waits for a client to read.
            outbuf_high_watermark=sys.maxsize,
            # Django's settings say when a proxy's headers are believed.
            clear_untrusted_proxy_headers=False,
            log_socket_errors=False,
        )
        super().__init__(
            partial(_without_body_for_head, application),
            _sock=listener,
            dispatcher=_Dispatcher(),
            adj=options,
            sockinfo=(listener.family, listener.type, listener.proto, listener.getsockname()),
            bind_socket=False,
        )

    def run(self) -> None:
        while not self._is_stopping:
            wasyncore.poll2(1, self._map)
        self.del_channel()
        self.socket.close()
        deadline = time.monotonic() + _SECONDS_TO_FINISH
        while time.monotonic() < deadline and any(map(_is_owed_an_answer, self._clients())):
            wasyncore.poll2(0.1, self._map)

    def stop(self) -> None:
        self._is_stopping = True
        self.pull_trigger()

    def handle_accept(self) -> None:
        super().handle_accept()
        if len(self.active_channels) > self._room:
            for client in self._quietest_first()[:1]:
                client.drop()

    def maintenance(self, now: float) -> None:
        """Waitress's own closes a connection once it can write to it, which may be never."""
        clients = self._quietest_first()
        unsent = sum(map(_unsent_to_visitor, clients))
        for client in clients:
            is_in_the_way = unsent > MAX_UNSENT_BYTES and _unsent_to_visitor(client)
            if is_in_the_way or now - client.last_activity > IDLE_SECONDS:
                unsent -= _unsent_to_visitor(client)
                client.drop()

    def _clients(self) -> list[Connection]:
        return list(self.active_channels.values())

    def _quietest_first(self) -> list[Connection]:
        """Those that are not waiting for us."""
        clients = (client for client in self._clients() if not client.requests)
        return sorted(clients, key=lambda client: client.last_activity)


def _is_owed_an_answer(client: Connection) -> bool:
    return bool(client.requests or client.total_outbufs_len)


def _unsent_to_visitor(client: Connection) -> int:
    """Staff download exports of any size, which are on disk anyway."""
    return 0 if client.lane == STAFF else client.held_bytes


def _without_body_for_head(
    application: WSGIApplication, environment: WSGIEnvironment, start_response: StartResponse
) -> Iterable[bytes]:
    """Django and Waitress each leave this to the other."""
    body: Any = application(environment, start_response)
    if environment["REQUEST_METHOD"] != "HEAD":
        return body  # type: ignore[no-any-return]
    body.close()
    return []


def _allow_open_files() -> int:
    """Raises the process's limit as far as it needs and may, and gives that."""
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = MAX_CONNECTIONS * _FILES_PER_CONNECTION
    if most != resource.RLIM_INFINITY:
        wanted = min(wanted, most)
    if allowed != resource.RLIM_INFINITY and allowed < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
    return wanted
