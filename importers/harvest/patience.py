"""How long to wait before a request is sent again, and when to give up."""

import re
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from importers.harvest.errors import Busy, HarvestFailed, TryAgain

# In seconds, after each failure that names no wait of its own.
PAUSES = (1, 3, 10, 20, 30)
_BUSY_PAUSES = (5, 10, 20, 40, 80)
_MOST_STATED_WAITS = 10
_SHORTEST_WAIT, _LONGEST_WAIT = 1, 3600


class Patience:
    """What is left of the tries for one request."""

    def __init__(self, pauses: Sequence[float] = PAUSES) -> None:
        self._pauses, self._busy_pauses = iter(pauses), iter(_BUSY_PAUSES)
        self._stated_waits = 0
        self._failures = 0

    def wait_after(self, failure: TryAgain) -> None:
        """Returns when it is time for the next try. Raises HarvestFailed if there is none."""
        self._failures += 1
        facts = {"cause": failure, "tries": self._failures, "seconds": failure.stated_wait}
        if failure.stated_wait is None:
            wait = next(self._busy_pauses if isinstance(failure, Busy) else self._pauses, None)
        elif failure.stated_wait > _LONGEST_WAIT:
            message = _("%(cause)s (the repository asks for a wait of %(seconds)d seconds)")
            raise HarvestFailed(message % facts)
        else:
            self._stated_waits += 1
            wait = failure.stated_wait if self._stated_waits <= _MOST_STATED_WAITS else None
        if wait is None:
            raise HarvestFailed(_("%(cause)s (tried %(tries)d times)") % facts)
        time.sleep(max(wait, _SHORTEST_WAIT))


def retry_after(headers: Mapping[str, str]) -> float | None:
    """The seconds that a reply's Retry-After header asks for, if it can be read."""
    stated = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", stated):
        return float(stated)
    if not (until := _http_date(stated)):
        return None
    # By the repository's clock, which may not agree with ours.
    now = _http_date(headers.get("Date", "")) or timezone.now()
    return (until - now).total_seconds()


def _http_date(text: str) -> datetime | None:
    with suppress(ValueError, OverflowError):
        moment = parsedate_to_datetime(text)
        return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return None
