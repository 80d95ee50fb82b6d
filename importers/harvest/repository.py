"""Sends OAI-PMH requests to a repository over HTTP, and reads the protocol's part of each reply."""

import re
import time
from collections.abc import Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote, urlencode

import httpx2
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.harvest.errors import Busy, HarvestFailed, ProtocolError, TryAgain
from importers.readers import ReadOptions, limits, signatures
from importers.readers.decoding import CHUNK, Text, text_of
from importers.readers.xml_events import Element, local_name, release, xml_events
from importers.rows.values import clean_value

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
_LONGEST_EXPLANATION = 300
_BAD_URL_ERRORS = (httpx2.InvalidURL, httpx2.UnsupportedProtocol, UnicodeError, OverflowError)
_ARGUMENTS = {"verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier"}


@dataclass
class Reply:
    """What a reply says at the level of the protocol. The records' metadata is not read here."""

    response_date: str = ""
    granularity: str = ""
    # The identifier of each record, deleted or not.
    identifiers: list[str] = field(default_factory=list)
    prefixes: list[str] = field(default_factory=list)
    token: str = ""
    announced_size: int = 0
    cursor: int | None = None
    matches_nothing: bool = False


class Repository:
    """An HTTP client for one repository's base URL, with timeouts and retries."""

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
        delays = iter(_RETRY_DELAYS if self._has_answered else _FIRST_RETRY_DELAYS)
        busy_delays, tries, retry_afters = iter(_BUSY_RETRY_DELAYS), 0, 0
        while True:
            try:
                reply = self._ask_once(url, verb, into)
                self._has_answered = True
                return reply
            except TryAgain as failure:
                self.lost_replies += not isinstance(failure, Busy)
                tries, wait = tries + 1, failure.retry_after
                facts = {"cause": failure, "tries": tries, "seconds": wait}
                if wait is None:
                    wait = next(busy_delays if isinstance(failure, Busy) else delays, None)
                elif wait > _MAX_WAIT:
                    message = _("%(cause)s (the repository asks for a wait of %(seconds)d seconds)")
                    raise HarvestFailed(message % facts) from failure
                else:
                    retry_afters += 1
                if wait is None or retry_afters > _MAX_RETRY_AFTERS:
                    raise HarvestFailed(_("%(cause)s (tried %(tries)d times)") % facts) from failure
                time.sleep(max(wait, _MIN_WAIT))

    def _ask_once(self, url: str, verb: str, into: Path) -> Reply:
        try:
            with closing(self._get(url)) as response:
                status = f"HTTP {response.status_code}"
                if response.status_code in (429, 503):
                    raise Busy(status, _retry_after(response.headers))
                if response.status_code == 408 or response.is_server_error:
                    raise TryAgain(status, _retry_after(response.headers))
                _save(response, into)
        except httpx2.TimeoutException:
            raise TryAgain(_("timed out")) from None
        except _BAD_URL_ERRORS as error:
            raise HarvestFailed(str(error)) from None
        except httpx2.HTTPError as error:
            if isinstance(error, httpx2.DecodingError):
                # A server that compresses wrongly may do well without.
                self._http.headers["Accept-Encoding"] = "identity"
            raise TryAgain(f"{type(error).__name__}: {error}") from None
        charset = response.charset_encoding or ""
        if response.is_success:
            return _read_reply(into, verb, self._options, charset)
        # Some repositories send the protocol's errors under a status such as 400 or 422.
        with suppress(TryAgain):
            if (reply := _read_reply(into, verb, self._options, charset)).matches_nothing:
                return reply
        raise HarvestFailed(status)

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


def _read_reply(path: Path, verb: str, options: ReadOptions, charset: str = "") -> Reply:
    """Parses a saved reply. Raises ProtocolError, or TryAgain unless it fully answers the verb.

    If only the HTTP header's `charset` tells the encoding, the file is rewritten as UTF-8, so
    that it can be staged without the header.
    """
    recoded = path.with_suffix(".recoded")
    try:
        with path.open("rb") as file:
            head = file.read(CHUNK)
            text = text_of(file, head, options, charset)
            reply = _parse(text, verb)
            if not charset or text.codec == _codec_without_header(file, head, options):
                return reply
            with recoded.open("w", encoding="utf-8-sig", newline="") as copy:
                copy.writelines(text.chunks())
    except Refused as error:
        raise TryAgain(str(error)) from None
    recoded.replace(path)
    return reply


def _codec_without_header(file: BinaryIO, head: bytes, options: ReadOptions) -> str | None:
    with suppress(Refused):
        return text_of(file, head, options).codec
    return None


def _parse(text: Text, verb: str) -> Reply:
    start = next(text.chunks())
    if signatures.is_html(start):
        raise TryAgain(_("The reply is a web page, not OAI-PMH."))
    if not signatures.is_xml(start):
        raise TryAgain(_("The reply is not XML."))

    reply, has_answer = Reply(), False
    trail: list[str] = []
    for event, element in xml_events(text.chunks()):
        if event == "start":
            trail.append(local_name(element.tag))
            continue
        # The whole path counts, since a record's metadata may use any of the protocol's names.
        if trail[0] == "OAI-PMH" and len(trail) <= 3:
            has_answer |= trail[1:] == [verb]
            _note(reply, "/".join(trail[1:]), element)
            release(element)
        trail.pop()
    if not (has_answer or (reply.matches_nothing and verb == "ListRecords")):
        raise TryAgain(_("The reply is not OAI-PMH's %(verb)s.") % {"verb": verb})
    return reply


def _note(reply: Reply, path: str, element: Element) -> None:
    text = (element.text or "").strip()
    match path:
        case "responseDate":
            reply.response_date = text
        case "Identify/granularity":
            reply.granularity = text
        case "ListMetadataFormats/metadataFormat":
            reply.prefixes.append(clean_value(element.findtext("{*}metadataPrefix", "")))
        case "ListRecords/record":
            # A record with no identifier in its header is known by its whole text.
            stated = element.findtext("{*}header/{*}identifier", "").strip()
            reply.identifiers.append(stated or "".join(map(str, element.itertext())))
        case "ListRecords/resumptionToken" | "resumptionToken":
            reply.token = text
            with suppress(ValueError):
                reply.announced_size = int(element.get("completeListSize", ""))
            with suppress(ValueError):
                reply.cursor = int(element.get("cursor", ""))
        case "error" if element.get("code") == "noRecordsMatch":
            reply.matches_nothing = True
        case "error":
            explanation = " ".join(clean_value(text).split())[:_LONGEST_EXPLANATION]
            raise ProtocolError(element.get("code", "error"), explanation)
