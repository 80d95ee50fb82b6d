"""The production server: Gunicorn, with WhiteNoise for static files."""

import os
import socket
from collections.abc import Callable
from typing import Any

from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.utils.translation import gettext as _
from gunicorn.app.base import BaseApplication

from catalog.errors import Refused
from catalog.locks import lock
from unioncat.companion import job_runner

THREADS = 4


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
    with lock("static-files"):
        call_command("collectstatic", interactive=False, verbosity=0)
    # Workers are forked, and must not share a connection.
    connections.close_all()
    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "graceful_timeout": 10,
        # Long enough for an over-long search to reach the page that explains the limit.
        "limit_request_line": 0,
        "loglevel": "warning",
        "control_socket_disable": True,
        "when_ready": lambda arbiter: on_ready(),
    }
    with job_runner():
        _Server(options).run()


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, options: dict[str, Any]) -> None:
        self._options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> object:
        return get_wsgi_application()
