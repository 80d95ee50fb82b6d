"""WSGI middleware that gives each kind of request its own threads, so that no crowd delays others.

Waitress's threads only wait here. Django runs on the queues' few threads, since each thread that
it runs on keeps a connection to the database.
"""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from catalog.files.byte_ranges import FilePart
from catalog.support.request_limits import CROWDED, IIIF_PATH, STAFF_PATHS
from unioncat.serving.connections import MAX_CONNECTIONS, Client, Listener

Body = Iterable[bytes]


class Queue(NamedTuple):
    prefixes: tuple[str, ...]
    threads: int
    # How many requests may wait for a thread. The next is turned away.
    max_waiting: int


STAFF = Queue(STAFF_PATHS, threads=3, max_waiting=100)
DOWNLOADS = Queue(("/search/download.",), threads=1, max_waiting=4)
LISTS = Queue(("/oai", "/sitemap", "/search/facets/"), threads=1, max_waiting=32)
PICTURES = Queue((IIIF_PATH,), threads=3, max_waiting=250)
SEARCHES = Queue(("/search", "/map", "/api/"), threads=3, max_waiting=250)
PAGES = Queue(("",), threads=3, max_waiting=MAX_CONNECTIONS)
_QUEUES = (STAFF, DOWNLOADS, LISTS, PICTURES, SEARCHES, PAGES)


def queue_for(path: str) -> Queue:
    return next(queue for queue in _QUEUES if path.startswith(queue.prefixes))


class Queues:
    def __init__(self, application: WSGIApplication, listener: Listener) -> None:
        self._application, self._listener = application, listener
        self._threads = {queue: ThreadPoolExecutor(queue.threads) for queue in _QUEUES}
        self._waiting: dict[Queue, dict[Client, Future[Body]]] = {each: {} for each in _QUEUES}
        self._lock = threading.Lock()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Body:
        queue = queue_for(environ["PATH_INFO"])
        with self._listener.answering(environ["REMOTE_ADDR"], environ["REMOTE_PORT"]) as client:
            # Staff download exports of any size, which are on disk anyway.
            client.is_answer_kept = queue == STAFF
            answer = partial(self._answer, client, environ, start_response)
            with suppress(CancelledError):
                if future := self._join(queue, client, answer):
                    return future.result()
            environ[CROWDED] = True
            return self._threads[PAGES].submit(answer).result()

    def _join(
        self, queue: Queue, client: Client, answer: Callable[[], Body]
    ) -> "Future[Body] | None":
        """Puts the request in the queue, or returns None if the queue is full."""
        waiting = self._waiting[queue]

        def take_turn() -> Body:
            with self._lock:
                del waiting[client]
            return answer()

        with self._lock:
            # Costly work that nobody waits for any more gives up its place.
            if queue in (DOWNLOADS, LISTS):
                for other, future in list(waiting.items()):
                    if other.has_hung_up() and future.cancel():
                        del waiting[other]
            if len(waiting) >= queue.max_waiting:
                return None
            waiting[client] = self._threads[queue].submit(take_turn)
            return waiting[client]

    def _answer(
        self, client: Client, environ: WSGIEnvironment, start_response: StartResponse
    ) -> Body:
        """Runs the application, and writes its whole answer unless that is a file."""
        file_wrapper = environ["wsgi.file_wrapper"]
        write: Callable[[bytes], object]
        length, is_file = 0, False
        # Django and Waitress each leave it to the other to drop the body of a HEAD.
        has_body = environ["REQUEST_METHOD"] != "HEAD"

        def start(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            nonlocal write, length
            length = int(dict(headers).get("Content-Length", 0))
            if client.has_sent_ahead and has_body:
                # WSGI may not say "Connection: close". Waitress says it for an answer of no length.
                headers = [each for each in headers if each[0] != "Content-Length"]
            write = start_response(status, headers, *error)
            return write

        def wrap_file(file: object, *block_size: int) -> Any:
            nonlocal is_file
            is_file = True
            client.is_answer_kept |= isinstance(file, FilePart)
            return file_wrapper(file, *block_size)

        body: Any = self._application(environ | {"wsgi.file_wrapper": wrap_file}, start)
        if is_file and has_body:
            client.answer_bytes = length
            return body  # type: ignore[no-any-return]
        try:
            for chunk in body if has_body else ():
                client.answer_bytes += len(chunk)
                write(chunk)
        finally:
            body.close()
        return []
