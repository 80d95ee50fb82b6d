"""Keeps a link's token out of pages, Referer headers and our logs.

It comes in the query, which Django never logs, and moves at once to a cookie for that one page.
"""

import re
from collections.abc import Callable
from functools import wraps

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from catalog.records.addresses import base_url

_COOKIE = "link"
_TOKEN = re.compile(r"[\w-]{1,100}", re.ASCII)


def link_to(request: HttpRequest, route: str, token: str) -> str:
    return f"{base_url(request)}{reverse(route)}?token={token}"


def link_page(view: Callable[[HttpRequest, str], HttpResponse]) -> Callable[..., HttpResponse]:
    """Gives the view the token. A view redirects only once it is done with the link."""

    @wraps(view)
    def with_token(request: HttpRequest) -> HttpResponse:
        if "token" in request.GET:
            return _put_away(request)
        if not (token := request.COOKIES.get(_COOKIE)):
            return redirect("staff:projects")
        response = view(request, token)
        if response.has_header("Location"):
            response.delete_cookie(_COOKIE, request.path)
        return response

    checked = require_http_methods(["GET", "HEAD", "POST"])(with_token)
    return never_cache(sensitive_post_parameters()(checked))


def _put_away(request: HttpRequest) -> HttpResponse:
    # A chat program may take the punctuation after a link for part of it.
    found = _TOKEN.match(request.GET["token"])
    response = redirect(request.path)
    response["Referrer-Policy"] = "no-referrer"
    response.set_cookie(
        _COOKIE,
        found[0] if found else "-",
        path=request.path,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response
