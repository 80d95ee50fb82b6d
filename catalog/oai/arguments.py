"""Checks the arguments of an OAI-PMH request."""

import re
from datetime import UTC, datetime, timedelta

from django.http import QueryDict

_LISTS = ({"metadataPrefix"}, {"from", "until", "set"})
# The required and the optional arguments of each verb.
_ARGUMENTS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), set()),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LISTS,
    "ListRecords": _LISTS,
}
_RESUMABLE = ("ListSets", "ListIdentifiers", "ListRecords")
_NAME = r"[A-Za-z0-9_.!~*'()-]+"
_DATESTAMP = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
# Arguments are echoed in the reply, so each must be one that the schema takes.
_FORMS = {
    "metadataPrefix": _NAME,
    "set": rf"{_NAME}(?::{_NAME})*",
    "from": _DATESTAMP,
    "until": _DATESTAMP,
    "identifier": r"(?:[A-Za-z][A-Za-z0-9+.-]*:(?!//)|https?://[A-Za-z0-9.-]+/|(?!.*:))"
    r"(?:[\w.!~*'();/?:@&=+$,-]|%[0-9A-Fa-f]{2})+",
    "resumptionToken": r"(?s).+",
}


class ProtocolError(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def checked_arguments(query: QueryDict) -> dict[str, str]:
    verbs = query.getlist("verb")
    if len(verbs) != 1 or verbs[0] not in _ARGUMENTS:
        raise ProtocolError("badVerb", f"Give one of these verbs: {', '.join(_ARGUMENTS)}.")
    needed, optional = _ARGUMENTS[verbs[0]]
    if verbs[0] in _RESUMABLE and "resumptionToken" in query:
        needed, optional = {"resumptionToken"}, set()
    names = set(query) - {"verb"}
    if missing := needed - names:
        raise ProtocolError("badArgument", f"{min(missing)} is missing.")
    for name in sorted(names):
        first, *more = query.getlist(name)
        if name not in needed | optional:
            raise ProtocolError("badArgument", f"{name} is not allowed here.")
        if more:
            raise ProtocolError("badArgument", f"{name} is repeated.")
        if not re.fullmatch(_FORMS[name], first):
            raise ProtocolError("badArgument", f"The value of {name} is not of the right form.")
    arguments = {name: query.getlist(name)[0] for name in query}
    time_span(arguments.get("from", ""), arguments.get("until", ""))
    return arguments


def time_span(start: str, end: str) -> tuple[datetime | None, datetime | None]:
    """Parses `from` and `until`. Both ends are included, and a date means its whole UTC day."""
    if start and end and len(start) != len(end):
        raise ProtocolError("badArgument", "from and until differ in granularity.")
    if start and end and start > end:
        raise ProtocolError("badArgument", "from is later than until.")
    try:
        first, last = (
            datetime.fromisoformat(text).replace(tzinfo=UTC) if text else None
            for text in (start, end)
        )
    except ValueError:
        raise ProtocolError("badArgument", "There is no such date or time.") from None
    return first, last + timedelta(seconds=86399) if last and "T" not in end else last
