"""What the base template needs on every page."""

from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from catalog.models import SiteSettings


def site(request: HttpRequest) -> dict[str, Any]:
    return {"site_settings": SimpleLazyObject(SiteSettings.current)}
