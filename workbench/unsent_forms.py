"""Keeps a form that was sent after its session ended, and draws it again once she has logged in.

It is never saved for her: she sees her edits in the form, and sends it herself.
"""

import secrets
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect, QueryDict
from django.utils.translation import gettext as _
from django.views import csrf

from workbench.form_memory import form_memory

View = Callable[..., HttpResponseBase]

_COOKIE = "unsent"
_KEPT_SECONDS = 24 * 3600
# Anyone can send a form, so what is kept for strangers has a limit.
_MOST_CHARACTERS = 3_000_000
_views: set[View] = set()


def is_redraw(posted: Mapping[str, Any]) -> bool:
    """Whether a posted form is only to be drawn again, and not saved."""
    return posted.get("button") == "redraw"


def keeping_edits(view: View) -> View:
    """For a view that saves nothing when `is_redraw`."""

    @wraps(view)
    def keeping(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            response = view(request, **arguments)
            if request.method == "POST":
                _keep(request, response)
            return response
        if not (name := request.COOKIES.get(_COOKIE, "")).isalnum():
            return view(request, **arguments)
        memory = form_memory("unsent")
        address, typed = memory.get(name, ("", None))
        if request.method == "GET" and address == request.get_full_path():
            _resend(request, typed)
        response = view(request, **arguments)
        if request.method == "POST":
            memory.delete(name)
            response.delete_cookie(_COOKIE, request.path)
        return response

    _views.add(keeping)
    return keeping


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """One of our own forms fails the check once its user has logged in again in another tab."""
    own = (f"{request.scheme}://{request.get_host()}", *settings.CSRF_TRUSTED_ORIGINS)
    match = request.resolver_match
    if not (match and match.func in _views and request.headers.get("Origin") in own):
        return csrf.csrf_failure(request, reason)
    response = HttpResponseRedirect(request.get_full_path(), status=303)
    _keep(request, response)
    return response


def _keep(request: HttpRequest, response: HttpResponseBase) -> None:
    sizes = (len(name) + len(each) for name, values in request.POST.lists() for each in values)
    if "csrfmiddlewaretoken" not in request.POST or sum(sizes) > _MOST_CHARACTERS:
        return
    # The page beside a form is redrawn at each edit, and each time replaces the last.
    if (earlier := request.COOKIES.get(_COOKIE, "")).isalnum():
        form_memory("unsent").delete(earlier)
    name = secrets.token_hex()
    form_memory("unsent").set(name, (request.get_full_path(), request.POST), _KEPT_SECONDS)
    response.set_cookie(
        _COOKIE,
        name,
        max_age=_KEPT_SECONDS,
        path=request.path,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def _resend(request: HttpRequest, typed: QueryDict) -> None:
    typed = typed.copy()
    typed["button"] = "redraw"
    # Django reads the body when either is first asked for, which would replace POST.
    request.FILES.clear()
    request.method, request.POST = "POST", typed  # type: ignore[assignment]
    message = _(
        "You had been logged out. Your edits are back, but not saved yet. Choose any files again."
    )
    messages.warning(request, message)
