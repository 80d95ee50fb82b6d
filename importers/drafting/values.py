"""What a column's values say about it."""

import re
from collections.abc import Callable

from catalog.content import is_web_url
from importers.checks.text import problems_in
from importers.drafting.headings import looks_like_image
from importers.drafting.profile import Column

_IMAGE_NAME = re.compile(r"\.(?:jpe?g|png|gif|tiff?|webp|bmp|jp2)(?:$|[?&#])", re.IGNORECASE)
_NATIONAL_ID = re.compile(r"[A-Z][12][0-9]{8}")
_SEPARATORS = (";", "；", "|", "\\", "\n")


def share(column: Column, test: Callable[[str], object]) -> float:
    return sum(map(bool, map(test, column.values))) / max(1, len(column.values))


def holds_images(column: Column) -> bool:
    is_named = share(column, _IMAGE_NAME.search) > 0.7
    return is_named or (holds_addresses(column) and looks_like_image(column.name))


def holds_addresses(column: Column) -> bool:
    return share(column, is_web_url) > 0.7


def holds_personal_data(column: Column, *, is_identifier: bool) -> bool:
    def is_personal(value: str) -> bool:
        problems = dict(problems_in(value, is_identifier=is_identifier))
        return "personal-data" in problems or bool(
            not is_identifier and _NATIONAL_ID.fullmatch(value)
        )

    return not holds_addresses(column) and share(column, is_personal) > 0.3


def holds_codes(column: Column) -> bool:
    """Such as 000417 or 故瓷000417."""
    return share(column, re.compile(r"\S{0,30}[0-9]\S{0,10}").fullmatch) > 0.9


def holds_chinese_names(column: Column) -> bool:
    return share(column, re.compile(r"(?=.*[\u3400-\u9fff]{2}).{2,60}").fullmatch) > 0.6


def separators_in(column: Column) -> list[str]:
    return [mark for mark in _SEPARATORS if any(mark in value for value in column.values)]
