"""Small pages about the site itself, and /healthz for balancers and monitors."""

from typing import Any

from django.conf import settings
from django.db import Error
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.functional import SimpleLazyObject
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from catalog.models import SiteSettings
from catalog.pages.plain_text import paragraphs
from catalog.records.items import base_url
from catalog.search import Unavailable, limits
from catalog.search.engines.configured import engine
from catalog.search.index import sync
from catalog.support import locks

_YEAR_IN_SECONDS = 365 * 24 * 3600


@require_safe
def language(request: HttpRequest, code: str) -> HttpResponse:
    if code not in dict(settings.LANGUAGES):
        raise Http404
    back = request.GET.get("next", "")
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)
    response = redirect(back if is_ours else "catalog:home")
    response.set_cookie(settings.LANGUAGE_COOKIE_NAME, code, _YEAR_IN_SECONDS, samesite="Lax")
    return response


@require_safe
def data(request: HttpRequest) -> HttpResponse:
    return render(request, "catalog/data.html", {"base": base_url(request), "limits": limits})


@require_safe
def about(request: HttpRequest) -> HttpResponse:
    if not (text := SiteSettings.current().about):
        raise Http404
    return render(request, "catalog/about.html", {"text": paragraphs(text)})


def site_context(request: HttpRequest) -> dict[str, Any]:
    """The context processor that gives base.html the site's settings."""
    return {"site_settings": SimpleLazyObject(SiteSettings.current)}


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Answers 200 as long as record pages can be served, so that a balancer keeps the node."""
    jobs = _job_runner_state()
    try:
        latest = sync.latest_position()
    except Error:
        facts = {"status": "down", "database": "down", "search": "unknown", "jobs": jobs}
        return JsonResponse(facts, status=503)
    try:
        index = "ok" if engine().snapshot().position == latest else "behind"
    except Unavailable:
        index = "unavailable" if latest.change else "ok"
    status = "degraded" if index == "unavailable" or jobs == "down" else "ok"
    return JsonResponse({"status": status, "database": "ok", "search": index, "jobs": jobs})


def _job_runner_state() -> str:
    if locks.is_present(locks.JOB_RUNNER):
        return "ok"
    return "down" if locks.was_announced(locks.JOB_RUNNER) else "never-started"
