"""The ways in which a search can fail."""

from django.utils.translation import gettext as _

from catalog.errors import Refused


class OverLimit(Refused):
    """A search beyond a stated limit. The message names the limit and points to the exports."""

    def __init__(self, limit: str) -> None:
        advice = _("Narrow the search, or use the exports or OAI-PMH to get many records.")
        super().__init__(_("%(limit)s %(advice)s") % {"limit": limit, "advice": advice})


class TooComplex(OverLimit):
    """The engine would not run the query. Nothing is wrong with the engine or its index."""

    def __init__(self) -> None:
        super().__init__(_("This query is too complex."))


class Unavailable(Exception):
    """The engine is down, or the index is being built. Record pages still work."""

    def __str__(self) -> str:
        return _("Search is unavailable just now. Please try again in a moment.")


class NoIndex(Unavailable):
    """The engine is there, but its index is missing or cannot be opened."""


class OtherFormat(NoIndex):
    """The index has another format than this release writes, as after an upgrade."""


class Damaged(NoIndex):
    """The index opened, but failed to answer."""
