"""Small pages about the site itself."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_safe

from catalog.models import SiteSettings
from catalog.pages.plain_text import paragraphs
from catalog.records.addresses import base_url
from catalog.search import limits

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
