"""What every response shares: its language, its Content-Security-Policy and its limits."""

from collections.abc import Callable

from csp.constants import NONE, SELF
from csp.middleware import CSPMiddleware, PolicyParts
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils import translation
from django.utils.cache import patch_vary_headers

from catalog.pages import refusals
from catalog.support.request_limits import CROWDED, MAX_ADDRESS_BYTES, STAFF_PATHS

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


class ChosenLanguage:
    """Chinese until the reader chooses otherwise: many in Taiwan use a browser set to English."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        language = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, "")
        if language not in dict(settings.LANGUAGES):
            language = settings.LANGUAGE_CODE
        request.LANGUAGE_CODE = language
        with translation.override(language):
            response = self._get_response(request)
        if response.get("Content-Type", "").startswith("text/html"):
            response.headers.setdefault("Content-Language", language)
            patch_vary_headers(response, ["Cookie"])
        return response


class RequestLimits:
    """Refuses what is too long to be meant, or what the server has no room for, unread."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if len(request.path) + len(request.META.get("QUERY_STRING", "")) > MAX_ADDRESS_BYTES:
            return refusals.too_long(request, status=414)
        # The only public form that is posted, OAI-PMH's, is an address in another place.
        if not request.path.startswith(STAFF_PATHS) and _body_bytes(request) > MAX_ADDRESS_BYTES:
            return refusals.too_long(request, status=413)
        if request.META.get(CROWDED):
            return refusals.crowded(request)
        return self._get_response(request)


def _body_bytes(request: HttpRequest) -> int:
    try:
        return int(request.META.get("CONTENT_LENGTH") or 0)
    except ValueError:
        return 0
