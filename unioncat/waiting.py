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

PATIENCE_SECONDS = 2.0
# For a while after one request has waited in vain, so that a crowd does not each wait in turn.
_SHORT_PATIENCE_SECONDS, _SECONDS_OF_SHORT_PATIENCE = 0.1, 5.0

# These are asked for again, since no page may hold one.
_PASSWORDS = {
    "password": _("Password"),
    "password1": _("Password"),
    "password2": _("Password confirmation"),
    "old_password": _("Old password"),
    "new_password1": _("New password"),
    "new_password2": _("New password confirmation"),
}


class BriefWaits:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self._get_response = get_response
        self._impatient_until = 0.0

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        is_impatient = time.monotonic() < self._impatient_until
        patience = _SHORT_PATIENCE_SECONDS if is_impatient else PATIENCE_SECONDS
        with waiting_at_most(patience):
            if connection.vendor != "sqlite":
                return self._get_response(request)
            with connection.execute_wrapper(_ImpatientFirstWrite(patience)):
                return self._get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, KeptWaiting):
            return None
        self._impatient_until = time.monotonic() + _SECONDS_OF_SHORT_PATIENCE
        return _publish_is_running(request)


class _ImpatientFirstWrite:
    """Once a request has written something it waits like anyone else, so as not to end halfway."""

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._has_written = False

    def __call__(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        if self._has_written or sql.lstrip().startswith("SELECT"):
            return execute(sql, *arguments)
        database = connection.connection
        (usual,) = database.execute("PRAGMA busy_timeout").fetchone()
        database.execute(f"PRAGMA busy_timeout = {self._patience * 1000:.0f}")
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
