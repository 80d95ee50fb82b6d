"""Named routes for hot paths. Django's `reverse` is slow, so each route is reversed once."""

from functools import lru_cache

from django.urls import reverse

_ANY_NUMBER, _ANY_NAME = "987654321", "any-name.jpg"


@lru_cache(maxsize=256)
def cached_url(route: str, *arguments: str) -> str:
    return reverse(route, args=arguments)


def record_url(route: str, number: int, *arguments: str) -> str:
    """For a route whose first argument is a record's number."""
    return cached_url(route, _ANY_NUMBER, *arguments).replace(_ANY_NUMBER, str(number), 1)


def media_url(number: int, name: str) -> str:
    return record_url("catalog:media", number, _ANY_NAME).replace(_ANY_NAME, name)


def image_url(number: int, name: str) -> str:
    """Of a delivered image, whose name needs no quoting."""
    return record_url("catalog:image", number, _ANY_NAME).replace(_ANY_NAME, name)
