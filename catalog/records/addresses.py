"""Absolute addresses, for permalinks and exports."""

from django.conf import settings
from django.http import HttpRequest

from catalog.records.items import Item
from catalog.records.properties import Images

DEFAULT_BASE_URL = "http://127.0.0.1:8000"


def base_url(request: HttpRequest | None = None) -> str:
    """The site's public address, with no trailing slash."""
    if settings.BASE_URL:
        return str(settings.BASE_URL)
    return f"{request.scheme}://{request.get_host()}" if request else DEFAULT_BASE_URL


def image_urls(item: Item, base: str = "") -> list[str]:
    return Images().as_json(item.content.images, base + item.path)
