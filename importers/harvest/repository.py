"""Sends requests to a repository over HTTP, until each has a whole reply."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote, urlencode

import httpx2
from django.utils.translation import gettext as _

from importers.harvest.errors import Busy, HarvestFailed, TryAgain
from importers.harvest.patience import PAUSES, Patience, retry_after
from importers.harvest.replies import Reply, read_reply
from importers.readers import ReadOptions, limits

_CONNECT_SECONDS, _SILENT_SECONDS, _REPLY_SECONDS = 30, 300, 3600
_MOST_REDIRECTS = 20
# Until an address has answered it may be mistyped, and the user should hear so soon.
_PAUSES_AT_FIRST = PAUSES[:2]
_BUSY = (429, 503)
_ARGUMENTS = {"verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier"}


class Repository:
    def __init__(
        self, url: str, options: ReadOptions, transport: httpx2.BaseTransport | None = None
    ) -> None:
        self._address, _mark, query = url.partition("#")[0].partition("?")
        # The address's own query stays as it was typed, but for a sample request pasted with it.
        self._own_query = [
            part for part in query.split("&") if part and part.partition("=")[0] not in _ARGUMENTS
        ]
        self._options = options
        self._has_answered = False
        self._http = httpx2.Client(
            headers={"User-Agent": "unioncat", "Accept": "text/xml, application/xml, */*;q=0.1"},
            timeout=httpx2.Timeout(_SILENT_SECONDS, connect=_CONNECT_SECONDS),
            transport=transport,
        )
        # Replies that the repository may have sent, and that never came whole.
        self.lost_replies = 0

    def close(self) -> None:
        self._http.close()

    def ask(self, verb: str, arguments: dict[str, str], into: Path) -> Reply:
        """Saves the reply as a file. Raises HarvestFailed."""
        query = [*self._own_query, urlencode({"verb": verb, **arguments}, quote_via=quote)]
        url = f"{self._address}?{'&'.join(query)}"
        patience = Patience(PAUSES if self._has_answered else _PAUSES_AT_FIRST)
        while True:
            try:
                reply = self._ask_once(url, verb, into)
            except TryAgain as failure:
                self.lost_replies += not isinstance(failure, Busy)
                patience.wait_after(failure)
            else:
                self._has_answered = True
                return reply

    def _ask_once(self, url: str, verb: str, into: Path) -> Reply:
        with self._network_errors(), closing(self._get(url)) as response:
            _require_no_passing_failure(response)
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
        """Follows redirects itself, since the client would read their bodies with no limit."""
        request = self._http.build_request("GET", url)
        for _hop in range(_MOST_REDIRECTS):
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


def _require_no_passing_failure(response: httpx2.Response) -> None:
    status, wait = response.status_code, retry_after(response.headers)
    if status in _BUSY:
        raise Busy(_status(response), wait)
    if status == 408 or response.is_server_error:
        raise TryAgain(_status(response), wait)


def _status(response: httpx2.Response) -> str:
    return f"HTTP {response.status_code}"


def _save(response: httpx2.Response, into: Path) -> None:
    deadline = time.monotonic() + _REPLY_SECONDS
    with into.open("wb") as file:
        for chunk in response.iter_bytes():
            file.write(chunk)
            if file.tell() > limits.MAX_FILE_BYTES:
                message = _("A reply is larger than %(limit)s GB.")
                raise HarvestFailed(message % {"limit": limits.MAX_FILE_BYTES // limits.GB})
            if time.monotonic() > deadline:
                raise HarvestFailed(_("A reply was still coming after an hour."))
