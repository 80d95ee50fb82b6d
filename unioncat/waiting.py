"""No request waits for a publish to end. Staff are told, and can send their form again."""

import sqlite3
import time
from collections.abc import Callable
from typing import Any

from django.db import OperationalError, connection
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext_lazy as _

from catalog.support.locks import KeptWaiting, waiting_at_most

TIMEOUT_SECONDS = 2.0
# The timeout for a while after a request has timed out, so that a crowd does not wait in turn.
_SHORT_TIMEOUT_SECONDS, _SECONDS_OF_SHORT_TIMEOUTS = 0.1, 5.0

# Password inputs are asked for again, since no page may hold a password.
_PASSWORDS = {
    "password": _("Password"),
    "password1": _("Password"),
    "password2": _("Password confirmation"),
    "old_password": _("Old password"),
    "new_password1": _("New password"),
    "new_password2": _("New password confirmation"),
}


class BriefWaits:
    """Middleware that answers 503 when a lock or the database keeps a request waiting."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self._get_response = get_response
        self._busy_until = 0.0

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        timeout = _SHORT_TIMEOUT_SECONDS if time.monotonic() < self._busy_until else TIMEOUT_SECONDS
        with waiting_at_most(timeout):
            if connection.vendor != "sqlite":
                return self._get_response(request)
            with connection.execute_wrapper(_FirstWriteTimeout(timeout)):
                return self._get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, KeptWaiting):
            return None
        self._busy_until = time.monotonic() + _SECONDS_OF_SHORT_TIMEOUTS
        return _publish_is_running(request)


class _FirstWriteTimeout:
    """Times out a request's first write only, so that no request ends with half its writes made."""

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._has_written = False

    def __call__(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        if self._has_written or sql.lstrip().startswith("SELECT"):
            return execute(sql, *arguments)
        database = connection.connection
        (usual,) = database.execute("PRAGMA busy_timeout").fetchone()
        database.execute(f"PRAGMA busy_timeout = {self._timeout * 1000:.0f}")
        try:
            result = execute(sql, *arguments)
        except OperationalError as error:
            if getattr(error.__cause__, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise KeptWaiting from error
            raise
        finally:
            database.execute(f"PRAGMA busy_timeout = {usual}")
        self._has_written = True
        return result


def _publish_is_running(request: HttpRequest) -> HttpResponse:
    typed = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name != "csrfmiddlewaretoken"
    ]
    context = {
        "kept": [(name, value) for name, value in typed if name not in _PASSWORDS],
        "passwords": [(name, _PASSWORDS[name]) for name, value in typed if name in _PASSWORDS],
    }
    response = render(request, "staff/publish_running.html", context, status=503)
    response["Retry-After"] = "10"
    add_never_cache_headers(response)
    return response
