"""Sends OAI-PMH requests to a repository over HTTP, with timeouts and retries."""

import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.parse import quote, urlencode

import httpx2
from django.utils import timezone
from django.utils.translation import gettext as _

from importers.harvest.errors import Busy, HarvestFailed, TryAgain
from importers.harvest.replies import Reply, read_reply
from importers.readers import ReadOptions, limits

# Timeouts, in seconds: to connect, between two pieces of a reply, and for a whole reply.
CONNECT_TIMEOUT, READ_TIMEOUT, REPLY_TIMEOUT = 30, 300, 3600
# The seconds to wait before each retry, where the repository sends no Retry-After.
_RETRY_DELAYS = (1, 3, 10, 20, 30)
_BUSY_RETRY_DELAYS = (5, 10, 20, 40, 80)
# Until an address has answered it may be mistyped, and the user should hear so soon.
_FIRST_RETRY_DELAYS = _RETRY_DELAYS[:2]
# How often a Retry-After is obeyed for one request, and the bounds of any wait in seconds.
_MAX_RETRY_AFTERS, _MIN_WAIT, _MAX_WAIT = 10, 1, 3600
_MAX_REDIRECTS = 20
_ARGUMENTS = {"verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier"}


class Repository:
    """An HTTP client for one repository's base URL."""

    def __init__(
        self, url: str, options: ReadOptions, transport: httpx2.BaseTransport | None = None
    ) -> None:
        self._address, _mark, query = url.partition("#")[0].partition("?")
        # The URL's query is kept as typed, except for OAI-PMH arguments that were pasted with it.
        self._own_query = [
            part for part in query.split("&") if part and part.partition("=")[0] not in _ARGUMENTS
        ]
        self._options = options
        self._has_answered = False
        self._http = httpx2.Client(
            headers={"User-Agent": "unioncat", "Accept": "text/xml, application/xml, */*;q=0.1"},
            timeout=httpx2.Timeout(READ_TIMEOUT, connect=CONNECT_TIMEOUT),
            transport=transport,
        )
        # Counts the requests that the repository may have acted on, but whose reply was lost.
        self.lost_replies = 0

    def close(self) -> None:
        self._http.close()

    def ask(self, verb: str, arguments: dict[str, str], into: Path) -> Reply:
        """Sends a request, retrying if need be, and saves the reply. Raises HarvestFailed."""
        query = [*self._own_query, urlencode({"verb": verb, **arguments}, quote_via=quote)]
        url = f"{self._address}?{'&'.join(query)}"
        retries = _Retries(_RETRY_DELAYS if self._has_answered else _FIRST_RETRY_DELAYS)
        while True:
            try:
                reply = self._ask_once(url, verb, into)
            except TryAgain as failure:
                self.lost_replies += not isinstance(failure, Busy)
                retries.wait_after(failure)
            else:
                self._has_answered = True
                return reply

    def _ask_once(self, url: str, verb: str, into: Path) -> Reply:
        with self._network_errors(), closing(self._get(url)) as response:
            _raise_if_temporary(response)
            _save(response, into)
        charset = response.charset_encoding or ""
        if response.is_success:
            return read_reply(into, verb, self._options, charset)
        # Some repositories send the protocol's errors under a status such as 400 or 422.
        with suppress(TryAgain):
            if (reply := read_reply(into, verb, self._options, charset)).matches_nothing:
                return reply
        raise HarvestFailed(_status(response))

    def _get(self, url: str) -> httpx2.Response:
        """Follows redirects by hand, since httpx2 would read their bodies with no limit."""
        request = self._http.build_request("GET", url)
        for _hop in range(_MAX_REDIRECTS):
            response = self._http.send(request, stream=True)
            if not response.next_request:
                return response
            response.close()
            request = response.next_request
        raise HarvestFailed(_("too many redirects"))

    @contextmanager
    def _network_errors(self) -> Iterator[None]:
        try:
            yield
        except httpx2.TimeoutException:
            raise TryAgain(_("timed out")) from None
        except (
            httpx2.InvalidURL,
            httpx2.UnsupportedProtocol,
            UnicodeError,
            OverflowError,
        ) as error:
            raise HarvestFailed(str(error)) from None
        except httpx2.HTTPError as error:
            if isinstance(error, httpx2.DecodingError):
                # A server that compresses wrongly may do well without.
                self._http.headers["Accept-Encoding"] = "identity"
            raise TryAgain(f"{type(error).__name__}: {error}") from None


def _raise_if_temporary(response: httpx2.Response) -> None:
    status, wait = response.status_code, _retry_after(response.headers)
    if status in (429, 503):
        raise Busy(_status(response), wait)
    if status == 408 or response.is_server_error:
        raise TryAgain(_status(response), wait)


def _status(response: httpx2.Response) -> str:
    return f"HTTP {response.status_code}"


def _save(response: httpx2.Response, into: Path) -> None:
    deadline = time.monotonic() + REPLY_TIMEOUT
    with into.open("wb") as file:
        for chunk in response.iter_bytes():
            file.write(chunk)
            if file.tell() > limits.MAX_FILE_BYTES:
                message = _("A reply is larger than %(limit)s GB.")
                raise HarvestFailed(message % {"limit": limits.MAX_FILE_BYTES // limits.GB})
            if time.monotonic() > deadline:
                raise HarvestFailed(_("A reply was still coming after an hour."))


class _Retries:
    """The retries that are left for one request."""

    def __init__(self, delays: Sequence[float]) -> None:
        self._delays, self._busy_delays = iter(delays), iter(_BUSY_RETRY_DELAYS)
        self._failures = self._retry_afters = 0

    def wait_after(self, failure: TryAgain) -> None:
        """Sleeps until the next retry. Raises HarvestFailed if none is left."""
        self._failures += 1
        facts = {"cause": failure, "tries": self._failures, "seconds": failure.retry_after}
        if failure.retry_after is None:
            wait = next(self._busy_delays if isinstance(failure, Busy) else self._delays, None)
        elif failure.retry_after > _MAX_WAIT:
            message = _("%(cause)s (the repository asks for a wait of %(seconds)d seconds)")
            raise HarvestFailed(message % facts)
        else:
            self._retry_afters += 1
            wait = failure.retry_after if self._retry_afters <= _MAX_RETRY_AFTERS else None
        if wait is None:
            raise HarvestFailed(_("%(cause)s (tried %(tries)d times)") % facts)
        time.sleep(max(wait, _MIN_WAIT))


def _retry_after(headers: Mapping[str, str]) -> float | None:
    """The seconds that a reply's Retry-After header asks for, if it can be read."""
    stated = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", stated):
        return float(stated)
    if not (until := _http_date(stated)):
        return None
    # The date is by the repository's clock, which may not agree with ours.
    now = _http_date(headers.get("Date", "")) or timezone.now()
    return (until - now).total_seconds()


def _http_date(text: str) -> datetime | None:
    with suppress(ValueError, OverflowError):
        moment = parsedate_to_datetime(text)
        return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return None
