"""Takes the port, and starts the processes that serve it."""

import gc
import os
import socket
from collections.abc import Callable
from functools import partial

from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import resolve
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.search.vocabulary import lexicon
from catalog.support import presence
from catalog.support.locks import lock
from unioncat.serving import worker
from unioncat.serving.supervisor import Supervisor

_SECONDS_FOR_THE_RUNNER_TO_START = 20


def default_workers() -> int:
    return min(os.cpu_count() or 1, 8)


def listen(host: str, port: int) -> socket.socket:
    """Takes the port first, so that a busy one is refused before anything else happens."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, OverflowError) as error:
        message = _("Cannot listen on %(host)s port %(port)d: %(cause)s")
        raise Refused(message % {"host": host, "port": port, "cause": error}) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def serve(listener: socket.socket, workers: int, on_ready: Callable[[], None]) -> None:
    """Returns after SIGTERM or SIGINT, once every child has ended."""
    with Supervisor() as supervisor:
        supervisor.keep_command("job runner", "run_jobs", "--until-input-ends")
        with lock("static-files"):
            call_command("collectstatic", interactive=False, verbosity=0)
        application = get_wsgi_application()
        # Loads the views and the dictionaries once, for all workers to share.
        resolve("/")
        lexicon.load()
        # Otherwise a request now and then waits while the collector walks all that.
        gc.freeze()
        # Workers are forked, and must not share a connection.
        connections.close_all()
        # So that /healthz is right from its first answer.
        supervisor.watch(
            until=lambda: presence.is_present(presence.JOB_RUNNER),
            seconds=_SECONDS_FOR_THE_RUNNER_TO_START,
        )
        for _number in range(workers):
            supervisor.keep_fork("web worker", partial(worker.run, application, listener))
        on_ready()
        supervisor.watch()
        listener.close()
