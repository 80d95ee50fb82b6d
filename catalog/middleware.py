"""What every response shares: its language, its Content-Security-Policy and its limits."""

from collections.abc import Callable
from dataclasses import dataclass

from csp.constants import NONE, SELF
from csp.middleware import CSPMiddleware, PolicyParts
from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.translation import gettext as _

from catalog.search.limits import MAX_QUERY_LENGTH
from catalog.support.request_limits import CROWDED, IIIF_PATH, MAX_ADDRESS_BYTES, STAFF_PATHS

_POLICY = {
    "default-src": [SELF],
    # Records point at images, sound and film on their own institutions' servers.
    "img-src": [SELF, "http:", "https:"],
    "media-src": [SELF, "http:", "https:"],
    "object-src": [NONE],
    "base-uri": [NONE],
    "form-action": [SELF],
    "frame-ancestors": [SELF],
}
# A browser's PDF viewer counts as an embedded object.
_PDF_POLICY = _POLICY | {"object-src": [SELF]}


class ContentSecurityPolicy(CSPMiddleware):
    """No inline script or style, and nothing but images, sound and film from other hosts."""

    def get_policy_parts(
        self, request: HttpRequest, response: HttpResponseBase, report_only: bool = False
    ) -> PolicyParts:
        parts = super().get_policy_parts(request, response, report_only)
        if parts.config is None and not report_only:
            is_pdf = response.get("Content-Type") == "application/pdf"
            parts.config = _PDF_POLICY if is_pdf else _POLICY
        return parts


@dataclass
class ChosenLanguage:
    """Uses Chinese until the reader chooses otherwise: many in Taiwan have an English browser."""

    get_response: Callable[[HttpRequest], HttpResponseBase]

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        language = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, "")
        if language not in dict(settings.LANGUAGES):
            language = settings.LANGUAGE_CODE
        request.LANGUAGE_CODE = language
        with translation.override(language):
            response = self.get_response(request)
        if response.get("Content-Type", "").startswith("text/html"):
            response.headers.setdefault("Content-Language", language)
            patch_vary_headers(response, ["Cookie"])
        return response


@dataclass
class RequestLimits:
    """Refuses a request that is too long, or that the server has no room for, unread."""

    get_response: Callable[[HttpRequest], HttpResponseBase]

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if len(request.path) + len(request.META.get("QUERY_STRING", "")) > MAX_ADDRESS_BYTES:
            return _too_long(request, status=414)
        # The only public form that is posted is OAI-PMH's, whose body is just a query string.
        if not request.path.startswith(STAFF_PATHS) and _body_bytes(request) > MAX_ADDRESS_BYTES:
            return _too_long(request, status=413)
        if request.META.get(CROWDED):
            return _crowded(request)
        return self.get_response(request)


def _body_bytes(request: HttpRequest) -> int:
    try:
        return int(request.META.get("CONTENT_LENGTH") or 0)
    except ValueError:
        return 0


def _too_long(request: HttpRequest, status: int) -> HttpResponse:
    cause = _("A request can have at most %(bytes)s bytes, and a query %(characters)s characters.")
    limits = {"bytes": f"{MAX_ADDRESS_BYTES:,}", "characters": MAX_QUERY_LENGTH}
    return _refusal(request, status, _("The request is too long"), cause % limits)


def _crowded(request: HttpRequest) -> HttpResponse:
    cause = _("Many requests like this one are waiting. Please try again in a moment.")
    # OAI-PMH has its own way to ask a harvester to wait.
    status = 503 if request.path == reverse("oai") else 429
    response = _refusal(request, status, _("The site is busy"), cause)
    response["Retry-After"] = "10"
    return response


def _refusal(request: HttpRequest, status: int, heading: str, cause: str) -> HttpResponse:
    """An error page, or JSON for a program. It never repeats the request."""
    if request.path.startswith(("/api/", IIIF_PATH)):
        headers = {"Access-Control-Allow-Origin": "*"}
        return JsonResponse({"error": cause}, status=status, headers=headers)
    context = {"status": status, "heading": heading, "cause": cause}
    return HttpResponse(render_to_string("catalog/refused.html", context), status=status)
