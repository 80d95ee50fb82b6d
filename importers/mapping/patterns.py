"""A mapping's regular expressions. RE2 runs them, so that no pattern can stall an import."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import re2
from django.utils.translation import gettext as _

_QUIET = re2.Options()
_QUIET.log_errors = False


@lru_cache(maxsize=1024)
def _compiled(pattern: str) -> Any:
    # On bytes, which spares the library from counting characters for each match.
    return re2.compile(pattern.encode(), _QUIET)


def pattern_problems(key: str, pattern: str) -> Iterator[str]:
    if not pattern:
        yield _("“%(key)s” is empty") % {"key": key}
    try:
        _compiled(pattern)
    except re2.error as error:
        (cause,) = error.args
        text = cause.decode(errors="replace") if isinstance(cause, bytes) else cause
        # RE2 gives its reason in English, and then the part of the pattern that is at fault.
        message = _(
            "“%(key)s” is not a regular expression that RE2 accepts, at “%(part)s”. Check its "
            "brackets and backslashes; look-arounds and back-references are not supported"
        )
        yield message % {"key": key, "part": text.partition(": ")[2] or pattern}


def is_found(pattern: str, text: str) -> bool:
    return _compiled(pattern).search(text.encode()) is not None


def extracted(pattern: str, text: str) -> Iterator[str]:
    """Of each match, the first group that took part in it, or else all of it."""
    for match in _compiled(pattern).finditer(text.encode()):
        found = next((group for group in match.groups() if group is not None), match.group())
        yield found.decode(errors="ignore")
