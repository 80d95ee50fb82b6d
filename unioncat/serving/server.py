"""Takes the port, and starts the job runner and the web workers, each of which runs Waitress."""

import gc
import logging
import os
import resource
import select
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any
from wsgiref.types import WSGIApplication

import waitress
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import resolve
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.search.vocabulary import lexicon
from catalog.support import locks
from catalog.support.locks import lock
from unioncat.serving.connections import MAX_CONNECTIONS, MAX_HEAD_BYTES, MAX_UPLOAD_BYTES, Listener
from unioncat.serving.queues import Queues
from unioncat.serving.supervisor import Supervisor, become_job_runner

_SECONDS_FOR_THE_RUNNER_TO_START = 20
_SECONDS_TO_FINISH = 10
# Its socket, a request's body, an answer, and one to spare for everything else.
_FILES_PER_CONNECTION = 4


def listen(host: str, port: int) -> socket.socket:
    """Opens the listening socket, or refuses with the reason why it cannot be opened."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, OverflowError) as error:
        message = _("Cannot listen on %(host)s port %(port)d: %(cause)s")
        raise Refused(message % {"host": host, "port": port, "cause": error}) from None


def serve(listener: socket.socket, workers: int, on_ready: Callable[[], None]) -> None:
    """Serves until SIGTERM or SIGINT, and returns once every child process has ended."""
    with Supervisor() as supervisor:
        supervisor.keep("job runner", become_job_runner)
        with lock("static-files"):
            call_command("collectstatic", interactive=False, verbosity=0)
        application = get_wsgi_application()
        # Loads the views and the dictionaries once, for all workers to share.
        resolve("/")
        lexicon.load()
        # Otherwise a request now and then waits while the garbage collector walks those objects.
        gc.freeze()
        # Workers are forked, and must not share a connection.
        connections.close_all()
        # So that /healthz is right from its first answer.
        supervisor.watch(
            until=lambda: locks.is_present(locks.JOB_RUNNER),
            seconds=_SECONDS_FOR_THE_RUNNER_TO_START,
        )
        for _number in range(workers):
            supervisor.keep("web worker", partial(run_worker, application, listener))
        on_ready()
        supervisor.watch()
        listener.close()


def run_worker(application: WSGIApplication, listening: socket.socket, lifeline: int) -> None:
    """Serves until the lifeline closes or SIGTERM comes, then finishes the answers it has begun."""
    # A page gives up the interpreter at each query, and waits this long for it beside a download.
    sys.setswitchinterval(0.001)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    terminated, terminate = os.pipe()
    signal.signal(signal.SIGTERM, lambda *_signal: os.write(terminate, b"."))
    room = _raise_file_limit() // _FILES_PER_CONNECTION
    listener = Listener(listening, room)
    server = waitress.create_server(
        Queues(application, listener),
        sockets=[listener],
        ident="unioncat",
        backlog=2048,
        asyncore_use_poll=True,
        # The listener makes room long before this is reached.
        connection_limit=2 * room,
        max_request_header_size=MAX_HEAD_BYTES,
        # The listener's sockets hold everyone but staff to a far lower limit.
        max_request_body_size=MAX_UPLOAD_BYTES + 1,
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
    listener.on_accept = partial(_add_threads, server)
    loop = threading.Thread(target=server.run, daemon=True)
    loop.start()
    while loop.is_alive() and not select.select([lifeline, terminated], [], [], 1)[0]:
        listener.drop_slow_clients()
    # Waitress cannot be told to stop accepting, so a silent pipe takes the port's place.
    os.dup2(os.pipe()[0], listener.fileno())
    deadline = time.monotonic() + _SECONDS_TO_FINISH
    time.sleep(0.1)
    while listener.owes_an_answer() and time.monotonic() < deadline:
        time.sleep(0.1)


def _add_threads(server: Any, clients: int) -> None:
    """Gives Waitress a thread for each client, since each request in a queue holds one."""
    if clients > len(server.task_dispatcher.threads):
        # The system may allow no more threads. Requests then wait for those that there are.
        with suppress(RuntimeError):
            server.task_dispatcher.set_thread_count(clients)


def _raise_file_limit() -> int:
    """Raises the limit on open files as far as is needed and allowed, and returns that number."""
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = MAX_CONNECTIONS * _FILES_PER_CONNECTION
    if most != resource.RLIM_INFINITY:
        wanted = min(wanted, most)
    if allowed != resource.RLIM_INFINITY and allowed < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
    return wanted
